#include "logic/relations.h"

#include "text/dates.h"

static const sp_set NO_ROWS = {.kind = SP_ROWS, .is_distinct = true};

static bool in_order(unsigned comparison, double difference) {
    return comparison == SP_LESS      ? difference < 0
           : comparison == SP_GREATER ? difference > 0
           : comparison == SP_AT_MOST ? difference <= 0
                                      : difference >= 0;
}

bool sp_compares(sp_executor *executor, unsigned comparison, sp_kind kind, double item,
                 sp_set set) {
    if (comparison == SP_DIFFERENT)
        return sp_is_listed(set) && !sp_contains(executor, set, kind, item);
    if (set.kind != kind || sp_has_ids(kind)) return false;
    sp_charge(executor, set.count);
    for (uint32_t i = 0; i < set.count; i++) {
        double other = set.numbers[i];
        if (in_order(comparison, kind == SP_DATES ? sp_compare_dates(item, other) : item - other))
            return true;
    }
    return false;
}

static sp_set rows_holding(sp_executor *executor, uint32_t column, sp_set cells) {
    const sp_table *table = executor->table;
    sp_set rows = NO_ROWS;
    size_t total = 0;
    cells = sp_distinct(executor, cells);
    for (uint32_t i = 0; i < cells.count; i++) {
        sp_ids found = sp_rows_holding(table, column, cells.ids[i]);
        if (executor->is_sampled) found.count = SP_MIN(found.count, executor->rows.count);
        total += found.count;
        if (found.count) rows.ids = found.at, rows.count = found.count;
    }
    if (total == rows.count && !executor->is_sampled) return rows; /* one list, borrowed */

    rows = sp_set_like(executor, NO_ROWS, total);
    for (uint32_t i = 0; total && i < cells.count; i++) {
        sp_ids found = sp_rows_holding(table, column, cells.ids[i]);
        sp_set some = {SP_ROWS, true, 0, found.count, .ids = found.at};
        if (executor->is_sampled) some = sp_intersect(executor, some, executor->rows);
        memcpy((uint32_t *)rows.ids + rows.count, some.ids, some.count * sizeof *some.ids);
        rows.count += some.count;
    }
    return sp_sort_ids(executor, rows);
}

/* The usual test of a cell, (property 5) or (property (> 5)), as bounds on a number. */
static bool as_bounds(const sp_form *test, double *low, double *high) {
    if (test->op != SP_JOIN || test->free || !sp_is_property(test->child[0]->op) ||
        test->child[0]->op == SP_DATE_OF)
        return false;
    const sp_form *value = test->child[1];
    unsigned comparison = value->op == SP_JOIN ? value->child[0]->op : SP_DIFFERENT;
    bool is_order = comparison >= SP_LESS && comparison <= SP_AT_LEAST;
    if (is_order) value = value->child[1];
    if (value->set.kind != SP_NUMBERS || value->set.count != 1) return false;
    *low = *high = *value->set.numbers;
    if (comparison == SP_LESS) *high = nextafter(*high, -INFINITY);
    if (comparison == SP_GREATER) *low = nextafter(*low, INFINITY);
    if (comparison == SP_LESS || comparison == SP_AT_MOST) *low = -INFINITY;
    if (comparison == SP_GREATER || comparison == SP_AT_LEAST) *high = INFINITY;
    return true;
}

static sp_set rows_where(sp_executor *executor, uint32_t column, const sp_form *test) {
    const sp_table *table = executor->table;
    const uint32_t *cells = sp_column_cells(table, column);
    sp_set all = executor->rows, rows = sp_set_like(executor, NO_ROWS, all.count);
    uint32_t *ids = (uint32_t *)rows.ids;
    double low, high;
    sp_charge(executor, all.count);
    if (as_bounds(test, &low, &high)) {
        for (uint32_t i = 0; i < all.count; i++) {
            double value = sp_property(&table->cells.at[cells[all.ids[i]]], test->child[0]->op);
            ids[rows.count] = all.ids[i];
            rows.count += (value >= low) & (value <= high);
        }
    } else {
        for (uint32_t i = 0; i < all.count; i++)
            if (sp_holds(executor, test, SP_CELLS, cells[all.ids[i]]))
                ids[rows.count++] = all.ids[i];
    }
    return rows;
}

static sp_set shifted(sp_executor *executor, sp_set rows, uint32_t step) {
    if (rows.kind != SP_ROWS) return sp_failed(executor, "@next needs rows");
    sp_set out = sp_set_like(executor, rows, rows.count);
    for (uint32_t i = 0; i < rows.count; i++)
        if (rows.ids[i] + step < executor->table->data_rows) sp_put(&out, rows.ids[i] + step);
    return out;
}

