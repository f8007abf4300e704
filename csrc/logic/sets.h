/* Operations on listed denotations. An item of any kind fits a double. */
#pragma once

#include "logic/execute.h"

static inline bool sp_is_listed(sp_set set) { return set.kind > SP_UNLISTED; }
static inline bool sp_has_ids(unsigned kind) { return kind < SP_NUMBERS; }
static inline bool sp_is_sorted(unsigned kind) { return kind == SP_ROWS || kind == SP_NODES; }

static inline double sp_item(sp_set set, uint32_t index) {
    return sp_has_ids(set.kind) ? set.ids[index] : set.numbers[index];
}

/* The item at `index`, as a set that borrows it. */
static inline sp_set sp_singleton(sp_set set, uint32_t index) {
    if (sp_has_ids(set.kind)) set.ids += index;
    else set.numbers += index;
    set.count = 1;
    set.is_distinct = true;
    return set;
}

/* Equal for items that are the same value. */
static inline double sp_identity(const sp_executor *executor, unsigned kind, double item) {
    return kind == SP_CELLS ? executor->table->cells.at[(uint32_t)item].identity : item;
}

/* An empty set like `model`, with room for `room` items. */
static inline sp_set sp_set_like(sp_executor *executor, sp_set model, size_t room) {
    model.count = 0;
    model.ids = sp_take(executor->arena, room * (sp_has_ids(model.kind) ? 4 : 8));
    return model;
}

static inline void sp_put(sp_set *set, double item) {
    if (sp_has_ids(set->kind)) ((uint32_t *)set->ids)[set->count++] = (uint32_t)item;
    else ((double *)set->numbers)[set->count++] = item;
}

static inline sp_set sp_set_of(sp_executor *executor, sp_kind kind, double item) {
    sp_set set = sp_set_like(executor, (sp_set){.kind = (uint8_t)kind, .is_distinct = true}, 1);
    if (!isnan(item)) sp_put(&set, item);
    return set;
}

bool sp_contains(sp_executor *executor, sp_set set, sp_kind kind, double item);
/* Keeps the first of each value. */
sp_set sp_distinct(sp_executor *executor, sp_set set);
/* A distinct set without its empty cells, unless it has no others. */
sp_set sp_without_missing(sp_executor *executor, sp_set set);
sp_set sp_intersect(sp_executor *executor, sp_set a, sp_set b);
/* For sorted sets of one kind. */
sp_set sp_subtract_sorted(sp_executor *executor, sp_set a, sp_set b);
sp_set sp_unite(sp_executor *executor, sp_set a, sp_set b);
/* Sorts the ids of a set under construction, and drops repeats. */
sp_set sp_sort_ids(sp_executor *executor, sp_set set);
/* Equal for distinct sets of the same values, in any order. */
uint64_t sp_hash_set(const sp_executor *executor, sp_set set);

sp_set sp_aggregate(sp_executor *executor, sp_operator op, sp_set set);
sp_set sp_arithmetic(sp_executor *executor, sp_operator op, sp_set a, sp_set b);
/* The items whose key ranks from `first` on, for `count` ranks. Ties share a rank. */
sp_set sp_superlative(sp_executor *executor, bool largest, sp_set set, const sp_form *key,
                      double first, double count);
