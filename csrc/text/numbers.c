#include "text/numbers.h"

#include <math.h>

static const char CARDINALS[] =
    " zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty "
    "ninety ";
static const char ORDINALS[] =
    " zeroth first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
    "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth "
    "thirtieth fortieth fiftieth sixtieth seventieth eightieth ninetieth ";
static const char MAGNITUDES[] = " hundred thousand million billion trillion ";
static const double MAGNITUDE_VALUES[] = {1e2, 1e3, 1e6, 1e9, 1e12};

sp_string sp_letters_at(sp_string text, size_t at) {
    size_t end = at = SP_MIN(at, text.size);
    while (sp_is_letter(sp_peek(text, end))) end++;
    return sp_slice(text, at, end);
}

size_t sp_digits_at(sp_string text, size_t at) {
    size_t end = at;
    while (sp_is_digit(sp_peek(text, end))) end++;
    return end - at;
}

/* Whether the mark at `at` parts groups of digits: 1,200 or, as in India, 1,20,000. */
static bool is_group_mark(sp_string text, size_t at, unsigned conventions) {
    char mark = sp_peek(text, at);
    if (mark != (conventions & SP_DECIMAL_COMMA ? '.' : ',') && mark != '\'' &&
        !(mark == ' ' && conventions & SP_SPACED_GROUPS))
        return false;
    for (int pairs = 0; pairs < 8 && mark == ',' && sp_digits_at(text, at + 1) == 2; pairs++)
        if (sp_peek(text, at += 3) != ',') return false;
    return sp_digits_at(text, at + 1) == 3;
}

/* Where a currency sign that ends at `at` starts; `at` if there is none. */
static size_t before_currency(sp_string text, size_t at) {
    static const char *const signs[] = {"$", "€", "£", "¥", "₹"};
    sp_string before = sp_slice(text, 0, at - (at && text.at[at - 1] == ' '));
    for (size_t i = 0; before.size && i < SP_COUNT_OF(signs); i++)
        if (sp_ends_with(before, signs[i])) return before.size - strlen(signs[i]);
    return at;
}

/* A dash is a minus sign unless it joins two things, as in "3-1" or "a-17". */
static bool has_minus(sp_string text, size_t at) {
    if (!at || text.at[at - 1] != '-') return false;
    at = before_currency(text, at - 1);
    return !at || strchr(" \n(=<>", text.at[at - 1]);
}

static void scan_suffix(sp_string text, sp_number *number, bool is_money) {
    size_t at = number->end + (sp_peek(text, number->end) == ' ');
    bool attached = at == number->end;
    sp_string word = sp_letters_at(text, at);
    if (!word.size) return;
    int magnitude = sp_word_index(MAGNITUDES, word);
    if (attached && sp_is(word, "k")) magnitude = 1;
    if (is_money && sp_is(word, "m")) magnitude = 2;
    if (sp_is(word, "bn") || (is_money && sp_is(word, "b"))) magnitude = 3;
    number->is_ordinal = attached && sp_find_word(" st nd rd th ", word);
    if (magnitude >= 0) {
        double scaled = number->value * MAGNITUDE_VALUES[magnitude];
        number->value = fabs(scaled - round(scaled)) < 1e-3 ? round(scaled) : scaled;
    }
    if (magnitude >= 0 || number->is_ordinal) number->end = at + word.size;
}

static size_t exponent_size(sp_string text, size_t at) {
    if (sp_peek(text, at) != 'e') return 0;
    size_t sign = sp_peek(text, at + 1) == '-' || sp_peek(text, at + 1) == '+';
    size_t digits = sp_digits_at(text, at + 1 + sign), size = 1 + sign + digits;
    return digits && digits < 4 && !sp_is_letter(sp_peek(text, at + size)) ? size : 0;
}

sp_number sp_scan_number(sp_string text, size_t at, unsigned conventions) {
    sp_number number = {.value = NAN, .written = NAN, .start = at, .end = at};
    char plain[80], decimal = conventions & SP_DECIMAL_COMMA ? ',' : '.';
    size_t size = 0, run = sp_digits_at(text, at);
    if (!run) return number;
    bool in_fraction =
        at && text.at[at - 1] == decimal && (at == 1 || strchr(" -$", text.at[at - 2]));
    if (in_fraction) plain[size++] = '.', number.start--;
    for (bool grouped = run <= 3 && text.at[at] != '0';; run = sp_digits_at(text, ++at)) {
        number.end = at + run;
        if (size + run > 64) return number;
        memcpy(plain + size, text.at + at, run);
        size += run, at += run;
        if (in_fraction) break;
        if (grouped && is_group_mark(text, at, conventions)) continue;
        if (sp_peek(text, at) != decimal || !sp_digits_at(text, at + 1)) break;
        plain[size++] = '.';
        in_fraction = true;
    }
    size_t exponent = exponent_size(text, at);
    memcpy(plain + size, text.at + at, exponent);
    number.end += exponent;
    number.value = sp_to_number((sp_string){plain, size + exponent});

    size_t sign = before_currency(text, number.start);
    bool is_money = sign != number.start;
    bool bracketed = conventions & SP_ACCOUNTING && sp_ends_with(text, ")") &&
                     memchr(text.at, '(', number.start);
    if (has_minus(text, number.start) || (is_money && has_minus(text, sign)) || bracketed)
        number.value = 0 - number.value;
    number.written = number.value;
    scan_suffix(text, &number, is_money);
    if (isinf(number.value)) number.value = NAN;
    return number;
}

sp_number sp_find_number(sp_string text, size_t at, unsigned conventions) {
    while (at < text.size && !sp_is_digit(text.at[at])) at++;
    return sp_scan_number(text, at, conventions);
}

bool sp_is_number_word(sp_string word) {
    return sp_find_word(CARDINALS, word) || sp_find_word(ORDINALS, word) ||
           sp_find_word(MAGNITUDES, word);
}

sp_number sp_scan_number_words(sp_string text, size_t at) {
    sp_number number = {.value = NAN, .start = at, .end = at};
    double total = 0, group = 0, room = 100; /* the next word must be worth less than `room` */
    for (int words = 0; !number.is_ordinal && words < 16; words++) {
        sp_string word = sp_letters_at(text, at);
        int ordinal = sp_word_index(ORDINALS, word), magnitude = sp_word_index(MAGNITUDES, word);
        int index = ordinal >= 0 ? ordinal : sp_word_index(CARDINALS, word);
        double worth = index <= 20 ? index : (index - 18) * 10;
        if (magnitude >= 0) {
            group = (words ? group : 1) * MAGNITUDE_VALUES[magnitude];
            if (magnitude) total += group, group = 0;
            room = 100;
        } else if (index >= 0 && worth < room) {
            group += worth;
            room = worth >= 20 ? 10 : 0;
            number.is_ordinal = ordinal >= 0;
        } else if (!(sp_is(word, "and") && words && room == 100)) {
            break;
        }
        at += word.size;
        if (index >= 0 || magnitude >= 0) number.value = total + group, number.end = at;
        if (sp_peek(text, at) != ' ' && sp_peek(text, at) != '-') break;
        at++;
    }
    number.written = number.value;
    return number;
}
