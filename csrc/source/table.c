#include "source/table.h"

#include <math.h>

#include "source/columns.h"
#include "text/dates.h"

enum { MAX_PARTS = 64 };

static uint32_t intern(sp_table *table, sp_string text, unsigned conventions) {
    sp_pool *pool = &table->pool;
    uint64_t key = sp_mix(sp_hash(text), conventions);
    uint32_t cell = sp_map_intern(pool, &table->spellings, key, table->cells.count);
    if (cell == table->cells.count) {
        sp_strings_add(pool, &table->texts, text);
        SP_PUSH(pool, table->cells, (sp_cell){.conventions = (uint8_t)conventions});
    }
    return cell;
}

/* Interning moves the texts, so a text that is interned from them is copied out first. */
static sp_string copy_text(sp_table *table, uint32_t cell, sp_bytes *buffer) {
    buffer->count = 0;
    sp_append(&table->pool, buffer, sp_string_at(&table->texts, cell));
    return sp_view(*buffer);
}

sp_status sp_table_add_column(sp_table *table, sp_string name, unsigned settled,
                              unsigned conventions, sp_error *error) {
    SP_GUARD(&table->pool, error);
    if (table->row_count) sp_fail(error, SP_INVALID, "columns must be added before rows");
    if (table->columns.count == SP_MAX_COLUMNS)
        sp_fail(error, SP_LIMIT, "too many columns: the limit is %d", SP_MAX_COLUMNS);
    sp_strings_add(&table->pool, &table->names, name);
    SP_PUSH(
        &table->pool, table->columns,
        (sp_column){.settled = (uint8_t)settled, .conventions = (uint8_t)(conventions & settled)});
    return SP_OK;
}

static void add_row(sp_table *table, const sp_string *texts) {
    for (uint32_t column = 0; column < table->columns.count; column++) {
        if (texts[column].size > SP_MAX_CELL_BYTES)
            sp_fail(table->pool.error, SP_LIMIT,
                    "the cell in row %u, column %u is too large: the limit is %d bytes",
                    table->row_count + 1, column + 1, SP_MAX_CELL_BYTES);
        SP_PUSH(&table->pool, table->grid, intern(table, sp_trim(texts[column]), 0));
    }
    table->row_count++;
}

sp_status sp_table_add_row(sp_table *table, const sp_string *texts, sp_error *error) {
    SP_GUARD(&table->pool, error);
    add_row(table, texts);
    return SP_OK;
}

static void transpose(sp_table *table) {
    sp_ids grid = {0};
    size_t width = table->columns.count;
    SP_ZEROED(&table->pool, grid, table->grid.count);
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t column = 0; column < width; column++)
            grid.at[column * table->row_count + row] = table->grid.at[row * width + column];
    SP_DISCARD(&table->pool, table->grid);
    table->grid = grid;
}

/* "1.200" is another cell in a column with decimal commas than in one without. */
static void respell(sp_table *table, uint32_t column, sp_bytes *buffer) {
    uint32_t *cells = table->grid.at + (size_t)column * table->row_count;
    unsigned conventions = table->columns.at[column].conventions;
    for (uint32_t row = 0; conventions && row < table->row_count; row++)
        cells[row] = intern(table, copy_text(table, cells[row], buffer), conventions);
}

static bool parts_at(sp_string text, size_t at) {
    char c = text.at[at];
    if (c != ',' && c != '/') return c == '\n' || c == ';';
    return !at || !sp_is_digit(text.at[at - 1]) || !sp_is_digit(sp_peek(text, at + 1));
}

static void add_parts(sp_table *table, uint32_t cell, sp_bytes *buffer) {
    sp_string text = sp_string_at(&table->texts, cell);
    size_t cut = 0;
    while (cut < text.size && !parts_at(text, cut)) cut++;
    if (cut == text.size) return;
    text = copy_text(table, cell, buffer);
    uint32_t first = table->parts.count;
    for (size_t start = 0, end; start < text.size && table->parts.count - first < MAX_PARTS;
         start = end + 1) {
        for (end = start; end < text.size && !parts_at(text, end);) end++;
        sp_string part = sp_trim(sp_slice(text, start, end));
        if (part.size) SP_PUSH(&table->pool, table->parts, intern(table, part, 0));
    }
    table->cells.at[cell].first_part = first;
    table->cells.at[cell].part_count = (uint16_t)(table->parts.count - first);
}

static bool is_quantity(sp_string text, sp_number number, const sp_cell *cell) {
    if (isnan(number.value) || !isnan(cell->second_number) || number.start > 6) return false;
    size_t letters = 0; /* a currency code may lead, if a space or a sign follows it */
    for (size_t i = 0; i < number.start; i++) letters += sp_is_letter(text.at[i]);
    char before = sp_peek(text, number.start - 1);
    return text.size - number.end <= 10 && (!letters || (letters <= 3 && strchr(" $", before)));
}

