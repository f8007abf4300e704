/* Slices of text, buffers to write it into, and lists of it. */
#pragma once

#include "base/hash.h"

typedef struct {
    const char *at;
    size_t size;
} sp_string;

#define SP_STRING(literal) ((sp_string){literal, sizeof(literal) - 1})
#define SP_SHOW(string) (int)SP_MIN((string).size, 80), (string).at /* for "%.*s" */

static inline sp_string sp_view(sp_bytes bytes) { return (sp_string){bytes.at, bytes.count}; }
static inline sp_string sp_slice(sp_string text, size_t start, size_t end) {
    return (sp_string){text.at + start, end - start};
}
static inline uint64_t sp_hash(sp_string text) { return sp_hash_bytes(text.at, text.size); }
static inline bool sp_equal(sp_string a, sp_string b) {
    return a.size == b.size && (!a.size || !memcmp(a.at, b.at, a.size));
}
static inline bool sp_is(sp_string text, const char *word) {
    return sp_equal(text, (sp_string){word, strlen(word)});
}
static inline bool sp_starts_with(sp_string text, const char *prefix) {
    size_t size = strlen(prefix);
    return text.size >= size && !memcmp(text.at, prefix, size);
}
static inline bool sp_ends_with(sp_string text, const char *suffix) {
    size_t size = strlen(suffix);
    return text.size >= size && !memcmp(text.at + text.size - size, suffix, size);
}
/* The byte at `index`, or 0 outside the text. */
static inline char sp_peek(sp_string text, size_t index) {
    return index < text.size ? text.at[index] : 0;
}
static inline bool sp_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool sp_is_letter(char c) { return c >= 'a' && c <= 'z'; }

/* Removes and returns what stands before the first `separator`. */
sp_string sp_split(sp_string *rest, char separator);
sp_string sp_trim(sp_string text);
bool sp_has_part(sp_string text, sp_string part);
/* The place of `word` in `list`, which has a space before and after each word; -1 if absent. */
int sp_word_index(const char *list, sp_string word);
const char *sp_find_word(const char *list, sp_string word);

void sp_append(sp_pool *pool, sp_bytes *out, sp_string text);
void sp_appendf(sp_pool *pool, sp_bytes *out, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* The shortest digits that read back as `number`, whatever the process's locale. */
void sp_append_number(sp_pool *pool, sp_bytes *out, double number);
/* Reads all of `text` as a plain decimal with an optional exponent; NAN if it is not one. */
double sp_to_number(sp_string text);

/* Strings numbered in order of arrival. */
typedef struct {
    sp_bytes bytes;
    sp_ids ends;
} sp_strings;

static inline sp_string sp_string_at(const sp_strings *strings, uint32_t id) {
    uint32_t start = id ? strings->ends.at[id - 1] : 0;
    return (sp_string){strings->bytes.at + start, strings->ends.at[id] - start};
}
uint32_t sp_strings_add(sp_pool *pool, sp_strings *strings, sp_string text);
