/* Algorithm 2 of Berant and Liang (2015): learning the policy by imitation. */
#pragma once

#include "agenda/roots.h"

typedef struct {
    double epsilon; /* the tolerance of the lazy agenda */
    double beta;    /* the strength of local reweighting */
    bool compress;  /* keep only the steps that choose a part of the oracle */
} sp_imitation_options;

/* Parses an example twice and adds equation (4) to the workspace's gradient. Gives the oracle, or
   NULL if no root earned any reward. */
const sp_root *sp_imitate(sp_span_search *search, const sp_judge *judge,
                          sp_imitation_options options, uint64_t seed, sp_outcome *outcome);

/* CHOOSEORACLE: the root with the highest reward, and then the highest score. NULL if none has
   any. */
const sp_root *sp_choose_oracle(const sp_roots *roots);
