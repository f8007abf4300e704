/* A question or a name as English words: lemmas and coarse classes, from word lists and endings. */
#pragma once

#include "text/tokens.h"

enum { SP_MAX_TOKENS = 256, SP_MAX_QUESTION_BYTES = 1 << 14, SP_MAX_LEMMA = 32 };

/* Features hash these values, so new classes go at the end. */
typedef enum {
    SP_NOUN,
    SP_VERB,
    SP_ADJECTIVE,
    SP_COMPARATIVE,
    SP_SUPERLATIVE,
    SP_ADVERB,
    SP_NUMERAL,
    SP_DETERMINER,
    SP_QUESTION_WORD,
    SP_PREPOSITION,
    SP_AUXILIARY,
    SP_PRONOUN,
    SP_CONJUNCTION,
    SP_PUNCTUATION,
} sp_word_class;

/* Graph files hold these as they are. */
typedef struct {
    uint64_t lemma;      /* its hash */
    uint64_t letters;    /* its first eight bytes, the first one lowest */
    uint32_t spelling;   /* a hash of the word itself */
    uint16_t word_class; /* an sp_word_class */
    uint16_t is_filler;  /* a, an, the, be, of, in, on, do, or punctuation */
} sp_word;

typedef struct {
    sp_bytes folded;
    sp_tokens tokens;
    SP_VECTOR(sp_word) words; /* one for each token */
} sp_sentence;

/* Reads a name. Tokens past SP_MAX_TOKENS are dropped. */
void sp_read_sentence(sp_pool *pool, sp_string text, sp_sentence *out);
/* Reads a question, and refuses an empty or overlong one. */
void sp_read_question(sp_pool *pool, sp_string text, sp_sentence *out);

/* The same, but only as far as its tokens, for a language that may not be English. */
void sp_tokenize_question(sp_pool *pool, sp_string text, sp_sentence *out);

/* What the inflections of a word share. It need not be a word: "score" and "scored" give "scor". */
sp_string sp_lemma(sp_string word, char buffer[SP_MAX_LEMMA]);

static inline bool sp_is_content(sp_word word) { return word.word_class <= SP_NUMERAL; }

/* Whether two words look derived from one: "attend" and "attendance". */
static inline bool sp_are_akin(sp_word a, sp_word b) {
    if (a.letters == b.letters) return a.word_class != SP_NUMERAL;
    int shared = __builtin_ctzll(a.letters ^ b.letters) / 8;
    bool one_ends = !(a.letters >> 8 * shared) || !(b.letters >> 8 * shared);
    return shared >= (one_ends ? 3 : 5) && a.word_class < SP_NUMERAL && b.word_class < SP_NUMERAL;
}

/* Shared by most words that are akin: their first five letters. */
static inline uint32_t sp_stem_key(sp_word word) { return (uint32_t)sp_mix(word.letters << 24, 0); }

#define SP_LEMMA(literal) sp_hash(SP_STRING(literal))
