/* What each word of a sentence may mean, scored once from the words around it. */
#pragma once

#include "lexical/lexicon.h"
#include "prolog/solve.h"

typedef struct {
    const sp_lexical_entry *entry;
    const sp_name_mention *mention; /* NULL for a plain word */
    uint8_t start, end;
    float score;
    uint64_t word;
    uint32_t gold; /* in forced decoding, the part of the right form that it is; 0 if none */
} sp_lexical_choice;

/* Features know a choice by its entry or its lexeme, and by the class of any name in it. */
static inline uint64_t sp_name_class(const sp_lexical_choice *c) {
    return c->mention ? c->word : 0;
}
static inline uint64_t sp_entry_of(const sp_lexical_choice *c) {
    return c->entry->name + sp_name_class(c);
}
static inline uint64_t sp_lexeme_of(const sp_lexical_choice *c) {
    return c->entry->lexeme + sp_name_class(c);
}

/* The state that the three parsers share. */
typedef struct {
    const sp_model *model;
    const sp_word_lexicon *lexicon;
    sp_workspace *workspace;
    sp_utterance utterance;
    SP_VECTOR(sp_lexical_choice) choices;   /* by start, and then best first */
    uint32_t choice_ends[SP_MAX_WORDS + 1]; /* those that start at i end at [i + 1] */
    float skips[SP_MAX_WORDS];              /* the score of skipping each word */
    sp_term_store store;
    sp_solver solver;
} sp_lexical_search;

void sp_lexical_search_start(sp_lexical_search *search, const sp_model *model,
                             const sp_word_lexicon *lexicon, sp_workspace *workspace,
                             sp_string sentence);

void sp_fire_choice(const sp_lexical_search *search, const sp_lexical_choice *choice,
                    sp_features *features);
void sp_fire_skip(const sp_lexical_search *search, uint32_t at, sp_features *features);

/* The term of a choice, with what its name names in place of the placeholder. */
const sp_lambda *sp_term_of_choice(sp_lexical_search *search, const sp_lexical_choice *choice);

/* A finished parse, among others that are sorted best first. */
typedef struct {
    uint64_t form; /* a hash of it */
    float score;
    double share;   /* of the probability, for all parses with its form */
    bool is_repeat; /* a better parse has its form */
} sp_rival;

void sp_share_probability(sp_rival *rivals, uint32_t count, float temperature);

/* Starts a reading whose form is the result's draft and, given facts, runs it. `term` is needed
   unless the notation is Prolog. A form that the facts cannot run is left with no answer. */
sp_reading *sp_report_and_run(sp_lexical_search *search, const sp_lambda *term,
                              const sp_facts *facts, sp_rival rival);

/* For building lexicons: starts a reading whose form is the draft, and whose answer starts with a
   word as the lexicon writes it. */
void sp_report_word(sp_lexical_search *search, const sp_name_mention *mention, uint32_t at);
/* Reports so each word, with no form, and then each name, with its constant and its span. */
void sp_report_utterance(sp_lexical_search *search);
