#include "model/vectors.h"

#include <math.h>

void sp_vectors_transfer(sp_archive *archive, sp_word_vectors *vectors) {
    SP_TRANSFER(archive, "vector words", vectors->spellings);
    SP_TRANSFER(archive, "vectors", vectors->vectors);
    sp_archive_require(archive, vectors->spellings.count == vectors->vectors.count, "vectors");
}

/* Hashes are spread evenly, so a word lies near its hash's share of the way through them. */
const sp_vector *sp_vector_of(const sp_word_vectors *vectors, sp_word word) {
    const uint32_t *spellings = vectors->spellings.at;
    uint32_t count = vectors->spellings.count, at = sp_reduce(word.spelling, count);
    if (!count) return NULL;
    for (uint32_t step = 32; step; step /= 4) {
        while (at + step < count && spellings[at + step] <= word.spelling) at += step;
        while (at >= step && spellings[at - step] >= word.spelling) at -= step;
        if (step == 2) step = 4;
    }
    return spellings[at] == word.spelling ? &vectors->vectors.at[at] : NULL;
}

sp_vector sp_mean_vector(const sp_word_vectors *vectors, const sp_word *words, uint32_t count) {
    int sum[SP_DIMENSIONS] = {0}, square = 0;
    sp_vector mean = {{0}};
    for (uint32_t i = 0; i < count; i++) {
        const sp_vector *own =
            words[i].word_class < SP_NUMERAL ? sp_vector_of(vectors, words[i]) : NULL;
        for (int d = 0; own && d < SP_DIMENSIONS; d++) sum[d] += own->at[d];
    }
    for (int d = 0; d < SP_DIMENSIONS; d++) square += sum[d] * sum[d];
    float scale = square ? 127 / sqrtf((float)square) : 0;
    for (int d = 0; d < SP_DIMENSIONS; d++) mean.at[d] = (int8_t)((float)sum[d] * scale);
    return mean;
}
