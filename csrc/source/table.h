/* A table, indexed once at load and never changed after.

   A cell is a distinct text, wherever it stands. Cells that differ only in case, accents or
   spacing share an identity, and count as the same value. */
#pragma once

#include "base/map.h"
#include "text/phrases.h"
#include "text/sentence.h"

enum { SP_MAX_COLUMNS = 16384, SP_MAX_CELL_BYTES = 1 << 20 };

typedef enum {
    SP_CELL_MISSING = 1,  /* empty, "-" or "n/a" */
    SP_CELL_QUANTITY = 2, /* a number, with at most a sign and a unit */
    SP_CELL_YES = 4,
    SP_CELL_NO = 8,
    SP_CELL_IS_PART = 16, /* set on an identity: some longer cell lists it */
} sp_cell_flag;

typedef struct {
    double number, second_number, date; /* NAN where there is none */
    uint32_t identity;                  /* the first cell that is the same value */
    uint32_t first_part;                /* in `parts` */
    uint16_t part_count;                /* 0 if the cell is its own only part */
    uint8_t flags, conventions;
} sp_cell;

/* Features hash these values. */
typedef enum {
    SP_TEXT_COLUMN,
    SP_NUMBER_COLUMN,
    SP_DATE_COLUMN,
    SP_YEAR_COLUMN,
    SP_YES_NO_COLUMN,
    SP_CODE_COLUMN,  /* holds digits that are no quantity: ids, phone numbers */
    SP_MIXED_COLUMN, /* text around numbers: scores, times */
} sp_column_type;

typedef struct {
    uint32_t first_word, word_count;  /* of its name, in `words` */
    uint32_t sample_words;            /* of some of its cells, which follow those */
    double least, greatest;           /* of its numbers */
    uint32_t least_row, greatest_row; /* by date, if it has dates */
    bool is_money;
    uint32_t filled, distinct; /* cells that are not missing */
    uint32_t numbers, second_numbers, dates;
    uint8_t type;
    uint8_t conventions; /* sp_convention bits */
    uint8_t settled;     /* the conventions that the caller chose */
    uint8_t doubtful;    /* the conventions that had to be guessed */
    int8_t order;        /* 1 if its numbers or dates only rise down the table, -1 if they fall */
} sp_column;

typedef struct sp_table {
    sp_pool pool;
    uint32_t row_count;
    uint32_t data_rows; /* one fewer, if the last row holds totals */
    sp_strings names;
    SP_VECTOR(sp_column) columns;
    SP_VECTOR(sp_word) words;

    sp_strings texts;
    SP_VECTOR(sp_cell) cells;
    sp_ids parts;
    sp_map identities; /* hash of the folded text -> identity */
    sp_ids grid;       /* the cells, column by column; row by row until the table is finished */
    sp_ids all_rows;   /* 0, 1, 2, ... */

    /* Where each identity stands, sorted by column and then row. */
    sp_ids posting_ends, posting_rows;
    SP_VECTOR(uint16_t) posting_columns;
    sp_phrases phrases;

    sp_map spellings; /* only while loading: hash of the text and conventions -> cell */
} sp_table;

/* Loading: add the columns, then the rows, then finish. After a failure, only free the table. */
sp_status sp_table_add_column(sp_table *table, sp_string name, unsigned settled,
                              unsigned conventions, sp_error *error);
sp_status sp_table_add_row(sp_table *table, const sp_string *texts, sp_error *error);
/* `usual` holds the conventions to assume where no column shows any. */
sp_status sp_table_finish(sp_table *table, unsigned usual, sp_error *error);

static inline const uint32_t *sp_column_cells(const sp_table *table, uint32_t column) {
    return table->grid.at + (size_t)column * table->row_count;
}

/* The rows in which `column` holds the value of `cell`, in order. Borrowed. */
sp_ids sp_rows_holding(const sp_table *table, uint32_t column, uint32_t cell);

static inline bool sp_stands_anywhere(const sp_table *table, uint32_t identity) {
    return table->posting_ends.at[identity] > (identity ? table->posting_ends.at[identity - 1] : 0);
}
