/* A group of features that recurs in a question is summed once, and then costs one look-up. */
#pragma once

#include "model/features.h"

enum { SP_MEMO_BITS = 12, SP_MAX_ORDERS = 32 };

/* A group that is displaced is just summed again. */
typedef struct {
    struct {
        uint32_t key;
        float score;
    } slots[1 << SP_MEMO_BITS];

    /* The groups whose weights are on their way, and their features one after another. */
    struct {
        uint32_t key, count;
        float score; /* of any features that did not fit */
    } orders[SP_MAX_ORDERS];
    sp_term terms[2 * SP_QUEUE_SIZE];
    uint32_t order_count, term_count;
} sp_memo;

/* Fires features that depend only on the question and on `a` and `b`. */
typedef void (*sp_feature_group)(void *search, uint32_t a, uint32_t b, sp_features *features);

/* For each question. */
void sp_memo_clear(sp_memo *memo);

static inline uint32_t sp_memo_slot(uint32_t key) {
    return key * 0x9e3779b1u >> (32 - SP_MEMO_BITS);
}

void sp_place_order(sp_memo *memo, uint32_t key, sp_feature_group group, void *search, uint32_t a,
                    uint32_t b, const sp_features *like);
/* Sums the groups that were ordered. */
void sp_fill_orders(sp_memo *memo, const sp_weights *weights);

/* Starts to fetch a group that will soon be fired, so that the misses of several overlap. `key` is
   not 0, and tells this group and these arguments from all others. */
static inline void sp_order_group(sp_memo *memo, uint32_t key, sp_feature_group group, void *search,
                                  uint32_t a, uint32_t b, const sp_features *like) {
    if (memo->slots[sp_memo_slot(key)].key != key)
        sp_place_order(memo, key, group, search, a, b, like);
}

float sp_sum_group(sp_memo *memo, uint32_t key, sp_feature_group group, void *search, uint32_t a,
                   uint32_t b, const sp_features *like);

static inline void sp_fire_group(sp_memo *memo, uint32_t key, sp_feature_group group, void *search,
                                 uint32_t a, uint32_t b, sp_features *features) {
    uint32_t at = sp_memo_slot(key);
    if (features->gradient) group(search, a, b, features);
    else if (memo->slots[at].key == key) features->score += memo->slots[at].score;
    else features->score += sp_sum_group(memo, key, group, search, a, b, features);
}
