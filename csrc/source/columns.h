/* What a table decides for each column as a whole. */
#pragma once

#include "source/table.h"

/* Before the cells are read: how each column writes its numbers and dates. */
void sp_settle_conventions(sp_table *table, unsigned usual);
/* After: whether the last row holds totals, and each column's words, type and counts. */
void sp_describe_columns(sp_table *table);