sp_set sp_cells_where(sp_executor *executor, const sp_form *form) {
    const sp_table *table = executor->table;
    sp_set out =
        sp_set_like(executor, (sp_set){.kind = SP_CELLS, .is_distinct = true}, table->cells.count);
    sp_charge(executor, table->cells.count);
    for (uint32_t cell = 0; cell < table->cells.count; cell++)
        if (table->cells.at[cell].identity == cell && sp_stands_anywhere(table, cell) &&
            sp_holds(executor, form, SP_CELLS, cell))
            sp_put(&out, cell);
    return out;
}

sp_set sp_table_subjects(sp_executor *executor, const sp_form *relation, const sp_form *objects) {
    sp_set set = sp_denote(executor, objects), rows;
    if (set.kind == SP_FAILED) return set;
    switch (relation->op) {
    case SP_COLUMN:
        if (set.kind == SP_CELLS) return rows_holding(executor, relation->id, set);
        if (set.kind == SP_UNLISTED) return rows_where(executor, relation->id, objects);
        return sp_failed(executor, "a column holds cells: join through @p.num or @p.date");
    case SP_NEXT: return shifted(executor, set, (uint32_t)-1);
    case SP_INDEX:
        rows = sp_set_like(executor, NO_ROWS, executor->rows.count);
        sp_charge(executor, executor->rows.count);
        for (uint32_t i = 0; i < executor->rows.count; i++)
            if (sp_holds(executor, objects, SP_NUMBERS, executor->rows.ids[i] + 1.0))
                sp_put(&rows, executor->rows.ids[i]);
        return rows;
    default:
        if (sp_is_property(relation->op) && sp_is_listed(set) &&
            set.kind != sp_property_kind(relation->op))
            return sp_failed(executor, "a property is joined with a value of another type");
        return (sp_set){.kind = SP_UNLISTED};
    }
}

static sp_set parts_of(sp_executor *executor, sp_set cells) {
    const sp_table *table = executor->table;
    size_t total = 0;
    for (uint32_t i = 0; i < cells.count; i++)
        total += SP_MAX(table->cells.at[cells.ids[i]].part_count, 1);
    sp_set out = sp_set_like(executor, cells, total);
    for (uint32_t i = 0; i < cells.count; i++) {
        const sp_cell *cell = &table->cells.at[cells.ids[i]];
        if (!cell->part_count) sp_put(&out, cells.ids[i]);
        for (uint32_t j = 0; j < cell->part_count; j++)
            sp_put(&out, table->parts.at[cell->first_part + j]);
    }
    out.is_distinct = false;
    return out;
}

sp_set sp_table_objects(sp_executor *executor, const sp_form *relation, sp_set subjects) {
    const sp_table *table = executor->table;
    unsigned op = relation->op;
    bool of_rows = op == SP_COLUMN || op == SP_INDEX || op == SP_NEXT;
    if (subjects.kind != (of_rows ? SP_ROWS : SP_CELLS))
        return sp_failed(executor,
                         of_rows ? "the relation needs rows" : "the relation needs cells");
    sp_charge(executor, subjects.count);
    if (op == SP_NEXT) return shifted(executor, subjects, 1);
    if (op == SP_PART_OF) return parts_of(executor, subjects);
    if (op == SP_COLUMN) {
        const uint32_t *cells = sp_column_cells(table, relation->id);
        sp_set out = {SP_CELLS, false, (uint16_t)(relation->id + 1), subjects.count, .ids = cells};
        if (!subjects.count) return out;
        if (subjects.ids[subjects.count - 1] - subjects.ids[0] == subjects.count - 1) {
            out.ids += subjects.ids[0]; /* a run of rows borrows the column itself */
            return out;
        }
        uint32_t *ids = SP_TAKE(executor->arena, uint32_t, subjects.count);
        for (uint32_t i = 0; i < subjects.count; i++) ids[i] = cells[subjects.ids[i]];
        out.ids = ids;
        return out;
    }
    double *numbers = SP_TAKE(executor->arena, double, subjects.count);
    sp_set out = {(uint8_t)sp_property_kind(op), false, subjects.column, 0, .numbers = numbers};
    for (uint32_t i = 0; i < subjects.count; i++) {
        uint32_t id = subjects.ids[i];
        numbers[out.count] = op == SP_INDEX ? id + 1.0 : sp_property(&table->cells.at[id], op);
        out.count += !isnan(numbers[out.count]);
    }
    return out;
}
