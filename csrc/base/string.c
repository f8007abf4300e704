#include "base/string.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

sp_string sp_split(sp_string *rest, char separator) {
    size_t end = 0;
    while (end < rest->size && rest->at[end] != separator) end++;
    sp_string head = {rest->at, end};
    if (rest->size) *rest = sp_slice(*rest, SP_MIN(end + 1, rest->size), rest->size);
    return head;
}

static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

sp_string sp_trim(sp_string text) {
    while (text.size && is_blank(text.at[0])) text.at++, text.size--;
    while (text.size && is_blank(text.at[text.size - 1])) text.size--;
    return text;
}

bool sp_has_part(sp_string text, sp_string part) {
    for (size_t at = 0; part.size && at + part.size <= text.size; at++)
        if (text.at[at] == part.at[0] && !memcmp(text.at + at, part.at, part.size)) return true;
    return false;
}

const char *sp_find_word(const char *list, sp_string word) {
    char needle[32] = " ";
    if (!word.size || word.size > sizeof needle - 3) return NULL;
    memcpy(needle + 1, word.at, word.size);
    needle[word.size + 1] = ' ';
    return strlen(needle) == word.size + 2 ? strstr(list, needle) : NULL;
}

int sp_word_index(const char *list, sp_string word) {
    const char *found = sp_find_word(list, word);
    if (!found) return -1;
    int index = 0;
    for (; list < found; list++) index += *list == ' ';
    return index;
}

void sp_append(sp_pool *pool, sp_bytes *out, sp_string text) {
    SP_RESERVE(pool, *out, out->count + text.size + 1);
    if (text.size) memcpy(out->at + out->count, text.at, text.size);
    out->count += (uint32_t)text.size;
}

void sp_appendf(sp_pool *pool, sp_bytes *out, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sp_append(pool, out, (sp_string){text, strlen(text)});
}

void sp_append_number(sp_pool *pool, sp_bytes *out, double number) {
    char text[40];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        char *comma = strchr(text, ',');
        if (comma) *comma = '.';
        if (sp_to_number((sp_string){text, strlen(text)}) == number) break;
    }
    sp_append(pool, out, (sp_string){text, strlen(text)});
}

double sp_to_number(sp_string text) {
    char digits[64];
    size_t at = sp_peek(text, 0) == '-', count = 0;
    int exponent = 0;
    bool negative = at, fraction = false, any = false;
    double whole = 0;
    for (; sp_is_digit(sp_peek(text, at)) || (sp_peek(text, at) == '.' && !fraction); at++) {
        if (text.at[at] == '.') {
            fraction = true;
            continue;
        }
        any = true;
        if (count < 40) {
            if (count || text.at[at] != '0') digits[count++] = text.at[at];
            whole = whole * 10 + (text.at[at] - '0');
            exponent -= fraction;
        } else {
            exponent += !fraction;
        }
    }
    if (any && sp_peek(text, at) == 'e') {
        int sign = sp_peek(text, ++at) == '-' ? -1 : 1, power = 0;
        at += sign < 0 || sp_peek(text, at) == '+';
        any = sp_is_digit(sp_peek(text, at));
        for (; sp_is_digit(sp_peek(text, at)) && power < 10000; at++)
            power = power * 10 + (text.at[at] - '0');
        exponent += sign * power;
    }
    if (!any || at != text.size) return NAN;
    if (count <= 15 && exponent <= 0 && exponent >= -22) { /* both are exact, so one rounding */
        double divisor = 1;
        while (exponent++) divisor *= 10;
        whole /= divisor;
    } else if (count) { /* with no decimal mark, the locale cannot matter to strtod */
        snprintf(digits + count, sizeof digits - count, "e%d", exponent);
        whole = strtod(digits, NULL);
    }
    return isfinite(whole) ? (negative ? -whole : whole) : NAN;
}

uint32_t sp_strings_add(sp_pool *pool, sp_strings *strings, sp_string text) {
    SP_RESERVE(pool, strings->ends, (size_t)strings->ends.count + 1);
    sp_append(pool, &strings->bytes, text);
    strings->ends.at[strings->ends.count] = strings->bytes.count;
    return strings->ends.count++;
}
