/* The part of the lexicon that comes from the training pairs: the binaries that each word has
   stood for in forms that gave the right answer. The other part is the graph's own names. */
#pragma once

#include "base/archive.h"
#include "base/map.h"

typedef struct {
    uint64_t lemma, binary; /* the binary by its name, so that any version of the graph will do */
    float strength;         /* their Dice coefficient */
    uint32_t count;
} sp_alignment;

typedef SP_VECTOR(sp_alignment) sp_alignments;

typedef struct {
    sp_alignments entries; /* sorted by lemma, strongest first */

    /* Counts since the lexicon was last rebuilt. A lemma or binary alone has 0 for the other. */
    sp_alignments counts;
    sp_map places;
} sp_lexicon;

void sp_lexicon_count(sp_pool *pool, sp_lexicon *lexicon, uint64_t lemma, uint64_t binary);
/* Replaces the entries by the strongest pairs counted, and starts counting afresh. */
void sp_lexicon_rebuild(sp_pool *pool, sp_lexicon *lexicon);
/* Borrowed. */
sp_alignments sp_lexicon_entries(const sp_lexicon *lexicon, uint64_t lemma);
