#include "floating/triggers.h"

void sp_triggers_count_nouns(sp_pool *pool, sp_triggers *triggers, const sp_sentence *question) {
    const sp_word *words = question->words.at;
    triggers->questions_counted++;
    for (uint32_t i = 0; i < question->words.count; i++) {
        uint32_t first = 0;
        while (words[first].lemma != words[i].lemma) first++;
        if (words[i].word_class != SP_NOUN || first < i) continue;
        SP_RESERVE(pool, triggers->nouns, (size_t)triggers->nouns.count + 1);
        SP_RESERVE(pool, triggers->noun_counts, (size_t)triggers->nouns.count + 1);
        uint32_t id =
            sp_map_intern(pool, &triggers->noun_ids, words[i].lemma, triggers->nouns.count);
        if (id == triggers->nouns.count) {
            SP_PUSH(pool, triggers->nouns, words[i].lemma);
            SP_PUSH(pool, triggers->noun_counts, 0);
        }
        triggers->noun_counts.at[id]++;
    }
}

void sp_triggers_choose_nouns(sp_pool *pool, sp_triggers *triggers) {
    for (uint32_t id = 0; id < triggers->nouns.count; id++)
        if (50 * (uint64_t)triggers->noun_counts.at[id] >= triggers->questions_counted)
            SP_PUSH(pool, triggers->frequent_nouns, triggers->nouns.at[id]);
}

static bool is_kept(const sp_triggers *triggers, sp_word word) {
    if (word.word_class != SP_NOUN)
        return word.word_class != SP_DETERMINER && word.word_class != SP_PUNCTUATION;
    for (uint32_t i = 0; i < triggers->frequent_nouns.count; i++)
        if (triggers->frequent_nouns.at[i] == word.lemma) return true;
    return false;
}

sp_sequence sp_trigger_sequence(const sp_triggers *triggers, const sp_sentence *question,
                                const uint64_t *masked, uint16_t buffer[SP_MAX_SEQUENCE]) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < question->words.count && count < SP_MAX_SEQUENCE; i++) {
        sp_word word = question->words.at[i];
        if (masked && masked[i] != word.lemma) {
            if (!i || masked[i - 1] != masked[i]) buffer[count++] = (uint16_t)masked[i];
        } else if (is_kept(triggers, word))
            buffer[count++] = word.word_class == SP_NUMERAL ? 0 : (uint16_t)word.lemma;
    }
    return (sp_sequence){buffer, count};
}

static uint32_t place_of(const sp_triggers *triggers, uint32_t example) {
    return example < triggers->solved_as.count ? triggers->solved_as.at[example] - 1 : SP_NONE;
}

static void count_use(sp_pool *pool, sp_triggers *triggers, uint32_t macro) {
    while (triggers->frequencies.count <= macro) SP_PUSH(pool, triggers->frequencies, 0);
    triggers->frequencies.at[macro]++;
}

void sp_triggers_associate(sp_pool *pool, sp_triggers *triggers, uint32_t example,
                           sp_sequence sequence, uint32_t macro) {
    SP_RESERVE(pool, triggers->macros,
               (size_t)triggers->macros.count + 1); /* also ends any borrowing */
    count_use(pool, triggers, macro);
    if (place_of(triggers, example) != SP_NONE) {
        triggers->frequencies.at[triggers->macros.at[place_of(triggers, example)]]--;
        triggers->macros.at[place_of(triggers, example)] = macro;
        return;
    }
    SP_RESERVE(pool, triggers->solved_as, (size_t)SP_MAX(example, triggers->solved_as.count) + 1);
    SP_RESERVE(pool, triggers->symbols, (size_t)triggers->symbols.count + sequence.count);
    SP_RESERVE(pool, triggers->ends, (size_t)triggers->ends.count + 1);
    sp_neighbors_add(pool, &triggers->index, sequence, triggers->macros.count);
    for (uint32_t i = 0; i < sequence.count; i++) SP_PUSH(pool, triggers->symbols, sequence.at[i]);
    SP_PUSH(pool, triggers->ends, triggers->symbols.count);
    SP_PUSH(pool, triggers->macros, macro);
    while (triggers->solved_as.count <= example) SP_PUSH(pool, triggers->solved_as, 0);
    triggers->solved_as.at[example] = triggers->macros.count;
}

sp_ids sp_trigger_macros(sp_arena *arena, const sp_triggers *triggers, sp_sequence sequence,
                         uint32_t most, uint32_t example, uint32_t macro_count,
                         uint32_t *least_distance) {
    bool *is_chosen = SP_TAKE_ZEROED(arena, bool, macro_count);
    uint32_t itself = place_of(triggers, example);
    most += itself != SP_NONE;
    sp_neighbor *nearest = SP_TAKE(arena, sp_neighbor, most);
    sp_ids macros = {SP_TAKE(arena, uint32_t, most), 0, 0};
    uint32_t count = sp_neighbors_find(&triggers->index, sequence, most, sp_widest_simd(), nearest);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t macro = triggers->macros.at[nearest[i].id];
        if (nearest[i].id == itself || is_chosen[macro]) continue;
        if (!macros.count) *least_distance = nearest[i].distance;
        is_chosen[macros.at[macros.count++] = macro] = true;
    }
    return macros;
}

void sp_triggers_transfer(sp_archive *archive, sp_triggers *triggers, uint32_t macro_count,
                          bool as_checkpoint) {
    SP_TRANSFER(archive, "frequent nouns", triggers->frequent_nouns);
    SP_TRANSFER(archive, "solved questions", triggers->symbols);
    SP_TRANSFER(archive, "solved question ends", triggers->ends);
    SP_TRANSFER(archive, "solved question macros", triggers->macros);
    if (as_checkpoint) SP_TRANSFER(archive, "solved examples", triggers->solved_as);
    if (archive->out) return;
    sp_archive_check_ends(archive, triggers->ends, triggers->macros.count, triggers->symbols.count,
                          "solved questions");
    sp_archive_check_ids(archive, triggers->macros, macro_count, "solved questions");
    sp_archive_check_ids(archive, triggers->solved_as, (size_t)triggers->macros.count + 1,
                         "solved examples");
    for (uint32_t id = 0, start = 0; id < triggers->ends.count; start = triggers->ends.at[id++]) {
        sp_sequence sequence = {triggers->symbols.at + start, triggers->ends.at[id] - start};
        sp_archive_require(archive, sequence.count <= SP_MAX_SEQUENCE,
                           "a solved question is too long");
        sp_neighbors_add(archive->pool, &triggers->index, sequence, id);
        count_use(archive->pool, triggers, triggers->macros.at[id]);
    }
}
