#include "text/phrases.h"

#include <stdlib.h>

enum {
    MAX_SPAN_BYTES = 400,        /* no longer name is ever typed into a question */
    MAX_INEXACT_BYTES = 63,      /* a longer name matches only exactly */
    MAX_NAMES_FOR_A_PIECE = 256, /* a word or piece that is in more names tells nothing */
    SHORTEST_PIECE = 3,
    LONGEST_PIECE = 5,
};

/* A name is posted whole, by each word, and by k + 1 pieces if it allows k edits: these leave one
   piece whole, and one such piece is the first unmoved, the last unmoved, or one between. */
typedef enum { WHOLE, WORD, FIRST_PIECE, INNER_PIECE, LAST_PIECE } posting_kind;

static uint64_t posting_hash(posting_kind kind, sp_string text) {
    return sp_mix(kind, sp_hash(text));
}

static void add_key(sp_pool *pool, sp_phrases *index, const sp_tokens *name, uint32_t target) {
    if (!name->key.count || name->key.count > MAX_SPAN_BYTES) return;
    uint64_t starts = 0;
    for (uint32_t i = 0; name->key.count <= MAX_INEXACT_BYTES && i < name->tokens.count; i++)
        if (sp_is_word(name->tokens.at[i])) starts |= SP_BIT(name->tokens.at[i].key_start);
    sp_strings_add(pool, &index->keys, sp_view(name->key));
    SP_PUSH(pool, index->targets, target);
    SP_PUSH(pool, index->word_starts, starts);
}

void sp_phrases_add_name(sp_pool *pool, sp_phrases *index, sp_string name, uint32_t target,
                         sp_tokens *scratch) {
    sp_tokenize(pool, name, scratch);
    add_key(pool, index, scratch, target);
    sp_string plain = sp_undecorate(name);
    uint32_t whole_key = scratch->key.count;
    if (plain.size == name.size) return;
    sp_tokenize(pool, plain, scratch);
    if (scratch->key.count != whole_key) add_key(pool, index, scratch, target);
}

static bool is_close(size_t distance, size_t a, size_t b) { return 200 * distance < 15 * (a + b); }

/* The most edits that any span can be from a key of this size: the span may be that much longer. */
static size_t allowed_edits(size_t size) {
    return size && size <= MAX_INEXACT_BYTES ? (30 * size - 1) / 185 : 0;
}

static size_t piece_size(size_t size) {
    return SP_MIN((uint32_t)size / (uint32_t)(allowed_edits(size) + 1), LONGEST_PIECE);
}

static bool is_mostly_digits(sp_string key) {
    size_t digits = 0;
    for (size_t i = 0; i < key.size; i++) digits += sp_is_digit(key.at[i]);
    return 2 * digits >= key.size;
}

/* Whether a word of the key ends at `at`. A dash in a key only keeps two numbers apart. */
static bool ends_word(sp_string key, uint64_t starts, size_t at) {
    return at == key.size || starts >> at & 1 || key.at[at] == '-';
}

/* Counts one posting, or stores it once `postings` exists. */
static void post(sp_phrases *index, posting_kind kind, sp_string text, uint32_t name) {
    uint64_t hash = posting_hash(kind, text);
    uint32_t *end = &index->bucket_ends.at[sp_reduce((uint32_t)hash, index->bucket_ends.count)];
    if (index->postings.at)
        index->postings.at[*end] = name, index->checks.at[*end] = (uint8_t)(hash >> 56);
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
        size_t edits = allowed_edits(key.size), piece = piece_size(key.size);
        if (!edits || is_mostly_digits(key)) continue;
        for (size_t i = 0; i < edits; i++)
            post(index, i ? INNER_PIECE : FIRST_PIECE, sp_slice(key, i * piece, (i + 1) * piece),
                 name);
        post(index, LAST_PIECE, sp_slice(key, key.size - piece, key.size), name);
    }
}

void sp_phrases_finish(sp_pool *pool, sp_phrases *index) {
    size_t names = index->targets.count;
    SP_ZEROED(pool, index->bucket_ends, names + SP_MIN(7 * names, 1 << 16) + 1);
    post_all(index);
    size_t total = sp_counts_to_starts(index->bucket_ends.at, index->bucket_ends.count);
    SP_ZEROED(pool, index->checks, total);
    SP_ZEROED(pool, index->postings, total);
    post_all(index);
}

void sp_phrases_transfer(sp_archive *archive, sp_phrases *index, uint32_t target_count) {
    sp_transfer_strings(archive, "phrase keys", &index->keys);
    SP_TRANSFER(archive, "phrase targets", index->targets);
    SP_TRANSFER(archive, "phrase word starts", index->word_starts);
    SP_TRANSFER(archive, "phrase bucket ends", index->bucket_ends);
    SP_TRANSFER(archive, "phrase postings", index->postings);
    SP_TRANSFER(archive, "phrase checks", index->checks);
    if (archive->out) return;
    uint32_t names = index->targets.count;
    sp_archive_require(archive,
                       index->keys.ends.count == names && index->word_starts.count == names &&
                           index->checks.count == index->postings.count && index->bucket_ends.count,
                       "phrases");
    sp_archive_check_ids(archive, index->targets, target_count, "phrases");
    sp_archive_check_ends(archive, index->bucket_ends, index->bucket_ends.count,
                          index->postings.count, "phrases");
    sp_archive_check_ids(archive, index->postings, names, "phrases");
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

/* Walks the names that may be posted under some text. */
typedef struct {
    uint32_t at, end;
    uint8_t check;
} cursor;

static const uint32_t *bucket_end(const sp_phrases *index, uint64_t hash) {
    return &index->bucket_ends.at[sp_reduce((uint32_t)hash, index->bucket_ends.count)];
}

static cursor names_under(const sp_phrases *index, uint64_t hash) {
    const uint32_t *end = bucket_end(index, hash);
    return (cursor){end > index->bucket_ends.at ? end[-1] : 0, *end, (uint8_t)(hash >> 56)};
}

/* Counted, since it may just share a bucket with a common one. */
static bool is_too_common(const sp_phrases *index, cursor c) {
    uint32_t count = 0;
    for (bool may_be = c.end - c.at > MAX_NAMES_FOR_A_PIECE; may_be && c.at < c.end; c.at++)
        if ((count += index->checks.at[c.at] == c.check) > MAX_NAMES_FOR_A_PIECE) return true;
    return false;
}

static bool next_name(const sp_phrases *index, cursor *c, uint32_t *name) {
    while (c->at < c->end && index->checks.at[c->at] != c->check) c->at++;
    return c->at < c->end && (*name = index->postings.at[c->at++], true);
}

void sp_phrases_find(sp_pool *pool, const sp_phrases *index, sp_string key, sp_ids *out) {
    cursor c = names_under(index, posting_hash(WHOLE, key));
    out->count = 0;
    for (uint32_t name; next_name(index, &c, &name);)
        if (sp_equal(key, sp_string_at(&index->keys, name)))
            SP_PUSH(pool, *out, index->targets.at[name]);
}

sp_ids sp_phrases_with_word(sp_pool *pool, const sp_phrases *index, sp_string word, sp_ids *out) {
    cursor c = names_under(index, posting_hash(WORD, word));
    sp_phrases_find(pool, index, word, out);
    if (is_too_common(index, c)) return *out;
    for (uint32_t name; next_name(index, &c, &name);)
        if (sp_has_part(sp_string_at(&index->keys, name), word))
            SP_PUSH(pool, *out, index->targets.at[name]);
    return *out;
}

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
    uint8_t namesakes[1024] = {0}; /* by a hash of the target, up to two */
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
