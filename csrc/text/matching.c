/* sp_phrases_match: from a question's spans and pieces to the names that they mention. */
#include <stdlib.h>

#include "text/distance.h"
#include "text/postings.h"

/* A text of the question to look up: a span of tokens or, for a piece, of the key's bytes. */
typedef struct {
    uint64_t hash;
    uint32_t start, end;
    posting_kind kind;
} probe;

enum { BATCH = 64 };

/* Each step from a probe to a name's key misses the cache, so each is taken for a batch at once. */
typedef struct {
    sp_pool *pool;
    const sp_phrases *index;
    const sp_tokens *question;
    sp_matches *out;
    uint64_t pairs[64]; /* a bit for each pair of neighbouring bytes in the question's key */
    probe probes[BATCH];
    struct {
        const probe *probe;
        uint32_t name;
    } leads[BATCH];
    uint32_t probe_count, lead_count;
} matcher;

static void found(matcher *m, uint32_t name, uint32_t start, uint32_t end, sp_match_kind kind) {
    uint32_t size = (uint32_t)sp_span_key(m->question, start, end).size;
    uint32_t coverage = 100 * size / (uint32_t)sp_string_at(&m->index->keys, name).size;
    SP_PUSH(m->pool, *m->out,
            (sp_match){m->index->targets.at[name], (uint16_t)start, (uint16_t)end, (uint8_t)kind,
                       (uint8_t)SP_MIN(coverage, 100), 0});
}

/* Runs the statement that follows for the end of each span from `start` that ends in a word. */
#define EACH_END(end, question, start, most_bytes)                                                 \
    for (uint32_t end = (start) + 1; end <= (question)->tokens.count &&                            \
                                     sp_span_key(question, start, end).size <= (most_bytes);       \
         end++)                                                                                    \
        if (sp_is_word((question)->tokens.at[end - 1]))

static void match_runs(matcher *m, uint32_t name, sp_string key, uint32_t start) {
    char first = *sp_span_key(m->question, start, start + 1).at;
    uint64_t starts = m->index->word_starts.at[name];
    SP_EACH_BIT(at, starts) {
        if (at >= key.size || key.at[at] != first) continue;
        EACH_END(end, m->question, start, SP_MIN(key.size, MAX_INEXACT_BYTES) - at) {
            sp_string span = sp_span_key(m->question, start, end);
            if (memcmp(span.at, key.at + at, span.size)) break;
            if (span.size < 3 || span.size == key.size || !ends_word(key, starts, at + span.size))
                continue;
            found(m, name, start, end,
                  !at                          ? SP_PREFIX
                  : at + span.size == key.size ? SP_SUFFIX
                                               : SP_INSIDE);
        }
    }
}

static uint64_t digits_of(sp_string text) {
    uint64_t hash = 0;
    for (size_t i = 0; i < text.size; i++)
        if (sp_is_digit(text.at[i])) hash = sp_mix(hash, (uint64_t)text.at[i]);
    return hash;
}

static bool is_close(size_t distance, size_t a, size_t b) { return 200 * distance < 15 * (a + b); }

static void try_span(matcher *m, uint32_t name, sp_string key, uint32_t start, uint32_t end) {
    sp_string span = sp_span_key(m->question, start, end);
    uint32_t distance =
        span.size + allowed_edits(key.size) < key.size ? 0 : sp_edit_distance(key, span);
    if (distance && is_close(distance, key.size, span.size) && digits_of(key) == digits_of(span))
        found(m, name, start, end, SP_APPROXIMATE);
}

/* Tries the spans that start within `slack` bytes of `expected`. */
static void match_near(matcher *m, uint32_t name, sp_string key, ptrdiff_t expected, size_t slack) {
    for (uint32_t start = 0; start < m->question->tokens.count; start++) {
        sp_token token = m->question->tokens.at[start];
        if (token.key_start > expected + (ptrdiff_t)slack) return;
        if (!sp_is_word(token) || token.key_start < expected - (ptrdiff_t)slack) continue;
        EACH_END(end, m->question, start, key.size + allowed_edits(key.size))
            try_span(m, name, key, start, end);
    }
}

