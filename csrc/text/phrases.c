#include "text/phrases.h"

#include <stdlib.h>

enum {
    MAX_SPAN_BYTES = 400,   /* no longer name is ever typed into a question */
    MAX_INEXACT_BYTES = 63, /* a longer name matches only exactly */
    MIN_APPROXIMATE_BYTES = 6,
    MAX_BUCKET_SCAN = 2048, /* a word or trigram in more names than this tells nothing */
    GRAM = 3,
};

typedef enum { WHOLE, WORD, TRIGRAM } posting_kind;

static uint32_t bucket_of(const sp_phrases *index, posting_kind kind, sp_string text) {
    return sp_reduce((uint32_t)sp_mix(kind, sp_hash(text)), index->bucket_ends.count);
}

void sp_phrases_add(sp_pool *pool, sp_phrases *index, const sp_tokens *name, uint32_t target) {
    if (!name->key.count || name->key.count > MAX_SPAN_BYTES) return;
    uint64_t starts = 0;
    for (uint32_t i = 0; name->key.count <= MAX_INEXACT_BYTES && i < name->tokens.count; i++)
        if (sp_is_word(name->tokens.at[i])) starts |= SP_BIT(name->tokens.at[i].key_start);
    sp_strings_add(pool, &index->keys, sp_view(name->key));
    SP_PUSH(pool, index->targets, target);
    SP_PUSH(pool, index->word_starts, starts);
}

static bool is_close(size_t distance, size_t a, size_t b) { return 200 * distance < 15 * (a + b); }

/* The most edits that any span can be from this key: the span may be that much longer. */
static size_t allowed_edits(sp_string key) {
    if (key.size < MIN_APPROXIMATE_BYTES || key.size > MAX_INEXACT_BYTES) return 0;
    size_t edits = 0, letters = 0;
    for (size_t i = 0; i < key.size; i++) letters += !sp_is_digit(key.at[i]);
    if (2 * letters <= key.size) return 0; /* a number or a code */
    while (is_close(edits + 1, key.size, key.size + edits + 1)) edits++;
    return edits;
}

/* Whether a word of the key ends at `at`. A dash in a key only keeps two numbers apart. */
static bool ends_word(sp_string key, uint64_t starts, size_t at) {
    return at == key.size || starts >> at & 1 || key.at[at] == '-';
}

/* Counts one posting, or stores it once `postings` exists. */
static void post(sp_phrases *index, posting_kind kind, sp_string text, uint32_t name) {
    uint32_t *end = &index->bucket_ends.at[bucket_of(index, kind, text)];
    if (index->postings.at) index->postings.at[*end] = name;
    ++*end;
}

static void post_all(sp_phrases *index) {
    for (uint32_t name = 0; name < index->targets.count; name++) {
        sp_string key = sp_string_at(&index->keys, name);
        uint64_t starts = index->word_starts.at[name];
        post(index, WHOLE, key, name);
        SP_EACH_BIT(start, starts == 1 ? 0 : starts) {
            size_t end = start + 1;
            while (!ends_word(key, starts, end)) end++;
            post(index, WORD, sp_slice(key, start, end), name);
        }
        /* k edits leave at least one of k + 1 trigrams whole. */
        for (size_t edits = allowed_edits(key), i = 0; edits && i <= edits; i++)
            post(index, TRIGRAM, sp_slice(key, i * GRAM, (i + 1) * GRAM), name);
    }
}

void sp_phrases_finish(sp_pool *pool, sp_phrases *index) {
    size_t names = index->targets.count;
    SP_ZEROED(pool, index->bucket_ends, names + SP_MIN(7 * names, 1 << 16) + 1);
    post_all(index);
    size_t total = sp_counts_to_starts(index->bucket_ends.at, index->bucket_ends.count);
    SP_ZEROED(pool, index->postings, total);
    post_all(index);
}

/* Myers's bit-parallel algorithm. */
uint32_t sp_edit_distance(sp_string a, sp_string b) {
    if (!a.size) return (uint32_t)b.size;
    uint64_t where[256], rising = ~(uint64_t)0, falling = 0, last = SP_BIT(a.size - 1);
    for (size_t i = 0; i < a.size; i++) where[(uint8_t)a.at[i]] = 0;
    for (size_t i = 0; i < b.size; i++) where[(uint8_t)b.at[i]] = 0;
    for (size_t i = 0; i < a.size; i++) where[(uint8_t)a.at[i]] |= SP_BIT(i);
    uint32_t distance = (uint32_t)a.size;
    for (size_t i = 0; i < b.size; i++) {
        uint64_t equal = where[(uint8_t)b.at[i]];
        uint64_t diagonal = (((equal & rising) + rising) ^ rising) | equal | falling;
        uint64_t up = falling | ~(diagonal | rising), down = diagonal & rising;
        distance += (uint32_t)(!!(up & last) - !!(down & last));
        up = up << 1 | 1;
        rising = down << 1 | ~(diagonal | up);
        falling = up & diagonal;
    }
    return distance;
}

typedef struct {
    sp_pool *pool;
    const sp_phrases *index;
    const sp_tokens *question;
    sp_matches *out;
} matcher;

