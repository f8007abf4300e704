/* Aggregates, arithmetic and superlatives. */
#include <stdlib.h>

#include "logic/relations.h"
#include "text/dates.h"

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Hoare's selection: the item that sorting would put at `rank`. Reorders `items`. */
static double select_rank(double *items, uint32_t count, uint32_t rank) {
    ptrdiff_t low = 0, high = (ptrdiff_t)count - 1;
    for (int rounds = 0; low < high; rounds++) {
        if (rounds == 64) { /* the pivots are unlucky */
            qsort(items + low, (size_t)(high - low + 1), sizeof *items, ascending);
            break;
        }
        double pivot = items[rank];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (items[i] < pivot) i++;
            while (pivot < items[j]) j--;
            if (i > j) break;
            double swap = items[i];
            items[i++] = items[j];
            items[j--] = swap;
        }
        if (j < rank) low = i;
        if (rank < i) high = j;
    }
    return items[rank];
}

static double *copy_of(sp_executor *executor, const double *items, uint32_t count) {
    return memcpy(SP_TAKE(executor->arena, double, count), items, count * sizeof *items);
}

/* Compensated (Neumaier), so that a million prices add up to the cent. */
static double sum_of(sp_set set) {
    double sum = 0, lost = 0;
    for (uint32_t i = 0; i < set.count; i++) {
        double item = set.numbers[i], next = sum + item;
        lost += fabs(sum) >= fabs(item) ? sum - next + item : item - next + sum;
        sum = next;
    }
    return sum + lost;
}

static double aggregate_of(sp_executor *executor, sp_operator op, sp_set set) {
    if (op == SP_SUM) return sum_of(set);
    if (op == SP_AVERAGE) return sum_of(set) / set.count;
    if (op == SP_MEDIAN) {
        double *items = copy_of(executor, set.numbers, set.count);
        double upper = select_rank(items, set.count, set.count / 2);
        return set.count % 2 ? upper
                             : upper / 2 + select_rank(items, set.count, set.count / 2 - 1) / 2;
    }
    double best = set.numbers[0];
    for (uint32_t i = 1; i < set.count; i++)
        best = op == SP_MAXIMUM ? SP_MAX(best, set.numbers[i]) : SP_MIN(best, set.numbers[i]);
    return best;
}

static sp_set computed(sp_executor *executor, sp_kind kind, double value, uint16_t column) {
    sp_set set = sp_set_of(executor, kind, isfinite(value) ? value : NAN);
    set.column = column;
    return set;
}

sp_set sp_aggregate(sp_executor *executor, sp_operator op, sp_set set) {
    if (op == SP_EXISTS) return sp_set_of(executor, SP_TRUTHS, set.count > 0);
    if (op == SP_COUNT) {
        set = sp_distinct(executor, set);
        uint32_t count = set.count;
        for (uint32_t i = 0; set.kind == SP_CELLS && i < set.count; i++)
            count -= executor->table->cells.at[set.ids[i]].flags & SP_CELL_MISSING;
        return sp_set_of(executor, SP_NUMBERS, count);
    }
    if (set.kind != SP_NUMBERS && !(set.kind == SP_DATES && op <= SP_MAXIMUM))
        return sp_failed(executor, "an aggregate needs numbers");
    sp_charge(executor, set.count);
    return computed(executor, set.kind, set.count ? aggregate_of(executor, op, set) : NAN,
                    set.column);
}

sp_set sp_arithmetic(sp_executor *executor, sp_operator op, sp_set a, sp_set b) {
    bool are_dates = a.kind == SP_DATES && op == SP_SUBTRACT;
    if (a.kind != b.kind || (a.kind != SP_NUMBERS && !are_dates))
        return sp_failed(executor, "arithmetic needs two numbers, or two dates to subtract");
    a = sp_distinct(executor, a), b = sp_distinct(executor, b);
    if (a.count > 1 || b.count > 1)
        return sp_failed(executor, "arithmetic needs one value on each side");
    double x = a.count ? *a.numbers : NAN, y = b.count ? *b.numbers : NAN;
    if (are_dates)
        x = x >= 1e4 ? sp_fields_of(x).year : NAN, y = y >= 1e4 ? sp_fields_of(y).year : NAN;
    double value = op == SP_SUBTRACT   ? x - y
                   : op == SP_ADD      ? x + y
                   : op == SP_MULTIPLY ? x * y
                                       : x / y;
    return computed(executor, SP_NUMBERS, value, 0);
}