/* An edit removes at most two of a text's pairs. */
static bool has_enough_pairs(const matcher *m, sp_string key, size_t edits) {
    size_t lost = 0;
    for (size_t i = 1; i < key.size; i++)
        lost += ~m->pairs[key.at[i - 1] & 63] >> (key.at[i] & 63) & 1;
    return lost <= 2 * edits;
}

static void match_piece(matcher *m, uint32_t name, sp_string key, const probe *piece) {
    size_t edits = allowed_edits(key.size), size = piece->end - piece->start;
    ptrdiff_t at = piece->start;
    if (!edits || piece_size(key.size) != size || !has_enough_pairs(m, key, edits)) return;
    if (piece->kind == FIRST_PIECE) match_near(m, name, key, at, 0);
    if (piece->kind == LAST_PIECE)
        match_near(m, name, key, at + (ptrdiff_t)size - (ptrdiff_t)key.size, edits);
    for (size_t i = 1; piece->kind == INNER_PIECE && i < edits; i++)
        if (!memcmp(key.at + i * size, m->question->key.at + at, size))
            match_near(m, name, key, at - (ptrdiff_t)(i * size), i);
}

static void follow_leads(matcher *m) {
    for (uint32_t i = 0; i < m->lead_count; i++)
        __builtin_prefetch(sp_string_at(&m->index->keys, m->leads[i].name).at);
    for (uint32_t i = 0; i < m->lead_count; i++) {
        const probe *p = m->leads[i].probe;
        uint32_t name = m->leads[i].name;
        sp_string key = sp_string_at(&m->index->keys, name);
        if (p->kind == WORD) match_runs(m, name, key, p->start);
        else if (p->kind != WHOLE) match_piece(m, name, key, p);
        else if (sp_equal(key, sp_span_key(m->question, p->start, p->end)))
            found(m, name, p->start, p->end, SP_EXACT);
    }
    m->lead_count = 0;
}

static void follow_probes(matcher *m) {
    const sp_phrases *index = m->index;
    cursor cursors[BATCH];
    for (uint32_t i = 0; i < m->probe_count; i++) {
        cursors[i] = names_under(index, m->probes[i].hash);
        __builtin_prefetch(index->checks.at + cursors[i].at);
    }
    for (uint32_t i = 0; i < m->probe_count; i++) {
        if (m->probes[i].kind != WHOLE && is_too_common(index, cursors[i])) continue;
        for (uint32_t name; next_name(index, &cursors[i], &name);) {
            __builtin_prefetch(index->keys.ends.at + name);
            if (m->probes[i].kind == WORD) {
                __builtin_prefetch(index->word_starts.at + name);
                __builtin_prefetch(index->targets.at + name);
            }
            m->leads[m->lead_count].probe = &m->probes[i];
            m->leads[m->lead_count].name = name;
            if (++m->lead_count == BATCH) follow_leads(m);
        }
    }
    follow_leads(m);
    m->probe_count = 0;
}

static void look_up(matcher *m, posting_kind kind, uint32_t start, uint32_t end) {
    sp_string text = kind <= WORD ? sp_span_key(m->question, start, end)
                                  : sp_slice(sp_view(m->question->key), start, end);
    uint64_t hash = posting_hash(kind, text);
    __builtin_prefetch(bucket_end(m->index, hash));
    m->probes[m->probe_count] = (probe){hash, start, end, kind};
    if (++m->probe_count == BATCH) follow_probes(m);
}

