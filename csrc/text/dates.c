#include "text/dates.h"

#include <math.h>

static const char MONTHS[] = " january february march april may june july august september "
                             "october november december jan feb mar apr may jun jul aug sep oct "
                             "nov dec ";

typedef struct {
    sp_string text;
    size_t at;
} cursor;

/* Each `take` moves the cursor only if it finds what it is after, and else returns 0. */

static int take_digits(cursor *c, size_t least, size_t most) {
    size_t count = sp_digits_at(c->text, c->at);
    int value = 0;
    if (count < least || count > most) return 0;
    for (size_t i = 0; i < count; i++) value = value * 10 + c->text.at[c->at + i] - '0';
    if (value) c->at += count;
    return value;
}

static bool take(cursor *c, const char *literal) {
    bool found = sp_starts_with(sp_slice(c->text, c->at, c->text.size), literal);
    if (found) c->at += strlen(literal);
    return found;
}

static int take_month(cursor *c) {
    sp_string word = sp_letters_at(c->text, c->at);
    if (word.size < 3 || !strchr("jfmasond", word.at[0])) return 0;
    int index = sp_is(word, "sept") ? 8 : sp_word_index(MONTHS, word);
    if (index < 0) return 0;
    c->at += word.size;
    return index % 12 + 1;
}

static int take_day(cursor *c) {
    cursor next = *c;
    int day = take_digits(&next, 1, 2);
    if (!day || day > 31 || sp_peek(next.text, next.at) == ':') return 0;
    (void)(take(&next, "st") || take(&next, "nd") || take(&next, "rd") || take(&next, "th"));
    *c = next;
    return day;
}

static int take_year(cursor *c) { return take_digits(c, 4, 4); }

static int take_any_year(cursor *c) {
    if (sp_digits_at(c->text, c->at) != 2) return take_digits(c, 4, 4);
    int year = take(c, "00") ? 0 : take_digits(c, 2, 2);
    return year + (year < 69 ? 2000 : 1900); /* as POSIX has it */
}

/* A field after the marks that stand between the fields of a written date. */
static int take_next(cursor *c, int (*take_field)(cursor *)) {
    cursor next = *c;
    for (int i = 0; i < 3 && next.at < next.text.size && strchr(" \n,.-/", next.text.at[next.at]);
         i++)
        next.at++;
    take(&next, "of ");
    int field = take_field(&next);
    if (field) *c = next;
    return field;
}

static double checked(int year, int month, int day) {
    static const int days[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month < 1 || month > 12 || day > days[month - 1]) return NAN;
    return sp_make_date(year, month, day);
}

static double take_named(cursor *c) {
    int day = take_day(c), month = day ? take_next(c, take_month) : take_month(c);
    if (!month) return NAN;
    bool dashed = day && (sp_peek(c->text, c->at) == '-' || sp_peek(c->text, c->at) == '/');
    if (!day) day = take_next(c, take_day);
    return checked(take_next(c, dashed ? take_any_year : take_year), month, day);
}

static double take_numeric(cursor *c, unsigned conventions) {
    int year = take_year(c), first = year ? year : take_digits(c, 1, 2);
    char mark[] = {sp_peek(c->text, c->at), 0};
    if (!first || !*mark || !strchr("-/.", *mark)) return NAN;
    c->at++;
    if (year) {
        int month = take_digits(c, 1, 2);
        if (!month) month = take_month(c);
        if (!take(c, mark)) return conventions & SP_YEAR_MONTH ? checked(year, month, 0) : NAN;
        int day = take_digits(c, 1, 2);
        return day ? checked(year, month, day) : NAN;
    }
    int second = take_digits(c, 1, 2);
    if (!second || !take(c, mark)) return NAN;
    bool padded = c->at >= 6 && sp_digits_at(c->text, c->at - 6) == 2 && *mark == '.';
    year = *mark == '/' || padded ? take_any_year(c) : take_year(c); /* 10-2-11 is a record */
    if (!year) return NAN;
    bool day_first = first > 12 || (second <= 12 && (conventions & SP_DAY_FIRST || *mark == '.'));
    return day_first ? checked(year, second, first) : checked(year, first, second);
}

/* The time that follows a full date, as a fraction of the day. */
static double take_time(cursor *c) {
    cursor next = *c;
    take(&next, ",");
    if (!take(&next, " ") && !take(&next, "t")) return 0;
    int fields[3] = {0}, count = 0;
    do {
        size_t digits = sp_digits_at(next.text, next.at), end = next.at + digits;
        if (!digits || digits > 2) return 0;
        fields[count++] = take_digits(&next, 1, 2);
        next.at = end;
    } while (count < 3 && take(&next, ":"));
    if (count < 2 || fields[0] > 23 || fields[1] > 59 || fields[2] > 59) return 0;
    if (take(&next, " pm") || take(&next, "pm")) fields[0] = fields[0] % 12 + 12;
    else if (take(&next, " am") || take(&next, "am")) fields[0] %= 12;
    *c = next;
    return (fields[0] * 3600 + fields[1] * 60 + fields[2]) / 86400.0;
}

sp_date sp_scan_date(sp_string text, size_t at, unsigned conventions) {
    cursor c = {text, at};
    double date = take_numeric(&c, conventions);
    if (isnan(date)) {
        c.at = at;
        date = take_named(&c);
    }
    if (isnan(date)) {
        c.at = at;
        int year = take_year(&c);
        bool is_decimal = sp_peek(text, c.at) == '.' && sp_digits_at(text, c.at + 1);
        if (year < 1000 || year > 2200 || is_decimal) return (sp_date){NAN, at};
        date = sp_make_date(year, 0, 0);
    }
    if (sp_fields_of(date).day) date += take_time(&c);
    return (sp_date){date, c.at};
}

double sp_find_date(sp_string text, unsigned conventions) {
    double year = NAN;
    for (size_t at = 0; at < SP_MIN(text.size, 64); at++) {
        if (at && !strchr(" \n(", text.at[at - 1])) continue;
        sp_date date = sp_scan_date(text, at, conventions);
        if (isnan(date.value)) continue;
        sp_date_fields fields = sp_fields_of(date.value);
        bool is_whole = at == 0 && date.end == text.size; /* else a lone "may" is just a word */
        if (fields.month && (fields.year || fields.day || is_whole)) return date.value;
        if (!fields.month && isnan(year)) year = date.value;
    }
    return year;
}

double sp_compare_dates(double a, double b) {
    sp_date_fields x = sp_fields_of(a), y = sp_fields_of(b);
    bool years = x.year && y.year, months = x.month && y.month, days = x.day && y.day;
    if (years && x.year != y.year) return x.year - y.year;
    if (months && x.month != y.month) return x.month - y.month;
    if (days) return x.day - y.day;
    return years || months ? 0 : NAN;
}

void sp_append_date(sp_pool *pool, sp_bytes *out, double date) {
    sp_date_fields fields = sp_fields_of(date);
    sp_appendf(pool, out, fields.year ? "%04d" : "xxxx", fields.year);
    sp_appendf(pool, out, fields.month ? "-%02d" : "-xx", fields.month);
    sp_appendf(pool, out, fields.day ? "-%02d" : "-xx", fields.day);
}
