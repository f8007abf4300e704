/* Tokens, and the key under which a run of them is matched. */
#pragma once

#include "text/fold.h"

typedef struct {
    uint32_t start, end;         /* in the folded text */
    uint32_t key_start, key_end; /* in the key; equal for punctuation */
} sp_token;

/* A text cut into words, numbers and single marks of punctuation.

   Its key is its words in the singular, run together, so that "A-League's" and "a leagues" meet.
   Digits stay apart: "1-0" is not "10", nor "1.5" "15". */
typedef struct {
    sp_string text; /* borrowed */
    SP_VECTOR(sp_token) tokens;
    sp_bytes key;
} sp_tokens;

void sp_tokenize(sp_pool *pool, sp_string folded, sp_tokens *out);

static inline bool sp_is_word(sp_token token) { return token.key_end > token.key_start; }

static inline sp_string sp_token_text(const sp_tokens *tokens, uint32_t index) {
    return sp_slice(tokens->text, tokens->tokens.at[index].start, tokens->tokens.at[index].end);
}

static inline sp_string sp_span_key(const sp_tokens *tokens, uint32_t start, uint32_t end) {
    return sp_slice(sp_view(tokens->key), tokens->tokens.at[start].key_start,
                    tokens->tokens.at[end - 1].key_end);
}

/* Rewrites an identifier such as `unitPrice` or `unit_price` as words. */
sp_string sp_identifier_words(sp_pool *pool, sp_string identifier, sp_bytes *buffer);

/* Whether `text`, as typed, has this folded word with a capital, anywhere but at its very start. */
bool sp_is_capitalized(sp_string text, sp_string word);

/* A bit for each token of a span; those past the 64th share the last. */
static inline uint64_t sp_span_bits(uint32_t start, uint32_t end) {
    return (end >= 64 ? ~(uint64_t)0 : SP_BIT(end) - 1) & ~(SP_BIT(SP_MIN(start, 63)) - 1);
}