static void look_up_all(matcher *m) {
    sp_bytes key = m->question->key;
    for (uint32_t i = 1; i < key.count; i++) m->pairs[key.at[i - 1] & 63] |= SP_BIT(key.at[i] & 63);
    for (uint32_t start = 0; start < m->question->tokens.count; start++) {
        sp_token token = m->question->tokens.at[start];
        if (!sp_is_word(token)) continue;
        EACH_END(end, m->question, start, MAX_SPAN_BYTES) look_up(m, WHOLE, start, end);
        look_up(m, WORD, start, start + 1);
        for (uint32_t size = SHORTEST_PIECE; size <= LONGEST_PIECE; size++) {
            if (token.key_start + size <= key.count)
                look_up(m, FIRST_PIECE, token.key_start, token.key_start + size);
            if (token.key_end >= size) look_up(m, LAST_PIECE, token.key_end - size, token.key_end);
        }
    }
    for (uint32_t size = SHORTEST_PIECE + 1; size <= LONGEST_PIECE; size++)
        for (uint32_t at = 0; at + size <= key.count; at++) look_up(m, INNER_PIECE, at, at + size);
    follow_probes(m);
}

static int by_span(const void *left, const void *right) {
    const sp_match *a = left, *b = right;
    if (a->start != b->start) return a->start - b->start;
    if (a->end != b->end) return a->end - b->end;
    if (a->target != b->target) return a->target < b->target ? -1 : 1;
    return a->kind != b->kind ? a->kind - b->kind : b->coverage - a->coverage;
}

static bool is_run(sp_match match) {
    return match.kind != SP_EXACT && match.kind != SP_APPROXIMATE;
}

static bool same_span(sp_match a, sp_match b) { return a.start == b.start && a.end == b.end; }

/* Keeps each target's best match of a span, and drops the spans' excess over `most`. */
static void thin_spans(sp_matches *matches, uint32_t most) {
    uint32_t kept = 0;
    for (uint32_t first = 0, next; first < matches->count; first = next) {
        sp_match *span = matches->at + kept, head = matches->at[first];
        uint32_t count = 0, runs = 0, approximate = 0;
        for (next = first; next < matches->count && same_span(head, matches->at[next]); next++)
            if (!count || matches->at[next].target != span[count - 1].target) {
                span[count] = matches->at[next];
                runs += is_run(span[count]);
                approximate += span[count++].kind == SP_APPROXIMATE;
            }
        for (uint32_t i = 0, exact = 0; i < count; i++) {
            sp_match match = span[i];
            match.rivals = (uint16_t)SP_MIN(runs - is_run(match), UINT16_MAX);
            if (match.kind == SP_EXACT ? exact++ < 4 * most
                : is_run(match)        ? runs <= most
                                       : approximate + (runs <= most ? runs : 0) <= most)
                matches->at[kept++] = match;
        }
    }
    matches->count = kept;
}

/* Whether `other` is a better account of the same mention. */
static bool supersedes(sp_match other, sp_match match) {
    if (other.target != match.target || same_span(other, match)) return false;
    bool around = other.start <= match.start && other.end >= match.end;
    bool within = other.start >= match.start && other.end <= match.end;
    if (match.kind == SP_EXACT) return around && other.kind == SP_EXACT;
    return around || (within && other.kind == SP_EXACT);
}

static void drop_superseded(sp_pool *pool, sp_matches *matches) {
    uint8_t namesakes[1024] = {0}; /* the matches of each target, counted up to two */
    uint32_t count = matches->count;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t *seen = &namesakes[matches->at[i].target % sizeof namesakes];
        *seen += *seen < 2;
    }
    for (uint32_t i = 0; i < count; i++) {
        sp_match match = matches->at[i];
        uint32_t j = namesakes[match.target % sizeof namesakes] < 2 ? count : 0;
        while (j < count && !supersedes(matches->at[j], match)) j++;
        if (j == count) SP_PUSH(pool, *matches, match);
    }
    matches->count -= count;
    memmove(matches->at, matches->at + count, matches->count * sizeof *matches->at);
}

void sp_phrases_match(sp_pool *pool, const sp_phrases *index, const sp_tokens *question,
                      uint32_t most, sp_matches *out) {
    out->count = 0;
    look_up_all(&(matcher){pool, index, question, out});
    if (!out->count) return;
    qsort(out->at, out->count, sizeof *out->at, by_span);
    thin_spans(out, most);

    drop_superseded(pool, out);
}
