/* Dates in folded text.

   A date is the double yyyymmdd, with 0 for an unknown field and the time of day as its fraction,
   so that dates sort as numbers do. */
#pragma once

#include "text/numbers.h"

typedef struct {
    double value; /* NAN if there is none */
    size_t end;
} sp_date;

typedef struct {
    int year, month, day;
} sp_date_fields;

static inline double sp_make_date(int year, int month, int day) {
    return year * 10000.0 + month * 100 + day;
}

static inline sp_date_fields sp_fields_of(double date) {
    int packed = (int)date;
    return (sp_date_fields){packed / 10000, packed / 100 % 100, packed % 100};
}

/* The date that starts at `at`. A lone year or month is one. */
sp_date sp_scan_date(sp_string text, size_t at, unsigned conventions);
/* The date that a cell stands for, or NAN. */
double sp_find_date(sp_string text, unsigned conventions);
/* Orders two dates by the fields that both know; NAN if they share none. */
double sp_compare_dates(double a, double b);
/* As 2023-03-xx. */
void sp_append_date(sp_pool *pool, sp_bytes *out, double date);

/* Whether `date` has every field that `period` knows: 6 March 1999 is within March. */
static inline bool sp_date_is_within(double date, double period) {
    sp_date_fields d = sp_fields_of(date), p = sp_fields_of(period);
    return (!p.year || p.year == d.year) && (!p.month || p.month == d.month) &&
           (!p.day || p.day == d.day);
}
