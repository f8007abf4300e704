#include "logic/sets.h"

#include "text/dates.h"

enum { FEW = 8 };

static uint32_t lower_bound(const uint32_t *ids, uint32_t count, uint32_t id) {
    uint32_t low = 0;
    while (count) {
        uint32_t half = count / 2;
        bool right = ids[low + half] < id;
        low += right ? count - half : 0;
        count = half;
    }
    return low;
}

bool sp_contains(sp_executor *executor, sp_set set, sp_kind kind, double item) {
    if (set.kind != kind) return false;
    if (sp_is_sorted(kind)) {
        uint32_t at = lower_bound(set.ids, set.count, (uint32_t)item);
        return at < set.count && set.ids[at] == (uint32_t)item;
    }
    sp_charge(executor, set.count);
    item = sp_identity(executor, kind, item);
    for (uint32_t i = 0; i < set.count; i++) {
        double member = sp_identity(executor, kind, sp_item(set, i));
        if (kind == SP_DATES ? sp_date_is_within(item, member) : item == member) return true;
    }
    return false;
}

/* A set of value hashes that lasts for one operation. */
typedef struct {
    uint64_t *slots;
    uint32_t mask;
} seen_set;

static seen_set seen_set_for(sp_executor *executor, size_t count) {
    size_t size = 16;
    while (size < 2 * count) size *= 2;
    sp_charge(executor, count);
    return (seen_set){SP_TAKE_ZEROED(executor->arena, uint64_t, size), (uint32_t)(size - 1)};
}

static uint64_t value_hash(const sp_executor *executor, sp_set set, uint32_t index) {
    double item = sp_item(set, index);
    return sp_hash_number(set.kind == SP_DATES ? floor(item)
                                               : sp_identity(executor, set.kind, item)) |
           1;
}

static uint64_t *seen_slot(seen_set seen, uint64_t hash) {
    uint32_t at = (uint32_t)(hash >> 32) & seen.mask;
    while (seen.slots[at] && seen.slots[at] != hash) at = (at + 1) & seen.mask;
    return &seen.slots[at];
}

sp_set sp_distinct(sp_executor *executor, sp_set set) {
    if (set.is_distinct || set.count < 2) return set;
    sp_set out = sp_set_like(executor, set, set.count);
    sp_mark mark = executor->arena->mark;
    seen_set seen = seen_set_for(executor, set.count);
    for (uint32_t i = 0; i < set.count; i++) {
        uint64_t hash = value_hash(executor, set, i), *slot = seen_slot(seen, hash);
        if (!*slot) sp_put(&out, sp_item(set, i));
        *slot = hash;
    }
    executor->arena->mark = mark;
    out.is_distinct = true;
    return out;
}

sp_set sp_without_missing(sp_executor *executor, sp_set set) {
    if (set.kind != SP_CELLS || set.count < 2) return set;
    sp_set out = sp_set_like(executor, set, set.count);
    for (uint32_t i = 0; i < set.count; i++)
        if (!(executor->table->cells.at[set.ids[i]].flags & SP_CELL_MISSING))
            sp_put(&out, set.ids[i]);
    return out.count ? out : set;
}

static sp_set intersect_sorted(sp_executor *executor, sp_set small, sp_set large) {
    sp_set out = sp_set_like(executor, small, small.count);
    uint32_t *ids = (uint32_t *)out.ids, i = 0, j = 0;
    if (large.count / FEW > small.count) {
        sp_charge(executor, small.count);
        for (; i < small.count; i++) {
            j += lower_bound(large.ids + j, large.count - j, small.ids[i]);
            if (j < large.count && large.ids[j] == small.ids[i]) ids[out.count++] = small.ids[i];
        }
        return out;
    }
    sp_charge(executor, large.count);
    while (i < small.count && j < large.count) {
        uint32_t a = small.ids[i], b = large.ids[j];
        ids[out.count] = a;
        out.count += a == b;
        i += a <= b;
        j += b <= a;
    }
    return out;
}