/* The column and property of the key (reverse (lambda x (!property (!column (var x))))). */
static bool is_row_key(const sp_form *key, uint32_t *column, sp_operator *property) {
    if (key->op != SP_REVERSE || key->child[0]->op != SP_LAMBDA) return false;
    const sp_form *outer = key->child[0]->child[0], *inner = outer->child[1];
    if (outer->op != SP_REVERSE_JOIN || !sp_is_property(outer->child[0]->op) ||
        inner->op != SP_REVERSE_JOIN || inner->child[0]->op != SP_COLUMN ||
        inner->child[1]->op != SP_VARIABLE || inner->child[1]->id)
        return false;
    *column = inner->child[0]->id;
    *property = outer->child[0]->op;
    return true;
}

/* Each item's key, negated where the smallest is wanted; NAN where it has none. */
static bool compute_keys(sp_executor *executor, sp_set set, const sp_form *key, double sign,
                         double *keys) {
    uint32_t column;
    sp_operator property;
    if (set.kind == SP_ROWS && is_row_key(key, &column, &property)) {
        const sp_table *table = executor->table;
        const uint32_t *cells = sp_column_cells(table, column);
        if (!sp_column_has(&table->columns.at[column], property)) set.count = 0;
        for (uint32_t i = 0; i < set.count; i++)
            keys[i] = sign * sp_property(&table->cells.at[cells[set.ids[i]]], property);
        return set.count;
    }
    for (uint32_t i = 0; i < set.count; i++) {
        sp_mark mark = executor->arena->mark;
        sp_set values = sp_objects(executor, key, sp_singleton(set, i));
        if (values.kind != SP_NUMBERS && values.kind != SP_DATES) return false;
        keys[i] = NAN;
        bool is_blank =
            set.kind == SP_CELLS && executor->table->cells.at[set.ids[i]].flags & SP_CELL_MISSING;
        for (uint32_t j = 0; j < values.count && !is_blank; j++) /* blanks are no group */
            if (!(keys[i] >= sign * values.numbers[j])) keys[i] = sign * values.numbers[j];
        executor->arena->mark = mark;
    }
    return true;
}

sp_set sp_superlative(sp_executor *executor, bool largest, sp_set set, const sp_form *key,
                      double first, double count) {
    if (!(first >= 1 && count >= 1) || first != floor(first) || count != floor(count))
        return sp_failed(executor, "a superlative's rank and count must be whole and positive");
    set = sp_distinct(executor, set);
    if (!set.count) return set;
    if (set.kind == SP_ROWS && key->op == SP_INDEX && first == 1 && count == 1)
        return sp_singleton(set, largest ? set.count - 1 : 0);

    sp_set out = sp_set_like(executor, set, set.count);
    sp_mark mark = executor->arena->mark;
    double *keys = SP_TAKE(executor->arena, double, set.count), high = INFINITY, low = -INFINITY;
    sp_charge(executor, set.count);
    if (!compute_keys(executor, set, key, largest ? 1 : -1, keys))
        return sp_failed(executor, "a superlative's key must give numbers or dates");
    if (first == 1 && count == 1) {
        for (uint32_t i = 0; i < set.count; i++) low = keys[i] > low ? keys[i] : low;
    } else {
        double *known = SP_TAKE(executor->arena, double, set.count);
        uint32_t size = 0;
        for (uint32_t i = 0; i < set.count; i++)
            if (!isnan(keys[i])) known[size++] = keys[i];
        if (first > size) return out;
        high = select_rank(known, size, size - (uint32_t)first);
        low = select_rank(known, size, size - (uint32_t)SP_MIN(first + count - 1, size));
    }
    for (uint32_t i = 0; i < set.count; i++)
        if (keys[i] >= low && keys[i] <= high) sp_put(&out, sp_item(set, i));
    executor->arena->mark = mark;
    return out;
}
