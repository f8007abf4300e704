/* A question as the graph parsers see it: the entities and binaries that its words may name. */
#pragma once

#include "agenda/lexicon.h"
#include "model/model.h"
#include "source/graph.h"

enum { SP_MAX_MENTIONS = 48, SP_MAX_WORD_SENSES = 64 };

typedef struct {
    sp_match match;
    uint8_t spelling;    /* 2 if its name is there to the letter, 1 if but for case and accents */
    uint8_t rank;        /* by degree, among the entities of its span */
    bool is_inside;      /* a longer span around it matches some entity exactly */
    bool is_capitalized; /* in the question, and not just as its first word */
    uint64_t phrase;     /* a hash of its span's lemmas */
} sp_mention;

typedef enum { SP_IN_PATH, SP_IN_NAME, SP_IS_NAME, SP_LEARNED } sp_sense_origin;

/* A binary that one word may stand for. */
typedef struct {
    uint16_t token, binary;
    uint8_t origin, strength;
} sp_sense;

typedef struct {
    const sp_word *words;
    uint32_t word_count;
    uint64_t opening; /* the question word, and the next word that is no filler */
    uint64_t question_word, last_word;
    uint32_t stems[SP_MAX_TOKENS]; /* each word's sp_stem_key */
    uint64_t stem_filter[8];       /* a bit for each of those */

    sp_mention mentions[SP_MAX_MENTIONS]; /* sorted by span */
    sp_sense senses[SP_MAX_WORD_SENSES];  /* sorted by token */
    uint32_t mention_count, sense_count;
    uint64_t salient; /* the mentions that a form should use: one for each longest name */

    sp_matches matches;
    sp_bytes buffer;
} sp_graph_question;

void sp_link_question(sp_workspace *workspace, sp_string text, const sp_graph *graph,
                      const sp_lexicon *lexicon, sp_graph_question *out);
