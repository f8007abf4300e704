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
    return SP_MIN(size / (allowed_edits(size) + 1), LONGEST_PIECE);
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

typedef struct {
    sp_pool *pool;
    const sp_phrases *index;
    const sp_tokens *question;
    sp_matches *out;
} matcher;

/* Walks the names that may be posted under some text. */
typedef struct {
    uint32_t at, end;
    uint8_t check;
} cursor;

static cursor names_under(const sp_phrases *index, posting_kind kind, sp_string text) {
    uint64_t hash = posting_hash(kind, text);
    uint32_t bucket = sp_reduce((uint32_t)hash, index->bucket_ends.count);
    cursor c = {bucket ? index->bucket_ends.at[bucket - 1] : 0, index->bucket_ends.at[bucket],
                (uint8_t)(hash >> 56)};
    if (kind == WHOLE || c.end - c.at <= MAX_NAMES_FOR_A_PIECE) return c;
    for (uint32_t at = c.at, count = 0; at < c.end;
         at++) /* it may just share a bucket with a common one */
        if ((count += index->checks.at[at] == c.check) > MAX_NAMES_FOR_A_PIECE) return (cursor){0};
    return c;
}

static bool next_name(const sp_phrases *index, cursor *c, uint32_t *name) {
    while (c->at < c->end && index->checks.at[c->at] != c->check) c->at++;
    return c->at < c->end && (*name = index->postings.at[c->at++], true);
}

void sp_phrases_find(sp_pool *pool, const sp_phrases *index, sp_string key, sp_ids *out) {
    cursor c = names_under(index, WHOLE, key);
    out->count = 0;
    for (uint32_t name; next_name(index, &c, &name);)
        if (sp_equal(key, sp_string_at(&index->keys, name)))
            SP_PUSH(pool, *out, index->targets.at[name]);
}

sp_ids sp_phrases_with_word(sp_pool *pool, const sp_phrases *index, sp_string word, sp_ids *out) {
    cursor c = names_under(index, WORD, word);
    sp_phrases_find(pool, index, word, out);
    for (uint32_t name; next_name(index, &c, &name);)
        if (sp_has_part(sp_string_at(&index->keys, name), word))
            SP_PUSH(pool, *out, index->targets.at[name]);
    return *out;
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
        cursor c = names_under(m->index, WHOLE, span);
        for (uint32_t name; next_name(m->index, &c, &name);)
            if (sp_equal(span, sp_string_at(&m->index->keys, name)))
                found(m, name, start, end, SP_EXACT);
    }
}

static void match_runs(matcher *m, uint32_t start) {
    sp_string first = sp_span_key(m->question, start, start + 1);
    cursor c = names_under(m->index, WORD, first);
    for (uint32_t name; next_name(m->index, &c, &name);) {
        sp_string key = sp_string_at(&m->index->keys, name);
        uint64_t starts = m->index->word_starts.at[name];
        SP_EACH_BIT(at, starts) {
            if (at >= key.size || key.at[at] != first.at[0]) continue;
            EACH_END(end, m->question, start, SP_MIN(key.size, MAX_INEXACT_BYTES) - at) {
                sp_string span = sp_span_key(m->question, start, end);
                if (memcmp(span.at, key.at + at, span.size)) break;
                if (span.size < 3 || span.size == key.size ||
                    !ends_word(key, starts, at + span.size))
                    continue;
                found(m, name, start, end,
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

/* A bit for each pair of neighbouring bytes. An edit removes at most two of a text's pairs. */
static uint64_t pair_bit(const char *at) {
    return SP_BIT(((uint8_t)at[0] * 11u + (uint8_t)at[1] * 29u) % 64);
}

static void try_span(matcher *m, uint32_t name, sp_string key, uint32_t start, uint32_t end) {
    sp_string span = sp_span_key(m->question, start, end);
    size_t edits = allowed_edits(key.size), lost = 0;
    if (span.size + edits < key.size) return;
    uint64_t pairs = 0;
    for (size_t i = 0; i + 1 < span.size; i++) pairs |= pair_bit(span.at + i);
    for (size_t i = 0; i + 1 < key.size; i++) lost += !(pairs & pair_bit(key.at + i));
    uint32_t distance = lost <= 2 * edits ? sp_edit_distance(key, span) : 0;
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

/* Follows up the piece of the question's key at `at`. */
static void match_piece(matcher *m, posting_kind kind, ptrdiff_t at, size_t size) {
    sp_string text = sp_view(m->question->key);
    if (at < 0 || (size_t)at + size > text.size) return;
    cursor c = names_under(m->index, kind, sp_slice(text, (size_t)at, (size_t)at + size));
    for (uint32_t name; next_name(m->index, &c, &name);) {
        sp_string key = sp_string_at(&m->index->keys, name);
        size_t edits = allowed_edits(key.size);
        if (!edits || piece_size(key.size) != size) continue;
        if (kind == FIRST_PIECE) match_near(m, name, key, at, 0);
        if (kind == LAST_PIECE)
            match_near(m, name, key, at + (ptrdiff_t)size - (ptrdiff_t)key.size, edits);
        for (size_t i = 1; kind == INNER_PIECE && i < edits; i++)
            if (!memcmp(key.at + i * size, text.at + at, size))
                match_near(m, name, key, at - (ptrdiff_t)(i * size), i);
    }
}

static void match_approximately(matcher *m) {
    const sp_tokens *question = m->question;
    for (size_t size = SHORTEST_PIECE; size <= LONGEST_PIECE; size++) {
        for (const sp_token *token = question->tokens.at;
             token < question->tokens.at + question->tokens.count; token++) {
            if (!sp_is_word(*token)) continue;
            match_piece(m, FIRST_PIECE, token->key_start, size);
            match_piece(m, LAST_PIECE, (ptrdiff_t)token->key_end - (ptrdiff_t)size, size);
        }
        for (uint32_t at = 0; size > SHORTEST_PIECE && at < question->key.count; at++)
            match_piece(m, INNER_PIECE, at, size);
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
