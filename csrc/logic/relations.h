/* The relations of a table, joined in either direction. */
#pragma once

#include "logic/sets.h"

/* A cell's number, date or other single property; NAN if it has none. */
static inline double sp_property(const sp_cell *cell, unsigned property) {
    switch (property) {
    case SP_NUMBER_OF: return cell->number;
    case SP_SECOND_NUMBER_OF: return cell->second_number;
    case SP_DATE_OF: return cell->date;
    case SP_YEAR_OF: return cell->date >= 1e4 ? (double)((int)cell->date / 10000) : NAN;
    case SP_MONTH_OF:
        return cell->date > 0 && (int)cell->date % 10000 ? (double)((int)cell->date / 100 % 100)
                                                         : NAN;
    default: return cell->flags & SP_CELL_YES ? 1 : cell->flags & SP_CELL_NO ? 0 : NAN;
    }
}

static inline sp_kind sp_property_kind(unsigned property) {
    return property == SP_DATE_OF ? SP_DATES : SP_NUMBERS;
}

/* False only if no cell of the column has the property. */
static inline bool sp_column_has(const sp_column *column, unsigned property) {
    if (property == SP_NUMBER_OF) return column->numbers;
    if (property == SP_SECOND_NUMBER_OF) return column->second_numbers;
    return property == SP_TRUTH_OF || column->dates || column->numbers;
}

/* (relation objects), where that can be listed; else an unlisted set. */
sp_set sp_table_subjects(sp_executor *executor, const sp_form *relation, const sp_form *objects);
/* (!relation subjects). */
sp_set sp_table_objects(sp_executor *executor, const sp_form *relation, sp_set subjects);
/* The cells for which an unlisted form holds. */
sp_set sp_cells_where(sp_executor *executor, const sp_form *form);
/* Whether `item` stands in a comparison to the set. */
bool sp_compares(sp_executor *executor, unsigned comparison, sp_kind kind, double item, sp_set set);
