/* The phrase index: finds the names that a question mentions, at a cost that follows the length of
   the question and not the size of the source. */
#pragma once

#include "base/archive.h"
#include "text/tokens.h"

/* Best first. Features hash these values. */
typedef enum {
    SP_EXACT,
    SP_PREFIX, /* the span is a run of the name's words: at its start, its end, or neither */
    SP_SUFFIX,
    SP_INSIDE,
    SP_APPROXIMATE,
} sp_match_kind;

typedef struct {
    uint32_t target;
    uint16_t start, end; /* tokens of the question */
    uint8_t kind;
    uint8_t coverage; /* how much of the name the span is, in percent */
    uint16_t rivals;  /* how many other targets the span matches in part */
} sp_match;

typedef SP_VECTOR(sp_match) sp_matches;

/* Flat arrays, so that a file can hold them as they are. */
typedef struct {
    sp_strings keys;                 /* one for each name */
    sp_ids targets;                  /* what each name names */
    SP_VECTOR(uint64_t) word_starts; /* a bit for each byte of the key that starts a word */
    sp_ids bucket_ends, postings;    /* hash of a key, a word or a piece -> names */
    SP_VECTOR(uint8_t) checks;       /* for each posting, another byte of that hash */
} sp_phrases;

/* Indexes a folded name as it stands, and again undecorated. `scratch` is overwritten. */
void sp_phrases_add_name(sp_pool *pool, sp_phrases *index, sp_string name, uint32_t target,
                         sp_tokens *scratch);
void sp_phrases_finish(sp_pool *pool, sp_phrases *index);

void sp_phrases_transfer(sp_archive *archive, sp_phrases *index, uint32_t target_count);

/* The targets whose name has just this key. */
void sp_phrases_find(sp_pool *pool, const sp_phrases *index, sp_string key, sp_ids *out);

/* The targets that have a name with this word in it. It overwrites and gives `out`. */
sp_ids sp_phrases_with_word(sp_pool *pool, const sp_phrases *index, sp_string word, sp_ids *out);

/* The matches of every span, sorted by span. A span matches a name:
   - exactly;
   - approximately, if twice their edit distance is under 0.15 of their two lengths and their
     digits agree;
   - as a run of its words, if the span has three characters and at most `most` targets match so.
   A span loses the targets that a longer one around it matches as well or better, and keeps only
   its exact matches if more than `most` remain. */
void sp_phrases_match(sp_pool *pool, const sp_phrases *index, const sp_tokens *question,
                      uint32_t most, sp_matches *out);