sp_set sp_intersect(sp_executor *executor, sp_set a, sp_set b) {
    if (a.kind != b.kind) return sp_failed(executor, "the sides of `and` are of different types");
    if (sp_is_sorted(a.kind))
        return a.count <= b.count ? intersect_sorted(executor, a, b)
                                  : intersect_sorted(executor, b, a);
    a = sp_distinct(executor, a);
    sp_set out = sp_set_like(executor, a, a.count);
    seen_set seen = seen_set_for(executor, b.count);
    for (uint32_t i = 0; i < b.count; i++) {
        uint64_t hash = value_hash(executor, b, i);
        *seen_slot(seen, hash) = hash;
    }
    for (uint32_t i = 0; i < a.count; i++)
        if (*seen_slot(seen, value_hash(executor, a, i))) sp_put(&out, sp_item(a, i));
    return out;
}

sp_set sp_subtract_sorted(sp_executor *executor, sp_set a, sp_set b) {
    sp_set out = sp_set_like(executor, a, a.count);
    sp_charge(executor, (uint64_t)a.count + b.count);
    for (uint32_t i = 0, j = 0; i < a.count; i++) {
        while (j < b.count && b.ids[j] < a.ids[i]) j++;
        if (j == b.count || b.ids[j] != a.ids[i]) ((uint32_t *)out.ids)[out.count++] = a.ids[i];
    }
    return out;
}

sp_set sp_unite(sp_executor *executor, sp_set a, sp_set b) {
    if (a.kind != b.kind) return sp_failed(executor, "the sides of `or` are of different types");
    sp_set out = sp_set_like(executor, a, (size_t)a.count + b.count);
    for (uint32_t i = 0; i < a.count; i++) sp_put(&out, sp_item(a, i));
    for (uint32_t i = 0; i < b.count; i++) sp_put(&out, sp_item(b, i));
    out.is_distinct = false;
    out.column = a.column == b.column ? a.column : 0;
    return sp_is_sorted(a.kind) ? sp_sort_ids(executor, out) : sp_distinct(executor, out);
}

static void insertion_sort(uint32_t *ids, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        uint32_t id = ids[i], at = i;
        for (; at && ids[at - 1] > id; at--) ids[at] = ids[at - 1];
        ids[at] = id;
    }
}

static void radix_sort(sp_arena *arena, uint32_t *ids, uint32_t count) {
    sp_mark mark = arena->mark;
    uint32_t *from = ids, *to = SP_TAKE(arena, uint32_t, count), bits = 0;
    for (uint32_t i = 0; i < count; i++) bits |= ids[i];
    for (unsigned shift = 0; shift < 32 && bits >> shift; shift += 8) {
        uint32_t starts[256] = {0}, *swap = from;
        for (uint32_t i = 0; i < count; i++) starts[from[i] >> shift & 255]++;
        sp_counts_to_starts(starts, 256);
        for (uint32_t i = 0; i < count; i++) to[starts[from[i] >> shift & 255]++] = from[i];
        from = to, to = swap;
    }
    if (from != ids) memcpy(ids, from, count * sizeof *ids);
    arena->mark = mark;
}

sp_set sp_sort_ids(sp_executor *executor, sp_set set) {
    uint32_t *ids = (uint32_t *)set.ids, count = set.count;
    sp_charge(executor, count);
    if (count <= 48) insertion_sort(ids, count);
    else radix_sort(executor->arena, ids, count);
    set.count = !!count;
    for (uint32_t i = 1; i < count; i++) {
        ids[set.count] = ids[i];
        set.count += ids[i] != ids[set.count - 1];
    }
    set.is_distinct = true;
    return set;
}

uint64_t sp_hash_set(const sp_executor *executor, sp_set set) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < set.count; i++) {
        const sp_cell *cell = set.kind == SP_CELLS ? &executor->table->cells.at[set.ids[i]] : NULL;
        /* The cell "1,200" and the number 1200 are one answer. */
        if (cell && cell->flags & SP_CELL_QUANTITY)
            hash += sp_mix(sp_hash_number(cell->number) | 1, SP_NUMBERS);
        else hash += sp_mix(value_hash(executor, set, i), set.kind);
    }
    return hash;
}
