/* Each cell votes for the conventions under which alone it makes sense. A column with no such cell
   follows the other columns, and failing them guesses, and says so. */
#include <math.h>

#include "source/columns.h"
#include "text/dates.h"

typedef struct {
    int64_t lead; /* votes for the convention, less votes against it */
    bool contested, matters;
} ballot;

typedef struct {
    ballot comma, day_first, spaced, year_month;
    uint32_t bracketed, numeric, other;
} votes;

static void vote(ballot *b, bool in_favour) {
    b->contested |= b->lead && (b->lead > 0) != in_favour;
    b->lead += in_favour ? 1 : -1;
}

static bool vote_on_date(votes *v, sp_string text) {
    size_t digits = sp_digits_at(text, 0), next = sp_digits_at(text, digits + 1);
    char mark = sp_peek(text, digits);
    if (!digits || !next || next > 2 || !strchr("-/.", mark)) return false;
    double first = sp_to_number(sp_slice(text, 0, digits));
    double second = sp_to_number(sp_slice(text, digits + 1, digits + 1 + next));
    if (digits == 4 && text.size == 7 && mark != '.') {
        bool could_be_season = fmod(first + 1, 100) == second;
        if (second > 12) v->year_month.contested = true;
        else if (!could_be_season) v->year_month.lead++;
        return true;
    }
    double date = sp_scan_date(text, 0, 0).value;
    if (isnan(date) || !sp_fields_of(date).day) return false;
    if (digits <= 2 && (first > 12 || second > 12)) vote(&v->day_first, first > 12);
    else if (digits <= 2 && first != second && mark != '.') v->day_first.matters = true;
    return true;
}

static void vote_on_number(votes *v, sp_string text) {
    size_t start = 0, end = text.size;
    while (start < end && !sp_is_digit(text.at[start])) start++;
    while (end > start && !sp_is_digit(text.at[end - 1])) end--;
    bool plain = start + sp_digits_at(text, start) == end, by_point = plain, by_comma = plain;
    if (start == end || start > 6) {
        v->other += text.size > 3;
        return;
    }
    if (!plain) {
        sp_number point = sp_scan_number(text, start, SP_SPACED_GROUPS);
        sp_number comma = sp_scan_number(text, start, SP_SPACED_GROUPS | SP_DECIMAL_COMMA);
        by_point = point.end >= end, by_comma = comma.end >= end;
        if (by_point != by_comma) vote(&v->comma, by_comma);
        else if (by_point && point.value != comma.value) v->comma.matters = true;
        if (memchr(text.at + start, ' ', end - start)) vote(&v->spaced, by_point || by_comma);
    }
    if (!by_point && !by_comma) v->other++;
    else if (memchr(text.at, '(', start) && sp_ends_with(text, ")")) v->bracketed++;
    else v->numeric++;
}

static void decide(sp_column *column, sp_convention convention, ballot own, ballot all,
                   unsigned usual) {
    if (column->settled & convention) return;
    bool follows_others = !own.lead && all.lead && !all.contested;
    if (own.matters && (own.contested || (!own.lead && !follows_others)))
        column->doubtful |= convention;
    if (own.lead ? own.lead > 0
                 : own.matters && (follows_others ? all.lead > 0 : usual & convention))
        column->conventions |= convention;
}

void sp_settle_conventions(sp_table *table, unsigned usual) {
    sp_pool *pool = &table->pool;
    votes *each = sp_allocate(pool, table->columns.count, sizeof *each), all = {0};
    uint16_t *last_voted_in = sp_allocate(pool, table->cells.count, sizeof *last_voted_in);
    sp_bytes buffer = {0};
    for (uint32_t column = 0; column < table->columns.count; column++) {
        votes *v = &each[column];
        for (uint32_t row = 0; row < table->row_count; row++) {
            uint32_t cell = sp_column_cells(table, column)[row];
            if (last_voted_in[cell] == column + 1) continue;
            last_voted_in[cell] = (uint16_t)(column + 1);
            sp_string text = sp_fold(pool, sp_string_at(&table->texts, cell), &buffer);
            if (!vote_on_date(v, text)) vote_on_number(v, text);
        }
        if (v->other > v->numeric + v->bracketed) v->comma = v->spaced = (ballot){0};
        if (v->comma.lead) vote(&all.comma, v->comma.lead > 0);
        if (v->day_first.lead) vote(&all.day_first, v->day_first.lead > 0);
    }
    for (uint32_t i = 0; i < table->columns.count; i++) {
        sp_column *column = &table->columns.at[i];
        votes *v = &each[i];
        decide(column, SP_DECIMAL_COMMA, v->comma, all.comma, usual);
        decide(column, SP_DAY_FIRST, v->day_first, all.day_first, usual);
        if (v->spaced.lead > 0) column->conventions |= SP_SPACED_GROUPS;
        if (v->year_month.lead && !v->year_month.contested) column->conventions |= SP_YEAR_MONTH;
        if (v->bracketed && v->other < v->numeric + v->bracketed)
            column->conventions |= SP_ACCOUNTING;
    }
    sp_release(pool, each);
    sp_release(pool, last_voted_in);
    SP_DISCARD(pool, buffer);
}
