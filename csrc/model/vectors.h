/* Static word vectors, by which a question's word can stand for a column that it does not name. */
#pragma once

#include "base/archive.h"
#include "text/sentence.h"

enum { SP_DIMENSIONS = 96 };

/* Of length 127, or all zeros for none. */
typedef struct {
    int8_t at[SP_DIMENSIONS];
} sp_vector;

typedef struct {
    sp_ids spellings; /* sorted */
    SP_VECTOR(sp_vector) vectors;
} sp_word_vectors;

void sp_vectors_transfer(sp_archive *archive, sp_word_vectors *vectors);

/* NULL for an unknown word. */
const sp_vector *sp_vector_of(const sp_word_vectors *vectors, sp_word word);
/* The direction of the content words among these. */
sp_vector sp_mean_vector(const sp_word_vectors *vectors, const sp_word *words, uint32_t count);

/* The cosine, in hundredths. */
static inline int sp_similarity(const sp_vector *a, const sp_vector *b) {
    int dot = 0;
    for (int i = 0; i < SP_DIMENSIONS; i++) dot += a->at[i] * b->at[i];
    return dot / 161;
}
