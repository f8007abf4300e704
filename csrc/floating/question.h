/* A question as the table parsers see it: what it mentions, and the phrases that features use. */
#pragma once

#include "logic/execute.h"

enum { SP_MAX_ANCHORS = 64, SP_MAX_CANDIDATE_COLUMNS = 32 };

/* Features hash the values of these two. */
typedef enum {
    SP_CELL_ANCHOR,
    SP_PART_ANCHOR,
    SP_NUMBER_ANCHOR,
    SP_ORDINAL_ANCHOR,
    SP_DATE_ANCHOR
} sp_anchor_kind;
typedef enum { SP_UNNAMED, SP_HINTED, SP_PARTLY_NAMED, SP_MOSTLY_NAMED, SP_NAMED } sp_naming_degree;

typedef struct {
    sp_anchor_kind kind;
    sp_match match;    /* its span, and for a cell or part how it matched */
    double value;      /* of a number or date */
    uint64_t name;     /* by which features know it */
    uint64_t overlaps; /* the anchors that share a token with it, itself included */
} sp_anchor;

typedef struct {
    uint32_t id;
    const sp_column *column;
    const sp_word *words;
    uint64_t name;
    sp_naming_degree degree;
    bool is_best_named;  /* no other column accounts better for the same words */
    uint16_t start, end; /* the tokens that name it, unless it is unnamed */
} sp_column_mention;

typedef struct {
    const sp_word *words;
    uint32_t word_count;

    sp_anchor anchors[SP_MAX_ANCHORS];
    sp_column_mention columns[SP_MAX_CANDIDATE_COLUMNS];
    uint32_t anchor_count, column_count;
    uint64_t cell_anchors;  /* the anchors that are cells or parts */
    uint32_t named_columns; /* the columns that are best named */

    /* One or two lemmas that neither start nor end with a filler. */
    uint64_t phrases[2 * SP_MAX_TOKENS];
    uint32_t phrase_count;
    /* Each lemma, or a stand-in where it belongs to an anchor or a column's name. */
    uint64_t masked[SP_MAX_TOKENS];

    uint64_t question_word, head_word; /* 0 where there is none */
    uint32_t head_start, head_end;

    sp_matches matches;
} sp_question;

void sp_analyze_question(sp_pool *pool, const sp_sentence *sentence, const sp_table *table,
                         uint32_t most_anchors, sp_question *out);

#define SP_LEMMA(literal) sp_hash(SP_STRING(literal))
