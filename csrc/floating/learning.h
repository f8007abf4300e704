/* Algorithm 1 of Zhang, Pasupat and Liang (2017), whose first two steps are also how `macro`
   parses. For `floating`, it is just the base grammar's search and an update. */
#pragma once

#include "chart/objective.h"
#include "floating/confidence.h"
#include "floating/macros.h"
#include "floating/triggers.h"

typedef struct {
    sp_grammar grammar;
    sp_search_options options;
    sp_objective objective;
    bool sums_answers;
    float lead; /* a right form that leads by this much teaches nothing */

    sp_calibration calibration;
    sp_weights judged; /* while calibrating: the weights as they would be saved */

    bool uses_macros, is_holistic;
    uint32_t neighbors;      /* K */
    uint32_t fallback_limit; /* T */
    float common;            /* the share of S above which a macro is always triggered, or 0 */
    sp_macro_grammar macros;
    sp_triggers triggers;
} sp_table_model;

/* Steps 1 and 2. `example` is the one that is being learned from, or SP_NONE. */
void sp_find_roots(const sp_table_model *m, sp_search *search, uint32_t example);
/* All the steps, for one example. */
void sp_learn_example(sp_model *model, sp_search *search, const sp_example *example,
                      bool may_fall_back, sp_outcome *outcome);
