/* Numbers in folded text. */
#pragma once

#include "base/string.h"

/* Conventions that one value cannot reveal, and that a table therefore settles for each column. */
typedef enum {
    SP_DECIMAL_COMMA = 1, /* 1.200,50 */
    SP_SPACED_GROUPS = 2, /* 1 200 */
    SP_ACCOUNTING = 4,    /* (300) is negative */
    SP_DAY_FIRST = 8,     /* 01/02/2024 is in February */
    SP_YEAR_MONTH = 16,   /* 2011-12 is a month, not a season */
} sp_convention;

typedef struct {
    double value;   /* NAN if there is none */
    double written; /* before any "million" or "k" */
    size_t start, end;
    bool is_ordinal;
} sp_number;

/* The number whose digits start at `at`, with its sign, ordinal ending and magnitude. */
sp_number sp_scan_number(sp_string text, size_t at, unsigned conventions);
/* The first number in digits from `at` on. */
sp_number sp_find_number(sp_string text, size_t at, unsigned conventions);
/* The number spelled out at `at`: "twenty-one", "two hundred", "third". */
sp_number sp_scan_number_words(sp_string text, size_t at);
bool sp_is_number_word(sp_string word);

/* The letters that start at `at`. */
sp_string sp_letters_at(sp_string text, size_t at);
/* How many digits start at `at`. */
size_t sp_digits_at(sp_string text, size_t at);
