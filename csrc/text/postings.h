/* How the phrase index files its names, for phrases.c to write and matching.c to read. */
#pragma once

#include "text/phrases.h"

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

static inline uint64_t posting_hash(posting_kind kind, sp_string text) {
    return sp_mix(kind, sp_hash(text));
}

/* The most edits that any span can be from a key of this size: the span may be that much longer. */
static inline size_t allowed_edits(size_t size) {
    return size && size <= MAX_INEXACT_BYTES ? (30 * size - 1) / 185 : 0;
}

static inline size_t piece_size(size_t size) {
    return SP_MIN((uint32_t)size / (uint32_t)(allowed_edits(size) + 1), LONGEST_PIECE);
}

/* Whether a word of the key ends at `at`. A dash in a key only keeps two numbers apart. */
static inline bool ends_word(sp_string key, uint64_t starts, size_t at) {
    return at == key.size || starts >> at & 1 || key.at[at] == '-';
}

/* Walks the names that may be posted under some text. */
typedef struct {
    uint32_t at, end;
    uint8_t check;
} cursor;

static inline uint32_t *bucket_end(const sp_phrases *index, uint64_t hash) {
    return &index->bucket_ends.at[sp_reduce((uint32_t)hash, index->bucket_ends.count)];
}

static inline cursor names_under(const sp_phrases *index, uint64_t hash) {
    const uint32_t *end = bucket_end(index, hash);
    return (cursor){end > index->bucket_ends.at ? end[-1] : 0, *end, (uint8_t)(hash >> 56)};
}

/* Counted, since it may just share a bucket with a common one. */
static inline bool is_too_common(const sp_phrases *index, cursor c) {
    uint32_t count = 0;
    for (bool may_be = c.end - c.at > MAX_NAMES_FOR_A_PIECE; may_be && c.at < c.end; c.at++)
        if ((count += index->checks.at[c.at] == c.check) > MAX_NAMES_FOR_A_PIECE) return true;
    return false;
}

static inline bool next_name(const sp_phrases *index, cursor *c, uint32_t *name) {
    while (c->at < c->end && index->checks.at[c->at] != c->check) c->at++;
    return c->at < c->end && (*name = index->postings.at[c->at++], true);
}
