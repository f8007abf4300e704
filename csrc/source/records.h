/* Tables from plain RFC 4180 text, for programs without Python, whose readers take far more. */
#pragma once

#include "source/table.h"

/* Loads and finishes a zeroed table. The first record names the columns. */
sp_status sp_table_read_records(sp_table *table, sp_string text, char separator, sp_error *error);
