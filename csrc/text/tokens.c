#include "text/tokens.h"

static bool between_digits(sp_string text, size_t at) {
    return at && sp_is_digit(text.at[at - 1]) && sp_is_digit(sp_peek(text, at + 1));
}

static size_t word_end(sp_string text, size_t at) {
    while (at < text.size) {
        size_t next = at;
        bool inside_number = (text.at[at] == '.' || text.at[at] == ',') && between_digits(text, at);
        if (sp_glyph_of(sp_decode(text, &next)) != SP_LETTER && !inside_number) break;
        at = next;
    }
    return at;
}

static void append_key(sp_bytes *key, sp_string word) {
    char *out = key->at + key->count;
    bool was_ies = false;
    if (word.size > 3 && word.at[word.size - 1] == 's' && sp_is_letter(word.at[word.size - 2]) &&
        !sp_ends_with(word, "ss")) {
        was_ies = word.size > 4 && sp_ends_with(word, "ies");
        bool was_es = sp_ends_with(word, "sses") || sp_ends_with(word, "xes") ||
                      sp_ends_with(word, "ches") || sp_ends_with(word, "shes");
        word.size -= was_ies ? 3 : was_es ? 2 : 1;
    } else if (word.size > 3 && sp_ends_with(word, "ie")) { /* so that "movie" meets "movies" */
        was_ies = true;
        word.size -= 2;
    }
    for (size_t i = 0; i < word.size; i++)
        if (word.at[i] != ',') *out++ = word.at[i];
    if (was_ies) *out++ = 'y';
    key->count = (uint32_t)(out - key->at);
}

static bool is_possessive(sp_string text, size_t at) {
    return at && text.at[at] == '\'' && text.at[at - 1] != ' ' && sp_peek(text, at + 1) == 's' &&
           word_end(text, at + 1) == at + 2;
}

void sp_tokenize(sp_pool *pool, sp_string text, sp_tokens *out) {
    sp_bytes *key = &out->key;
    out->text = text;
    out->tokens.count = key->count = 0;
    SP_RESERVE(pool, *key, 2 * text.size + 1);
    for (size_t at = 0, end; at < text.size; at = end) {
        end = at;
        sp_glyph glyph = sp_glyph_of(sp_decode(text, &end));
        if (text.at[at] == ' ' || text.at[at] == '\n') continue;
        if (glyph == SP_LETTER) end = word_end(text, at);
        else if (is_possessive(text, at)) end++;

        if (sp_is_digit(text.at[at]) && key->count && sp_is_digit(key->at[key->count - 1]))
            key->at[key->count++] = '-';
        uint32_t key_start = key->count;
        if (glyph != SP_SYMBOL) append_key(key, sp_slice(text, at, end));
        SP_PUSH(pool, out->tokens, (sp_token){(uint32_t)at, (uint32_t)end, key_start, key->count});
    }
}

static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

sp_string sp_identifier_words(sp_pool *pool, sp_string identifier, sp_bytes *buffer) {
    buffer->count = 0;
    SP_RESERVE(pool, *buffer, 2 * identifier.size + 1);
    for (size_t i = 0; i < identifier.size; i++) {
        char c = identifier.at[i];
        if (i > 1 && is_capital(c) && sp_is_letter(identifier.at[i - 1]))
            buffer->at[buffer->count++] = ' ';
        buffer->at[buffer->count++] = c == '_' ? ' ' : c;
    }
    return sp_view(*buffer);
}

bool sp_is_capitalized(sp_string text, sp_string word) {
    for (size_t at = 1; sp_is_letter(word.at[0]) && at + word.size <= text.size; at++) {
        size_t same = text.at[at] == word.at[0] - 32;
        while (same && same < word.size && (text.at[at + same] | 32) == word.at[same]) same++;
        if (same == word.size) return true;
    }
    return false;
}
