/* A question as the table parsers see it: what it mentions, and the phrases that features use. */
#pragma once

#include "logic/execute.h"
#include "model/vectors.h"

enum { SP_MAX_ANCHORS = 64, SP_MAX_CANDIDATE_COLUMNS = 32 };

/* Features hash the values of these two. */
typedef enum {
    SP_CELL_ANCHOR,
    SP_PART_ANCHOR,
    SP_GROUP_ANCHOR, /* all the cells that one span matches */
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
    uint64_t tokens;
    const sp_form *form;
    bool is_money;
} sp_anchor;

typedef struct {
    uint32_t id;
    const sp_column *column;
    const sp_word *words;
    uint64_t name;
    sp_naming_degree degree;
    bool is_best_named;  /* no other column accounts better for the same words */
    uint16_t start, end; /* the tokens that name it, unless it is unnamed */
    uint64_t tokens;
    bool is_label; /* it is the first that could name the rows */

    /* By word vectors, in hundredths: to the likest word that names nothing, and to the head
       word. */
    int8_t likeness, head_likeness, contents_likeness;
    uint8_t like_token;
    bool is_likest; /* no column is more like that word, which then counts as its place */
    sp_vector contents;
} sp_column_mention;

typedef struct {
    const sp_word *words;
    uint32_t word_count;

    sp_anchor anchors[SP_MAX_ANCHORS];
    sp_column_mention columns[SP_MAX_CANDIDATE_COLUMNS];
    uint32_t anchor_count, column_count;
    uint64_t cell_anchors;   /* the anchors that are cells or parts */
    uint32_t placed_columns; /* the columns that are best named, or likest */
    uint32_t named_columns;  /* the columns that are best named */

    /* One or two lemmas that neither start nor end with a filler. */
    uint64_t phrases[2 * SP_MAX_TOKENS];
    uint32_t phrase_count;
    /* Each lemma, or a stand-in where it belongs to an anchor or a column's name. */
    uint64_t masked[SP_MAX_TOKENS];

    uint64_t question_word, head_word; /* 0 where there is none */
    uint32_t head_start, head_end;

    uint64_t cues[SP_MAX_TOKENS]; /* the distinct masked words that are no fillers */
    uint32_t cue_count;
    bool has_or, is_plural;
    const sp_vector *vectors[SP_MAX_TOKENS]; /* of the content words that have one */

    bool is_loose; /* it is matched beyond the paper's rules */
    sp_matches matches;
    sp_ids found;
} sp_question;

/* Matching is loose if there are `vectors`, even none at all. */
void sp_analyze_question(sp_executor *executor, const sp_sentence *sentence, uint32_t most_anchors,
                         const sp_word_vectors *vectors, sp_question *out);

/* Its first step, in anchors.c. */
void sp_find_anchors(sp_executor *executor, const sp_sentence *sentence, uint32_t most_anchors,
                     const sp_word_vectors *vectors, sp_question *question);

/* In meanings.c. Whether a word abbreviates or misspells one of a column's name. */
bool sp_is_loosely(const sp_question *question, uint32_t token, sp_word named);
/* Adds matches for unknown words that are one slip from a cell's. */
void sp_match_typos(sp_pool *pool, const sp_tokens *tokens, const sp_table *table,
                    sp_question *question);
void sp_relate_columns(const sp_word_vectors *vectors, const sp_table *table,
                       sp_question *question);
