/* The state of one parse of a question about a table, and the steps that `floating` and `macro`
   share (Zhang, Pasupat and Liang 2017, section 2). */
#pragma once

#include "chart/chart.h"
#include "chart/target.h"
#include "floating/question.h"

#define SP_TABLE_FUNCTIONS " template cells numbers dates columns "
typedef enum {
    SP_FILL_TEMPLATE,
    SP_MATCH_CELLS,
    SP_MATCH_NUMBERS,
    SP_MATCH_DATES,
    SP_ANY_COLUMN
} sp_table_function;

/* A derivation's `leaf` is an anchor's index, or this plus a column's. */
enum { SP_FIRST_COLUMN_LEAF = SP_MAX_ANCHORS };

typedef struct {
    uint32_t beam, max_size, max_anchors, max_answers;
    bool structure; /* adds the features of structure.c to the published ones */
} sp_search_options;

/* A group of features that recurs in a question is summed once, and then costs one look-up here. */
typedef struct {
    uint32_t key;
    float score;
} sp_memo;

typedef struct {
    const sp_grammar *grammar;
    const sp_weights *weights;
    sp_search_options options;
    sp_workspace *workspace;
    sp_executor executor;
    sp_question question;

    bool is_triggered[SP_MAX_RULES];
    sp_chart_cell leaves[2][SP_MAX_CATEGORIES]; /* by size: anchored, and floating */
    sp_roots roots;
    sp_memo memo[4096];
} sp_search;

/* Analyses the question, and applies the terminal rules. */
void sp_search_start(sp_search *search, const sp_request *request);

/* Applies a rule to its children. Gives NULL if the result is pruned or does not beat `floor`.
   The result of a Root rule goes straight into `roots`. */
const sp_derivation *sp_combine(sp_search *search, uint32_t rule,
                                const sp_derivation *const *children, float floor);

static inline void sp_keep(sp_search *search, sp_chart_cell *cell,
                           const sp_derivation *derivation) {
    search->workspace->result.actions++;
    if (search->grammar->rules.at[derivation->rule].category != SP_ROOT)
        sp_cell_add(&search->workspace->arena, cell, search->options.beam, derivation);
}

/* Gives the roots from `first` on their rewards, and says whether any is consistent. */
bool sp_reward_roots(sp_search *search, const sp_target *target, uint32_t first);

/* The floating parser: fills the chart size by size. Given a target, it stops at the first size
   with a consistent root, or once it has kept `limit` derivations. */
void sp_search_floating(sp_search *search, const sp_target *target, uint32_t limit);
