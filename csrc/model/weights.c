#include "model/weights.h"

#include <math.h>
#include <stdlib.h>

/* The slot that holds `key`, or the empty one that would. */
static size_t slot_of(const sp_weights *weights, uint32_t key) {
    for (uint32_t at = sp_reduce(key, weights->buckets.count);;
         at = at + 1 == weights->buckets.count ? 0 : at + 1)
        for (size_t i = 0; i < SP_BUCKET_SIZE; i++) {
            uint32_t held = weights->buckets.at[at].keys[i];
            if (held == key || !held) return (size_t)at * SP_BUCKET_SIZE + i;
        }
}

static uint32_t *key_in(const sp_weights *weights, size_t slot) {
    return &weights->buckets.at[slot / SP_BUCKET_SIZE].keys[slot % SP_BUCKET_SIZE];
}

static float *weight_in(const sp_weights *weights, size_t slot) {
    return &weights->buckets.at[slot / SP_BUCKET_SIZE].weights[slot % SP_BUCKET_SIZE];
}

static size_t slot_count(const sp_weights *weights) {
    return (size_t)weights->buckets.count * SP_BUCKET_SIZE;
}

static float step_size(const sp_weights *weights, float squares) {
    return weights->rate ? weights->rate / sqrtf(1 + squares) : 1;
}

/* The weight after the L1 steps that it has missed, which stop at zero. */
static float shrunk(const sp_weights *weights, size_t slot) {
    float weight = *weight_in(weights, slot);
    if (!weights->l1 || !weight) return weight;
    const sp_weight_state *state = &weights->states.at[slot];
    float owed =
        (float)(weights->steps - state->since) * weights->l1 * step_size(weights, state->squares);
    return fabsf(weight) <= owed ? 0 : weight - copysignf(owed, weight);
}

float sp_weight_in_training(const sp_weights *weights, uint32_t key) {
    return shrunk(weights, slot_of(weights, key));
}

/* The sum of each change times its step, with the L1 steps that are owed taken at their middle. */
static float history_of(const sp_weights *weights, size_t slot) {
    const sp_weight_state *state = &weights->states.at[slot];
    float change = shrunk(weights, slot) - *weight_in(weights, slot);
    if (!change) return state->history;
    float lasted = fabsf(change) / (weights->l1 * step_size(weights, state->squares));
    return state->history + change * ((float)state->since + lasted / 2);
}

static size_t insert(sp_weights *weights, uint32_t key) {
    size_t slot = slot_of(weights, key);
    weights->used += !*key_in(weights, slot);
    *key_in(weights, slot) = key;
    return slot;
}

static void make_room(sp_pool *pool, sp_weights *weights, size_t keys, float inertia) {
    sp_weights larger = {.steps = weights->steps, .l1 = weights->l1, .rate = weights->rate};
    SP_TABLE(pool, larger.buckets, keys / 3 + 64);
    SP_TABLE(pool, larger.states, slot_count(&larger));
    for (size_t old = 0; old < slot_count(weights); old++) {
        if (!*key_in(weights, old)) continue;
        size_t slot = insert(&larger, *key_in(weights, old));
        *weight_in(&larger, slot) = *weight_in(weights, old);
        larger.states.at[slot] =
            weights->states.count ? weights->states.at[old] : (sp_weight_state){.squares = inertia};
    }
    SP_DISCARD(pool, weights->buckets);
    SP_DISCARD(pool, weights->states);
    *weights = larger;
}

void sp_weights_unfreeze(sp_pool *pool, sp_weights *weights, float rate, float l1, float inertia) {
    weights->rate = rate;
    weights->l1 = l1;
    make_room(pool, weights, weights->used, inertia);
}

void sp_weights_update(sp_pool *pool, sp_weights *weights, const sp_gradient *gradient) {
    size_t keys = (size_t)weights->used + gradient->terms.count;
    if (keys > (size_t)weights->buckets.count * 5) make_room(pool, weights, keys, 0);
    for (uint32_t i = 0; i < gradient->terms.count; i++) {
        sp_term term = gradient->terms.at[i];
        if (!(fabsf(term.value) > 1e-6f)) continue;
        size_t slot = insert(weights, term.key);
        sp_weight_state *state = &weights->states.at[slot];
        float weight = shrunk(weights, slot), history = history_of(weights, slot);
        state->squares += term.value * term.value;
        float change = term.value * step_size(weights, state->squares);
        *weight_in(weights, slot) = weight + change;
        state->history = history + change * (float)weights->steps;
        state->since = weights->steps;
    }
    weights->steps++;
}

static float final_weight(const sp_weights *weights, size_t slot, bool averaged) {
    float weight = shrunk(weights, slot);
    return averaged && weights->steps ? weight - history_of(weights, slot) / (float)weights->steps
                                      : weight;
}

