/* Where features go as their templates fire. The same templates serve both ends: they are summed
   into a score or, given a gradient, added to it.

   A large model's weights are not in the cache, and a miss costs as much as twenty look-ups. So a
   run of features may wait in a queue while their buckets are fetched together. */
#pragma once

#include "model/weights.h"

enum { SP_QUEUE_SIZE = 64 };

typedef struct {
    const sp_weights *weights;
    sp_gradient *gradient;
    sp_term *queue,
        *next;     /* both NULL, or the start of room for SP_QUEUE_SIZE and its first free */
    uint32_t salt; /* selects another copy of every feature */
    float scale;   /* of what is added to the gradient */
    float score;   /* without those that are queued */
} sp_features;

static inline sp_features sp_queued(const sp_weights *weights, uint32_t salt, sp_term *queue) {
    return (sp_features){weights, NULL, queue, queue, salt};
}

/* `start` plus each term times its weight, added in order. */
float sp_dot(const sp_weights *weights, const sp_term *terms, size_t count, float start);
/* Empties the queue, and gives the whole score. */
float sp_total(sp_features *features);
static inline void sp_fire_at_once(sp_features *features, uint32_t key, float value) {
    if (features->gradient) sp_gradient_add(features->gradient, key, value * features->scale);
    else features->score += value * sp_weight(features->weights, key);
}

__attribute__((always_inline)) static inline void sp_fire_by(sp_features *features,
                                                             uint64_t feature, float value) {
    uint32_t key = sp_feature_key(feature ^ features->salt);
    if (!features->next) {
        sp_fire_at_once(features, key, value);
        return;
    }
    sp_prefetch_weight(features->weights, key);
    *features->next++ = (sp_term){key, value};
    if (features->next == features->queue + SP_QUEUE_SIZE) sp_total(features);
}

__attribute__((always_inline)) static inline void sp_fire(sp_features *features, uint64_t feature) {
    sp_fire_by(features, feature, 1);
}
