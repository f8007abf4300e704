/* The chance that an answer is right: a logistic model of how far it leads, and of how much of the
   question its form accounts for. It is fitted on questions that the weights were not trained
   on. */
#pragma once

#include "chart/report.h"
#include "floating/search.h"

typedef struct {
    sp_weights weights; /* none until it is fitted */
    double caution;     /* divides the log-odds */

    /* Only while training: each held-out question's features, and whether its answer was right. */
    SP_VECTOR(sp_term) terms;
    sp_ids ends, labels;
} sp_calibration;

/* `ranked` has the chosen answer first. */
double sp_confidence(const sp_calibration *calibration, const sp_search *search,
                     sp_candidates ranked);
void sp_calibration_observe(sp_pool *pool, sp_calibration *calibration, const sp_search *search,
                            sp_candidates ranked, bool is_right);
void sp_calibration_fit(sp_pool *pool, sp_calibration *calibration, sp_gradient *scratch);
