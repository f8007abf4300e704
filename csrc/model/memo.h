/* A group of features that recurs in a question is summed once, and then costs one look-up. */
#pragma once

#include "model/weights.h"

/* Clear it for each question. A group that is displaced is just summed again. */
typedef struct {
    struct {
        uint32_t key;
        float score;
    } slots[4096];
} sp_memo;

/* Fires features that depend only on the question and on `a` and `b`. */
typedef void (*sp_feature_group)(void *search, uint32_t a, uint32_t b, sp_features *features);

/* `key` is not 0, and tells this group and these arguments from all others. */
static inline void sp_fire_group(sp_memo *memo, uint32_t key, sp_feature_group group, void *search,
                                 uint32_t a, uint32_t b, sp_features *features) {
    if (features->gradient) {
        group(search, a, b, features);
        return;
    }
    uint32_t at = key * 0x9e3779b1u >> 20;
    if (memo->slots[at].key != key) {
        sp_features sum = {.weights = features->weights, .salt = features->salt};
        group(search, a, b, &sum);
        memo->slots[at].key = key;
        memo->slots[at].score = sum.score;
    }
    features->score += memo->slots[at].score;
}
