/* The objectives that learn from a list of roots and their rewards. */
#pragma once

#include "chart/chart.h"
#include "model/model.h"

typedef enum {
    /* The best consistent form against the best inconsistent one: equation 9 of Zhang et al. */
    SP_MARGIN,
    /* The log of the expected reward: their equation 6, and equation 2 of Berant and Liang. */
    SP_LIKELIHOOD,
} sp_objective;

#define SP_OBJECTIVES " margin likelihood "

/* Fires the features of a whole derivation. */
typedef void (*sp_featurizer)(void *search, const sp_root *root, sp_features *features);

/* Adds the objective's gradient to `gradient`. False if the roots teach nothing. */
bool sp_add_gradient(sp_objective objective, const sp_roots *roots, sp_featurizer featurize,
                     void *search, sp_gradient *gradient);

/* Notes the reward of the best-scoring root, and the best reward. */
void sp_note_outcome(const sp_roots *roots, sp_outcome *outcome);
