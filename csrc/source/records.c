#include "source/records.h"

typedef struct {
    sp_string rest;
    char separator;
    sp_bytes field;
    sp_strings texts;
    SP_VECTOR(sp_string) fields;
} reader;

static char take(reader *r) {
    r->rest.size--;
    return *r->rest.at++;
}

/* Gives whether another field of the same record follows. */
static bool read_field(sp_pool *pool, reader *r) {
    bool is_quoted = sp_starts_with(r->rest, "\"");
    if (is_quoted) take(r);
    for (r->field.count = 0; r->rest.size;) {
        char c = take(r);
        if (is_quoted && c == '"') {
            if ((is_quoted = sp_starts_with(r->rest, "\""))) SP_PUSH(pool, r->field, take(r));
        } else if (!is_quoted && (c == r->separator || c == '\n' || c == '\r')) {
            return c == r->separator;
        } else {
            SP_PUSH(pool, r->field, c);
        }
    }
    if (is_quoted) sp_fail(pool->error, SP_INVALID, "a quotation mark is never closed");
    return false;
}

/* Leaves no fields for a blank line. */
static sp_status read_record(sp_table *table, reader *r, sp_error *error) {
    sp_pool *pool = &table->pool;
    SP_GUARD(pool, error);
    SP_RESERVE(pool, r->field, 1u);
    r->texts.ends.count = r->texts.bytes.count = r->fields.count = 0;
    for (bool more = true; more;) {
        more = read_field(pool, r);
        sp_strings_add(pool, &r->texts, sp_view(r->field));
    }
    if (!r->texts.bytes.count) return SP_OK;
    for (uint32_t i = 0; i < r->texts.ends.count; i++)
        SP_PUSH(pool, r->fields, sp_string_at(&r->texts, i));
    while (r->fields.count < table->columns.count) SP_PUSH(pool, r->fields, SP_STRING(""));
    if (table->columns.count && r->fields.count > table->columns.count)
        sp_fail(error, SP_INVALID, "row %u has more cells than the header", table->row_count + 1);
    return SP_OK;
}

sp_status sp_table_read_records(sp_table *table, sp_string text, char separator, sp_error *error) {
    reader r = {sp_slice(text, sp_starts_with(text, "\xef\xbb\xbf") ? 3 : 0, text.size), separator};
    sp_status status = SP_OK;
    while (r.rest.size && !status && !(status = read_record(table, &r, error))) {
        if (!r.fields.count) continue;
        if (table->columns.count) status = sp_table_add_row(table, r.fields.at, error);
        else
            for (uint32_t i = 0; i < r.fields.count && !status; i++)
                status = sp_table_add_column(table, sp_trim(r.fields.at[i]), 0, 0, error);
    }
    return status ? status : sp_table_finish(table, 0, error);
}