static void read_cell(sp_cell *cell, sp_string folded) {
    if (sp_starts_with(folded, "#") &&
        sp_find_word(" #div/0! #value! #ref! #name? #num! #null! ", folded))
        folded.size = 0;
    sp_number number = sp_find_number(folded, 0, cell->conventions);
    bool is_year = number.end - number.start == 4 && number.value > 1000; /* "1990-" is a range */
    bool trails_minus =
        number.start < 2 && number.end + 1 == folded.size && sp_ends_with(folded, "-");
    cell->number = trails_minus && !is_year ? -fabs(number.value) : number.value;
    cell->second_number = sp_find_number(folded, number.end, cell->conventions).value;
    cell->date =
        isnan(number.value) && folded.size > 9 ? NAN : sp_find_date(folded, cell->conventions);
    if (is_quantity(folded, number, cell)) cell->flags |= SP_CELL_QUANTITY;
    if (!isnan(number.value) || folded.size > 5) return;
    if (!folded.size || sp_find_word(" - -- n/a #n/a na nan null ? ", folded))
        cell->flags |= SP_CELL_MISSING;
    if (sp_find_word(" yes y true ✓ ✔ ", folded)) cell->flags |= SP_CELL_YES;
    if (sp_find_word(" no n false ✗ ✘ ", folded)) cell->flags |= SP_CELL_NO;
}

static void read_cells(sp_table *table, sp_bytes *buffer) {
    sp_pool *pool = &table->pool;
    sp_tokens tokens = {0};
    for (uint32_t cell = 0, whole = table->cells.count; cell < table->cells.count; cell++) {
        sp_string folded = sp_fold(pool, sp_string_at(&table->texts, cell), buffer);
        sp_cell *record = &table->cells.at[cell];
        read_cell(record, folded);
        record->identity = sp_map_intern(pool, &table->identities, sp_hash(folded), cell);
        if (record->identity == cell)
            sp_phrases_add_name(pool, &table->phrases, folded, cell, &tokens);
        bool is_list = cell < whole && !(record->flags & (SP_CELL_QUANTITY | SP_CELL_MISSING)) &&
                       (isnan(record->date) || !sp_fields_of(record->date).day);
        if (is_list) add_parts(table, cell, buffer);
    }
    for (uint32_t i = 0; i < table->parts.count; i++)
        table->cells.at[table->cells.at[table->parts.at[i]].identity].flags |= SP_CELL_IS_PART;
}

static void build_postings(sp_table *table) {
    sp_pool *pool = &table->pool;
    SP_ZEROED(pool, table->posting_ends, table->cells.count);
    SP_ZEROED(pool, table->posting_rows, table->grid.count);
    SP_ZEROED(pool, table->posting_columns, table->grid.count);
    uint32_t *ends = table->posting_ends.at;
    for (uint32_t i = 0; i < table->grid.count; i++)
        ends[table->cells.at[table->grid.at[i]].identity]++;
    sp_counts_to_starts(ends, table->cells.count);
    for (uint32_t column = 0; column < table->columns.count; column++)
        for (uint32_t row = 0; row < table->row_count; row++) {
            uint32_t at = ends[table->cells.at[sp_column_cells(table, column)[row]].identity]++;
            table->posting_rows.at[at] = row;
            table->posting_columns.at[at] = (uint16_t)column;
        }
}

static void finish(sp_table *table, unsigned usual) {
    sp_pool *pool = &table->pool;
    sp_bytes buffer = {0};
    if (!table->columns.count) sp_fail(pool->error, SP_INVALID, "the table has no columns");
    transpose(table);
    sp_settle_conventions(table, usual);
    for (uint32_t column = 0; column < table->columns.count; column++)
        respell(table, column, &buffer);
    read_cells(table, &buffer);
    sp_map_discard(pool, &table->spellings);
    build_postings(table);
    sp_phrases_finish(pool, &table->phrases);
    SP_ZEROED(pool, table->all_rows, table->row_count);
    for (uint32_t row = 0; row < table->row_count; row++) table->all_rows.at[row] = row;
    sp_describe_columns(table);
}

sp_status sp_table_finish(sp_table *table, unsigned usual, sp_error *error) {
    SP_GUARD(&table->pool, error);
    finish(table, usual);
    return SP_OK;
}

static uint32_t first_at_least(const uint16_t *columns, uint32_t low, uint32_t high,
                               uint32_t column) {
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (columns[middle] < column) low = middle + 1;
        else high = middle;
    }
    return low;
}

sp_ids sp_rows_holding(const sp_table *table, uint32_t column, uint32_t cell) {
    uint32_t identity = table->cells.at[cell].identity;
    uint32_t start = identity ? table->posting_ends.at[identity - 1] : 0;
    uint32_t end = table->posting_ends.at[identity];
    const uint16_t *columns = table->posting_columns.at;
    if (start == end || column < columns[start] || column > columns[end - 1]) {
        end = start;
    } else if (columns[start] != columns[end - 1]) {
        start = first_at_least(columns, start, end, column);
        end = first_at_least(columns, start, end, column + 1);
    }
    return (sp_ids){table->posting_rows.at + start, end - start, 0};
}
