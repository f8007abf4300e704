/* Hashed features and their weights.

   A feature is a 32-bit key. Keys live in buckets of one cache line, which a look-up compares all
   at once. */
#pragma once

#include "base/archive.h"
#include "base/map.h"

enum { SP_BUCKET_SIZE = 8 };

typedef struct {
    uint32_t keys[SP_BUCKET_SIZE]; /* filled from the front; a full bucket spills into the next */
    float weights[SP_BUCKET_SIZE];
} sp_bucket;

/* What the optimiser keeps for a weight. */
typedef struct {
    float squares;  /* of its gradients so far */
    float history;  /* the sum of each change times its step, for averaging */
    uint32_t since; /* the step up to which L1 has been applied */
} sp_weight_state;

typedef struct {
    SP_VECTOR(sp_bucket) buckets;
    SP_VECTOR(sp_weight_state) states; /* one a slot while training, else none */
    uint32_t used, steps;
    float l1, rate; /* a rate of 0 makes the optimiser a perceptron */
} sp_weights;

static inline uint32_t sp_feature_key(uint64_t feature) {
    return (uint32_t)feature | !(uint32_t)feature;
}

/* With the L1 steps that it is owed. */
float sp_weight_in_training(const sp_weights *weights, uint32_t key);

static inline void sp_prefetch_weight(const sp_weights *weights, uint32_t key) {
    __builtin_prefetch(&weights->buckets.at[sp_reduce(key, weights->buckets.count)]);
}

static inline float sp_weight(const sp_weights *weights, uint32_t key) {
    typedef int32_t four __attribute__((vector_size(16), aligned(4), may_alias));

    for (uint32_t at = sp_reduce(key, weights->buckets.count);;) {
        const sp_bucket *bucket = &weights->buckets.at[at];
        const four *keys = (const four *)bucket->keys, *bits = (const four *)bucket->weights;
        four hit = ((keys[0] == (int32_t)key) & bits[0]) | ((keys[1] == (int32_t)key) & bits[1]);
        int32_t found = hit[0] | hit[1] | hit[2] | hit[3];
        if (__builtin_expect(!bucket->keys[SP_BUCKET_SIZE - 1] | !!found, 1)) {
            if (weights->l1 && found) return sp_weight_in_training(weights, key);
            float weight;
            memcpy(&weight, &found, sizeof weight);
            return weight;
        }
        at = at + 1 == weights->buckets.count ? 0 : at + 1;
    }
}

/* A sparse vector under construction. */
typedef struct {
    uint32_t key;
    float value;
} sp_term;

typedef struct {
    sp_pool *pool;
    sp_map places;
    SP_VECTOR(sp_term) terms;
} sp_gradient;

void sp_gradient_clear(sp_gradient *gradient, sp_pool *pool);
void sp_gradient_add(sp_gradient *gradient, uint32_t key, float value);

/* Readies the weights, new or loaded, for updates. `inertia` is how much squared gradient each
   loaded weight is taken to have seen, which slows its forgetting. */
void sp_weights_unfreeze(sp_pool *pool, sp_weights *weights, float rate, float l1, float inertia);
/* One step up the gradient: AdaGrad (Duchi et al. 2010) with lazy L1. */
void sp_weights_update(sp_pool *pool, sp_weights *weights, const sp_gradient *gradient);
/* The weights as they stand or, if `averaged`, their mean over all steps, packed for look-up.
   Those no larger than `least` are left out. */
sp_weights sp_weights_freeze(sp_pool *pool, const sp_weights *weights, bool averaged, float least);
/* Replaces the weights with the mean of some that were trained apart (McDonald et al. 2010). */
void sp_weights_mix(sp_pool *pool, sp_weights *weights, const sp_weights *const *parts,
                    uint32_t count);
/* Only the weights named "weights" can be saved in the midst of training. */
void sp_weights_transfer(sp_archive *archive, const char *name, sp_weights *weights);