static sp_ids names_under(const sp_phrases *index, posting_kind kind, sp_string text) {
    uint32_t bucket = bucket_of(index, kind, text);
    uint32_t start = bucket ? index->bucket_ends.at[bucket - 1] : 0;
    uint32_t count = index->bucket_ends.at[bucket] - start;
    return (sp_ids){index->postings.at + start,
                    kind != WHOLE && count > MAX_BUCKET_SCAN ? 0 : count, 0};
}

static void found(matcher *m, uint32_t name, uint32_t start, uint32_t end, sp_match_kind kind) {
    size_t size = sp_span_key(m->question, start, end).size;
    size_t coverage = 100 * size / sp_string_at(&m->index->keys, name).size;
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

static void match_exactly(matcher *m, uint32_t start) {
    EACH_END(end, m->question, start, MAX_SPAN_BYTES) {
        sp_string span = sp_span_key(m->question, start, end);
        sp_ids names = names_under(m->index, WHOLE, span);
        for (uint32_t i = 0; i < names.count; i++)
            if (sp_equal(span, sp_string_at(&m->index->keys, names.at[i])))
                found(m, names.at[i], start, end, SP_EXACT);
    }
}

static void match_runs(matcher *m, uint32_t start) {
    sp_string first = sp_span_key(m->question, start, start + 1);
    sp_ids names = names_under(m->index, WORD, first);
    for (uint32_t i = 0; i < names.count; i++) {
        sp_string key = sp_string_at(&m->index->keys, names.at[i]);
        uint64_t starts = m->index->word_starts.at[names.at[i]];
        SP_EACH_BIT(at, starts) {
            if (at >= key.size || key.at[at] != first.at[0]) continue;
            EACH_END(end, m->question, start, SP_MIN(key.size, MAX_INEXACT_BYTES) - at) {
                sp_string span = sp_span_key(m->question, start, end);
                if (memcmp(span.at, key.at + at, span.size)) break;
                if (span.size < 3 || span.size == key.size ||
                    !ends_word(key, starts, at + span.size))
                    continue;
                found(m, names.at[i], start, end,
                      !at                          ? SP_PREFIX
                      : at + span.size == key.size ? SP_SUFFIX
                                                   : SP_INSIDE);
            }
        }
    }
}

static uint64_t digits_of(sp_string text) {
    uint64_t hash = 0;
    for (size_t i = 0; i < text.size; i++)
        if (sp_is_digit(text.at[i])) hash = sp_mix(hash, (uint64_t)text.at[i]);
    return hash;
}

/* Tries the spans that start within `edits` bytes of `expected`. */
static void match_near(matcher *m, uint32_t name, size_t edits, ptrdiff_t expected) {
    sp_string key = sp_string_at(&m->index->keys, name);
    for (uint32_t start = 0; start < m->question->tokens.count; start++) {
        sp_token token = m->question->tokens.at[start];
        if (!sp_is_word(token) || (size_t)labs(token.key_start - expected) > edits) continue;
        EACH_END(end, m->question, start, key.size + edits) {
            sp_string span = sp_span_key(m->question, start, end);
            if (span.size + edits < key.size) continue;
            uint32_t distance = sp_edit_distance(key, span);
            if (distance && is_close(distance, key.size, span.size) &&
                digits_of(key) == digits_of(span))
                found(m, name, start, end, SP_APPROXIMATE);
        }
    }
}

static void match_approximately(matcher *m) {
    sp_string text = sp_view(m->question->key);
    for (size_t at = 0; at + GRAM <= text.size; at++) {
        sp_ids names = names_under(m->index, TRIGRAM, sp_slice(text, at, at + GRAM));
        for (uint32_t i = 0; i < names.count; i++) {
            sp_string key = sp_string_at(&m->index->keys, names.at[i]);
            for (size_t gram = 0; (gram + 1) * GRAM <= key.size && gram * 6 <= key.size; gram++) {
                if (memcmp(key.at + gram * GRAM, text.at + at, GRAM)) continue;
                size_t edits = allowed_edits(key);
                if (edits && gram <= edits)
                    match_near(m, names.at[i], edits, (ptrdiff_t)at - (ptrdiff_t)(gram * GRAM));
            }
        }
    }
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

void sp_phrases_match(sp_pool *pool, const sp_phrases *index, const sp_tokens *question,
                      uint32_t most, sp_matches *out) {
    matcher m = {pool, index, question, out};
    out->count = 0;
    for (uint32_t start = 0; start < question->tokens.count; start++) {
        if (!sp_is_word(question->tokens.at[start])) continue;
        match_exactly(&m, start);
        match_runs(&m, start);
    }
    match_approximately(&m);
    if (!out->count) return;
    qsort(out->at, out->count, sizeof *out->at, by_span);
    thin_spans(out, most);

    uint32_t count = out->count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t j = 0;
        while (j < count && !supersedes(out->at[j], out->at[i])) j++;
        if (j == count) SP_PUSH(pool, *out, out->at[i]);
    }
    out->count -= count;
    memmove(out->at, out->at + count, out->count * sizeof *out->at);
}
