/* The state of one parse of a question about a table, and the steps that `floating` and `macro`
   share (Zhang, Pasupat and Liang 2017, section 2). */
#pragma once

#include "chart/chart.h"
#include "chart/target.h"
#include "floating/guide.h"
#include "floating/question.h"
#include "model/memo.h"

#define SP_TABLE_FUNCTIONS " template cells numbers dates columns "
typedef enum {
    SP_FILL_TEMPLATE,
    SP_MATCH_CELLS,
    SP_MATCH_NUMBERS,
    SP_MATCH_DATES,
    SP_ANY_COLUMN
} sp_table_function;

/* A derivation's `leaf` is an anchor's index, or else the index of a column or of a floating
   template past one of these. */
enum {
    SP_FIRST_COLUMN_LEAF = SP_MAX_ANCHORS,
    SP_FIRST_RULE_LEAF = SP_FIRST_COLUMN_LEAF + SP_MAX_CANDIDATE_COLUMNS,
    SP_LEAF_COUNT = 128
};
enum { SP_SIZES_SHOWN = 32 };

typedef struct {
    uint32_t beam, max_size, max_anchors, max_answers, sample_rows;
    float margin; /* a cell drops what is this far below its best */
    float temperature;
    bool structure;  /* adds the features of structure.c to the published ones */
    bool is_strict;  /* prunes as the published parser does: no count is 0 or 1 */
    uint64_t shared; /* categories that are built once for a question, and then serve as leaves */
    const sp_word_vectors *vectors; /* NULL to match only as the paper does */
} sp_search_options;

typedef struct {
    const sp_model *model;
    const sp_grammar *grammar;
    const sp_weights *weights;
    sp_search_options options;
    sp_workspace *workspace;
    sp_executor executor;
    sp_string text;
    sp_question question;
    const sp_form_guide *guide; /* if given, only the parts of its form are kept */
    uint32_t nearest;           /* the distance to the nearest solved question */

    bool is_triggered[SP_MAX_RULES];
    sp_chart_cell leaves[2][SP_MAX_CATEGORIES]; /* by size: anchored, and floating */
    uint16_t leaf_rules[SP_LEAF_COUNT - SP_FIRST_RULE_LEAF], rule_leaf_count;
    uint32_t *tally; /* if the chart is to be shown: the derivations kept, by size and category */
    sp_roots roots;
    sp_memo memo;
} sp_search;

/* Analyses the question. */
void sp_search_start(sp_search *search, const sp_request *request);
/* Applies the terminal rules, and builds the shared categories. */
void sp_build_leaves(sp_search *search);
/* Applies a rule to every choice of its children from the leaves. */
void sp_apply_to_leaves(sp_search *search, uint32_t rule, sp_chart_cell *into);

/* The tokens that a derivation's anchors and columns account for. */
uint64_t sp_tokens_used(const sp_question *question, const sp_derivation *derivation);

static inline float sp_floor_of(const sp_search *search, const sp_chart_cell *cell) {
    return cell->count ? SP_MAX(sp_cell_floor(cell, search->options.beam),
                                cell->best - search->options.margin)
                       : -INFINITY;
}

/* Applies a rule to its children. Gives NULL if the result is pruned or does not beat `floor`.
   The result of a Root rule goes straight into `roots`. */
const sp_derivation *sp_combine(sp_search *search, uint32_t rule,
                                const sp_derivation *const *children, float floor);

void sp_keep(sp_search *search, sp_chart_cell *cell, const sp_derivation *derivation);
/* Sorts a cell best first, and drops what has fallen behind. */
void sp_close_cell(const sp_search *search, sp_chart_cell *cell);

/* Gives the roots from `first` on their rewards, and says whether any is consistent. */
bool sp_reward_roots(sp_search *search, const sp_target *target, uint32_t first);

/* The floating parser: fills the chart size by size. Given a target, it stops at the first size
   with a consistent root, or once it has kept `limit` derivations. */
void sp_search_floating(sp_search *search, const sp_target *target, uint32_t limit);
