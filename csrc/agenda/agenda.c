#include "agenda/agenda.h"

#include <math.h>

/* Orders as `key` does, and among equals puts the earlier action first. */
static uint64_t heap_entry(float key, uint32_t action) {
    uint32_t bits;
    memcpy(&bits, &key, sizeof bits);
    return (uint64_t)(bits ^ (bits >> 31 ? ~0u : 1u << 31)) << 32 | ~action;
}

static uint32_t heap_top(const sp_agenda *agenda) { return ~(uint32_t)agenda->heap.at[0]; }

static void sift_up(uint64_t *heap, uint32_t at, uint64_t entry) {
    for (; at && heap[(at - 1) / 2] < entry; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

static void heap_push(sp_agenda *agenda, float key, uint32_t action) {
    SP_RESERVE(agenda->pool, agenda->heap, (size_t)agenda->heap.count + 1);
    sift_up(agenda->heap.at, agenda->heap.count++, heap_entry(key, action));
}

/* Moves the hole to the bottom without a branch on the keys; the last entry seldom rises far from
   there. */
static void heap_pop(sp_agenda *agenda) {
    uint64_t *heap = agenda->heap.at;
    uint32_t count = --agenda->heap.count, at = 0;
    for (uint32_t child; (child = 2 * at + 1) < count; at = child) {
        child += heap[child + 1] > heap[child];
        heap[at] = heap[child];
    }
    sift_up(heap, at, heap[count]);
}

static void set_weight(sp_agenda *agenda, uint32_t action, double weight) {
    double *sums = agenda->sums.at;
    size_t at = agenda->sums.count / 2 + action;
    sums[at] = agenda->actions.at[action].weight = weight;
    while (at /= 2)
        sums[at] = sums[2 * at] + sums[2 * at + 1]; /* summed afresh, so nothing cancels */
}

static void plant_tree(sp_agenda *agenda, size_t leaves) {
    SP_ZEROED(agenda->pool, agenda->sums, 2 * leaves);
    double *sums = agenda->sums.at;
    for (uint32_t i = 0; i < agenda->actions.count; i++)
        sums[leaves + i] = agenda->actions.at[i].weight;
    for (size_t at = leaves; --at;) sums[at] = sums[2 * at] + sums[2 * at + 1];
}

void sp_agenda_start(sp_agenda *agenda, sp_pool *pool, bool samples, sp_advance advance,
                     void *context) {
    agenda->pool = pool;
    agenda->advance = advance;
    agenda->context = context;
    agenda->samples = samples;
    agenda->actions.count = agenda->heap.count = agenda->size = agenda->long_streams = 0;
    if (samples) plant_tree(agenda, 256);
}

uint32_t sp_agenda_push(sp_agenda *agenda, sp_stream stream) {
    uint32_t action = agenda->actions.count;
    SP_PUSH(agenda->pool, agenda->actions, (sp_action){stream});
    agenda->size++;
    if (!agenda->samples) {
        heap_push(agenda, stream.score, action);
        return action;
    }
    if (action == agenda->sums.count / 2) plant_tree(agenda, agenda->sums.count);
    float score = fmaxf(-300, fminf(stream.score, 300));
    set_weight(agenda, action, exp(score));
    if (stream.size > 1) {
        agenda->long_streams++;
        heap_push(agenda, score + logf((float)stream.size), action);
    }
    return action;
}

uint32_t sp_agenda_split(sp_agenda *agenda, uint32_t action) {
    sp_stream rest = agenda->actions.at[action].stream;
    agenda->actions.at[action].stream.size = 1;
    agenda->long_streams -= agenda->samples;
    agenda->advance(agenda->context, &rest);
    return sp_agenda_push(agenda, rest);
}

void *sp_agenda_take(sp_agenda *agenda, uint32_t action) {
    if (agenda->actions.at[action].stream.size > 1) sp_agenda_split(agenda, action);
    if (agenda->samples) set_weight(agenda, action, 0);
    agenda->size--;
    return agenda->actions.at[action].stream.head;
}

void *sp_agenda_pop(sp_agenda *agenda) {
    uint32_t action = heap_top(agenda);
    heap_pop(agenda);
    return sp_agenda_take(agenda, action);
}

void sp_agenda_unroll(sp_agenda *agenda, double epsilon) {
    while (agenda->long_streams) {
        uint32_t top = heap_top(agenda);
        const sp_action *action = &agenda->actions.at[top];
        bool is_stale = action->stream.size == 1;
        double bound = action->stream.size * action->weight / sp_agenda_mass(agenda); /* U */
        if (!is_stale && bound <= epsilon / agenda->long_streams) return;
        heap_pop(agenda);
        if (!is_stale) sp_agenda_split(agenda, top);
    }
}

uint32_t sp_agenda_sample(const sp_agenda *agenda, double uniform) {
    const double *sums = agenda->sums.at;
    size_t at = 1, leaves = agenda->sums.count / 2;
    for (double mass = uniform * sums[1]; at < leaves;) {
        at *= 2;
        if (mass >= sums[at] && sums[at + 1] > 0) mass -= sums[at++];
    }
    return (uint32_t)(at - leaves);
}

void sp_agenda_credit(sp_agenda *agenda, uint32_t chosen) {
    double share = 1 / sp_agenda_mass(agenda);
    for (uint32_t i = 0; i < agenda->actions.count; i++)
        agenda->actions.at[i].gradient -= agenda->actions.at[i].weight * share;
    agenda->actions.at[chosen].gradient += 1;
}
