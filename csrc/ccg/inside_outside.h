/* Inside-outside on a derivation grammar (Krishnamurthy 2016, section 3.5).

   A skipped token goes with the nearest generated one to its left, or else to the root, so each
   alignment is counted once. Weights are relative to skipping every token. */
#pragma once

#include "ccg/splits.h"

typedef struct {
    const sp_derivation_grammar *grammar;
    /* In: the weight of nonterminal f generating token j, at f * token_count + j; and of each rule,
       at 2r with its first child on the left and 2r + 1 with it on the right.
       Out of sp_outside: the expected count of each instead. */
    double *leaves, *rules;
    double *inside; /* by nonterminal, start and end */
    double total;
} sp_pal_chart;

/* With every weight 1, or 0 for what the grammar forbids. */
sp_pal_chart sp_uniform_chart(sp_arena *arena, const sp_derivation_grammar *grammar);
/* Sets `total`: the sum over all trees or, if `best_only`, the weight of the best. */
void sp_inside(sp_arena *arena, sp_pal_chart *chart, bool best_only);
void sp_outside(sp_arena *arena, sp_pal_chart *chart);

/* Calls `visit` for each leaf of the best tree, with the sides on which it finds its arguments. */
void sp_visit_best_tree(const sp_pal_chart *chart,
                        void (*visit)(void *context, uint32_t nonterminal, uint32_t token,
                                      sp_string slashes),
                        void *context);

/* Drops the rules that are in no tree. False if there is no tree. */
bool sp_trim_grammar(sp_arena *arena, sp_derivation_grammar *grammar);
