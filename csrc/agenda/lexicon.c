#include "agenda/lexicon.h"

#include <stdlib.h>

enum { MOST_FOR_A_WORD = 4 };
static const float LEAST_STRENGTH = 0.25f;

void sp_lexicon_count(sp_pool *pool, sp_lexicon *lexicon, uint64_t lemma, uint64_t binary) {
    SP_RESERVE(pool, lexicon->counts, (size_t)lexicon->counts.count + 1);
    uint32_t place =
        sp_map_intern(pool, &lexicon->places, sp_mix(lemma, binary), lexicon->counts.count);
    if (place == lexicon->counts.count)
        SP_PUSH(pool, lexicon->counts, (sp_alignment){lemma, binary});
    lexicon->counts.at[place].count++;
}

static uint32_t count_of(const sp_lexicon *lexicon, uint64_t lemma, uint64_t binary) {
    uint32_t place = sp_map_get(&lexicon->places, sp_mix(lemma, binary));
    return place == SP_NONE ? 0 : lexicon->counts.at[place].count;
}

static int in_order(const void *left, const void *right) {
    const sp_alignment *a = left, *b = right;
    if (a->lemma != b->lemma) return a->lemma < b->lemma ? -1 : 1;
    if (a->strength != b->strength) return a->strength > b->strength ? -1 : 1;
    return (a->binary > b->binary) - (a->binary < b->binary);
}

void sp_lexicon_rebuild(sp_pool *pool, sp_lexicon *lexicon) {
    sp_alignments strong = {0};
    SP_RESERVE(pool, strong, 1u);
    for (uint32_t i = 0; i < lexicon->counts.count; i++) {
        sp_alignment pair = lexicon->counts.at[i];
        if (!pair.lemma || !pair.binary || pair.count < 2) continue;
        pair.strength =
            2.0f * (float)pair.count /
            (float)(count_of(lexicon, pair.lemma, 0) + count_of(lexicon, 0, pair.binary));
        if (pair.strength >= LEAST_STRENGTH) SP_PUSH(pool, strong, pair);
    }
    qsort(strong.at, strong.count, sizeof *strong.at, in_order);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < strong.count; i++)
        if (kept < MOST_FOR_A_WORD || strong.at[kept - MOST_FOR_A_WORD].lemma != strong.at[i].lemma)
            strong.at[kept++] = strong.at[i];
    strong.count = kept;
    SP_DISCARD(pool, lexicon->entries);
    lexicon->entries = strong;
    lexicon->counts.count = 0;
    sp_map_clear(&lexicon->places);
}

sp_alignments sp_lexicon_entries(const sp_lexicon *lexicon, uint64_t lemma) {
    uint32_t start = 0, end;
    for (uint32_t count = lexicon->entries.count, half; count; count = half) {
        half = count / 2;
        start += lexicon->entries.at[start + half].lemma < lemma ? count - half : 0;
    }
    for (end = start; end < lexicon->entries.count && lexicon->entries.at[end].lemma == lemma;)
        end++;
    return (sp_alignments){end > start ? lexicon->entries.at + start : NULL, end - start, 0};
}
