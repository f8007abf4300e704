/* Holistic triggering (Zhang, Pasupat and Liang 2017, section 3.4): a question is parsed with the
   macros of the training questions nearest to it. */
#pragma once

#include "base/archive.h"
#include "base/map.h"
#include "floating/neighbors.h"
#include "text/sentence.h"

enum { SP_MAX_NEIGHBORS = 1024 };

typedef struct {
    SP_VECTOR(uint64_t) frequent_nouns; /* lemmas */

    /* The set S of solved questions, each with its macro. */
    SP_VECTOR(uint16_t) symbols;
    sp_ids ends, macros;
    sp_ids frequencies; /* of each macro, in S */
    sp_neighbor_index index;

    /* Only while training. */
    sp_ids solved_as; /* for each example, one more than its place in S, or 0 */
    sp_map noun_ids;
    sp_ids noun_counts;
    SP_VECTOR(uint64_t) nouns;
    uint32_t questions_counted;
} sp_triggers;

/* Before training: count each question's nouns, then keep those that at least 2% of them have. */
void sp_triggers_count_nouns(sp_pool *pool, sp_triggers *triggers, const sp_sentence *question);
void sp_triggers_choose_nouns(sp_pool *pool, sp_triggers *triggers);

/* The question without determiners, punctuation and infrequent nouns, as hashed lemmas. Given
   `masked`, each mention of a cell, number, date or column stays as a mark of its kind. */
sp_sequence sp_trigger_sequence(const sp_triggers *triggers, const sp_sentence *question,
                                const uint64_t *masked, uint16_t buffer[SP_MAX_SEQUENCE]);

/* Step 9 of Algorithm 1. */
void sp_triggers_associate(sp_pool *pool, sp_triggers *triggers, uint32_t example,
                           sp_sequence sequence, uint32_t macro);

/* The distinct macros of the `most` nearest questions other than `example`, nearest first. */
sp_ids sp_trigger_macros(sp_arena *arena, const sp_triggers *triggers, sp_sequence sequence,
                         uint32_t most, uint32_t example, uint32_t macro_count,
                         uint32_t *least_distance);

void sp_triggers_transfer(sp_archive *archive, sp_triggers *triggers, uint32_t macro_count,
                          bool as_checkpoint);
