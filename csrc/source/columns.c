#include "source/columns.h"

#include <math.h>

#include "text/dates.h"

static bool names_a_total(const sp_sentence *cell) {
    for (uint32_t i = 0; i < cell->words.count && cell->words.count <= 6; i++)
        if (sp_find_word(" total totals sum summe gesamt totale totaal ",
                         sp_token_text(&cell->tokens, i)))
            return true;
    return false;
}

/* The word "total" could be a name and a sum could be chance, so it takes both: or, with no word,
   an empty first cell and every quantity a sum. */
static bool ends_in_totals(sp_table *table, sp_sentence *sentence) {
    if (table->row_count < 3) return false;
    uint32_t last = table->row_count - 1, sums = 0, others = 0;
    bool named = false;
    for (uint32_t column = 0; column < table->columns.count; column++) {
        const uint32_t *cells = sp_column_cells(table, column);
        const sp_cell *foot = &table->cells.at[cells[last]];
        sp_read_sentence(&table->pool, sp_string_at(&table->texts, cells[last]), sentence);
        named |= names_a_total(sentence);
        double sum = 0;
        for (uint32_t row = 0; !isnan(foot->number) && row < last; row++)
            if (!isnan(table->cells.at[cells[row]].number))
                sum += table->cells.at[cells[row]].number;
        if (sum && fabs(sum - foot->number) <= 0.01 * fabs(sum)) sums++;
        else others += !(foot->flags & SP_CELL_MISSING);
    }
    bool unlabelled = table->cells.at[sp_column_cells(table, 0)[last]].flags & SP_CELL_MISSING;
    return sums && (named || (unlabelled && !others && last > 3));
}

static bool names_a_code(const sp_sentence *name) {
    uint32_t count = name->words.count;
    return count && sp_find_word(" id code zip postcode phone sku isbn ",
                                 sp_token_text(&name->tokens, count - 1));
}

typedef struct {
    uint32_t quantities, years, truths, glued;
    bool rises, falls;
} tally;

static sp_column_type type_of(const sp_column *column, tally t, bool named_as_code) {
    uint32_t most = column->filled - column->filled / 4;
    if (!column->filled) return SP_TEXT_COLUMN;
    if (t.truths == column->filled) return SP_YES_NO_COLUMN;
    if (column->dates >= most) return SP_DATE_COLUMN;
    if (column->numbers >= most && (named_as_code || t.glued >= most)) return SP_CODE_COLUMN;
    if (t.years >= most) return SP_YEAR_COLUMN;
    if (t.quantities >= most) return SP_NUMBER_COLUMN;
    return 2 * column->numbers > column->filled ? SP_MIXED_COLUMN : SP_TEXT_COLUMN;
}

static tally count_cells(sp_table *table, uint32_t index, uint16_t *last_seen_in) {
    sp_column *column = &table->columns.at[index];
    tally t = {0};
    double previous = NAN, low = INFINITY, high = -INFINITY;
    column->least = INFINITY, column->greatest = -INFINITY;
    for (uint32_t row = 0; row < table->data_rows; row++) {
        uint32_t id = sp_column_cells(table, index)[row];
        const sp_cell *cell = &table->cells.at[id];
        if (cell->flags & SP_CELL_MISSING) continue;
        bool has_month = !isnan(cell->date) && sp_fields_of(cell->date).month;
        column->filled++;
        column->distinct += last_seen_in[cell->identity] != index + 1;
        last_seen_in[cell->identity] = (uint16_t)(index + 1);
        column->numbers += !isnan(cell->number);
        column->second_numbers += !isnan(cell->second_number);
        column->dates += has_month;
        t.quantities += !!(cell->flags & SP_CELL_QUANTITY);
        t.years += cell->date == cell->number * 10000;
        t.truths += !!(cell->flags & (SP_CELL_YES | SP_CELL_NO));
        if (!isnan(cell->number) && !(cell->flags & SP_CELL_QUANTITY)) {
            sp_string text = sp_string_at(&table->texts, id);
            t.glued += sp_is_letter(text.at[0] | 32) && !memchr(text.at, ' ', text.size);
        }
        double value = has_month ? cell->date : cell->number;
        column->least = cell->number < column->least ? cell->number : column->least;
        column->greatest = cell->number > column->greatest ? cell->number : column->greatest;
        if (value < low) low = value, column->least_row = row;
        if (value > high) high = value, column->greatest_row = row;
        t.rises |= value > previous;
        t.falls |= value < previous;
        if (!isnan(value)) previous = value;
    }
    return t;
}

/* The first words of a few cells tell people from places, for a model with word vectors. */
static void sample_cells(sp_table *table, uint32_t index, sp_sentence *scratch) {
    sp_column *column = &table->columns.at[index];
    for (uint32_t i = 0, count = SP_MIN(table->data_rows, 5); i < count; i++) {
        sp_string text = sp_string_at(
            &table->texts, sp_column_cells(table, index)[(uint64_t)i * table->data_rows / count]);
        column->is_money |= sp_has_part(text, SP_STRING("$")) ||
                            sp_has_part(text, SP_STRING("€")) || sp_has_part(text, SP_STRING("£"));
        if (column->type != SP_TEXT_COLUMN) continue;
        sp_read_sentence(&table->pool, sp_slice(text, 0, SP_MIN(text.size, 40)), scratch);
        for (uint32_t j = 0; j < SP_MIN(scratch->words.count, 2); j++, column->sample_words++)
            SP_PUSH(&table->pool, table->words, scratch->words.at[j]);
    }
}

void sp_describe_columns(sp_table *table) {
    sp_pool *pool = &table->pool;
    sp_sentence name = {0};
    sp_bytes buffer = {0};
    uint16_t *last_seen_in = sp_allocate(pool, table->cells.count, sizeof *last_seen_in);
    table->data_rows = table->row_count - ends_in_totals(table, &name);
    for (uint32_t index = 0; index < table->columns.count; index++) {
        sp_column *column = &table->columns.at[index];
        sp_read_sentence(
            pool, sp_identifier_words(pool, sp_string_at(&table->names, index), &buffer), &name);
        column->first_word = table->words.count;
        for (uint32_t i = 0; i < name.words.count && column->word_count < 16; i++)
            if (name.words.at[i].word_class != SP_PUNCTUATION) {
                SP_PUSH(pool, table->words, name.words.at[i]);
                column->word_count++;
            }
        tally t = count_cells(table, index, last_seen_in);
        column->type = (uint8_t)type_of(column, t, names_a_code(&name));
        column->order = (int8_t)(t.rises - t.falls);
        sample_cells(table, index, &name);
    }
    SP_RESERVE(pool, table->words, (size_t)table->words.count + 1);
    sp_release(pool, last_seen_in);
}