static int by_key(const void *a, const void *b) {
    uint32_t x = ((const sp_term *)a)->key, y = ((const sp_term *)b)->key;
    return (x > y) - (x < y);
}

sp_weights sp_weights_freeze(sp_pool *pool, const sp_weights *weights, bool averaged, float least) {
    SP_VECTOR(sp_term) kept = {0};
    SP_RESERVE(pool, kept, (size_t)weights->used + 1);
    for (size_t slot = 0; slot < slot_count(weights); slot++) {
        float weight = final_weight(weights, slot, averaged);
        if (fabsf(weight) > least) SP_PUSH(pool, kept, (sp_term){*key_in(weights, slot), weight});
    }
    qsort(kept.at, kept.count, sizeof *kept.at, by_key); /* equal weights make equal files */
    sp_weights frozen = {0};
    SP_TABLE(pool, frozen.buckets,
             (size_t)kept.count * 2 / 9 + 1); /* 56% full: few buckets spill */
    for (uint32_t i = 0; i < kept.count; i++)
        *weight_in(&frozen, insert(&frozen, kept.at[i].key)) = kept.at[i].value;
    SP_DISCARD(pool, kept);
    return frozen;
}

void sp_weights_mix(sp_pool *pool, sp_weights *weights, const sp_weights *const *parts,
                    uint32_t count) {
    sp_weights mixed = {.l1 = weights->l1, .rate = weights->rate};
    size_t keys = 0;
    for (uint32_t i = 0; i < count; i++)
        keys += parts[i]->used, mixed.steps += parts[i]->steps / count;
    make_room(pool, &mixed, keys * 3 / 5, 0);
    for (uint32_t i = 0; i < count; i++) {
        const sp_weights *part = parts[i];
        float share = 1.0f / (float)count,
              stretch = (float)mixed.steps / (float)SP_MAX(part->steps, 1);
        for (size_t old = 0; old < part->states.count; old++) {
            if (!*key_in(part, old)) continue;
            size_t slot = insert(&mixed, *key_in(part, old));
            *weight_in(&mixed, slot) += share * shrunk(part, old);
            mixed.states.at[slot].history += share * stretch * history_of(part, old);
            mixed.states.at[slot].squares += share * part->states.at[old].squares;
            mixed.states.at[slot].since = mixed.steps;
        }
    }
    SP_DISCARD(pool, weights->buckets);
    SP_DISCARD(pool, weights->states);
    *weights = mixed;
}

void sp_weights_transfer(sp_archive *archive, const char *name, sp_weights *weights) {
    sp_ids steps = {&weights->steps, !!weights->states.count, 0};
    bool is_main = !strcmp(name, "weights");
    SP_TRANSFER(archive, name, weights->buckets);
    if (is_main)
        SP_TRANSFER(archive, "optimiser", weights->states), SP_TRANSFER(archive, "steps", steps);
    if (archive->out || (!is_main && !weights->buckets.count)) return;
    weights->steps = steps.count ? *steps.at : 0;
    bool has_room = false, sane = true;
    for (uint32_t at = 0; at < weights->buckets.count; at++) {
        const sp_bucket *bucket = &weights->buckets.at[at];
        has_room |= !bucket->keys[SP_BUCKET_SIZE - 1]; /* else a look-up would never end */
        for (int i = 0; i < SP_BUCKET_SIZE; i++) {
            weights->used += !!bucket->keys[i];
            sane &= fabsf(bucket->weights[i]) < 1e20f;
        }
    }
    sp_archive_require(archive,
                       has_room && sane &&
                           (!weights->states.count || weights->states.count == slot_count(weights)),
                       "weights");
    const sp_bucket *saved = weights->buckets.at;
    if ((uintptr_t)saved % sizeof *saved == 0) return; /* else each would lie across two lines */
    SP_TABLE(archive->pool, weights->buckets, weights->buckets.count);
    memcpy(weights->buckets.at, saved, weights->buckets.count * sizeof *saved);
}

void sp_gradient_clear(sp_gradient *gradient, sp_pool *pool) {
    gradient->pool = pool;
    gradient->terms.count = 0;
    sp_map_clear(&gradient->places);
}

void sp_gradient_add(sp_gradient *gradient, uint32_t key, float value) {
    SP_RESERVE(gradient->pool, gradient->terms, (size_t)gradient->terms.count + 1);
    uint32_t place = sp_map_intern(gradient->pool, &gradient->places, key, gradient->terms.count);
    if (place == gradient->terms.count)
        gradient->terms.at[gradient->terms.count++] = (sp_term){key, 0};
    gradient->terms.at[place].value += value;
}
