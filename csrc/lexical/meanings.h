/* The constituents of `ccg` and `typed`. Types alone decide what combines, so a search builds no
   terms: only a finished parse is turned into one. */
#pragma once

#include "lexical/choices.h"

typedef enum { SP_LEXICAL, SP_APPLY_RIGHT, SP_APPLY_LEFT, SP_UNION } sp_combinator;

typedef struct sp_meaning {
    sp_type type;
    const sp_lexical_choice *head;
    const struct sp_meaning *left, *right;
    float score; /* its choices' and its combinations' */
    uint8_t combinator;
    uint8_t taken;     /* arguments that its head has had */
    uint8_t remaining; /* and may still have */
    uint8_t start, end;
    uint32_t detail;    /* a hash of its head and the types of its arguments */
    uint32_t last;      /* the same, for its last conjunct */
    uint32_t identity;  /* equal for the same choices in the same dependencies, however bracketed */
    uint32_t gold;      /* as in a choice */
    uint64_t conjuncts; /* a bit for each one's entry */
} sp_meaning;

/* For each training example, the steps that lead to one of its forms: forced decoding keeps to
   them. */
typedef struct {
    const sp_map *steps;
    uint32_t example;
} sp_guide;

static inline uint64_t sp_step_key(uint32_t example, sp_combinator combinator, uint32_t first,
                                   uint32_t second) {
    return sp_mix3(example, combinator, (uint64_t)first << 32 | second);
}
static inline uint32_t sp_choice_key(const sp_lexical_choice *c) {
    return (uint32_t)sp_mix3(c->entry->name, c->start << 8 | c->end,
                             c->mention ? sp_hash(c->mention->constant) : 0);
}
/* Sets `gold` in each choice. */
void sp_follow_guide(sp_lexical_search *search, sp_guide guide);
/* Whether a part of a right form is all of one. */
static inline bool sp_is_whole(sp_guide guide, uint32_t gold) {
    return sp_map_get(guide.steps, sp_step_key(guide.example, SP_LEXICAL, 0, gold)) != SP_NONE;
}

sp_meaning sp_lexical_meaning(const sp_lexical_choice *choice);

/* Whether the shapes and slashes allow the combinator. With `strict`, as in CCG, only a meaning
   that has all its arguments can be an argument. */
static inline bool sp_fits(sp_combinator how, const sp_meaning *left, const sp_meaning *right,
                           bool strict) {
    if (how == SP_UNION)
        return left->type.shape == SP_PREDICATE_SHAPE && right->type.shape == SP_PREDICATE_SHAPE &&
               !(strict && (left->remaining || right->remaining));
    const sp_meaning *function = how == SP_APPLY_RIGHT ? left : right,
                     *argument = how == SP_APPLY_RIGHT ? right : left;
    return function->type.parameter == argument->type.shape && function->remaining &&
           !(strict && argument->remaining) &&
           function->head->entry->slashes.at[function->taken] !=
               (how == SP_APPLY_RIGHT ? '\\' : '/');
}

/* Combines two meanings that fit, and scores the result. False if their types clash or, given a
   guide, if this is no step towards a right form. */
bool sp_combine_meanings(const sp_lexical_search *search, sp_combinator how, const sp_meaning *left,
                         const sp_meaning *right, const sp_guide *guide, sp_meaning *out);
void sp_fire_combination(const sp_lexical_search *search, sp_combinator how, const sp_meaning *left,
                         const sp_meaning *right, sp_features *features);

bool sp_can_be_root(const sp_lexical_search *search, const sp_meaning *meaning);
void sp_fire_root_meaning(const sp_lexical_search *search, const sp_meaning *meaning,
                          sp_features *features);

const sp_lambda *sp_term_of(sp_lexical_search *search, const sp_meaning *meaning);
/* Writes a term to the result's draft. A part of a form that Prolog cannot write is shown as a
   lambda term. */
void sp_draft_term(sp_lexical_search *search, const sp_lambda *term, bool is_whole);

/* A complete parse of either parser. */
typedef struct {
    const sp_meaning *meaning;
    float score;
    const void *derivation; /* the parser's own record of it */
} sp_complete_meaning;

/* Reports the best of some parses, which are sorted best first. Those with one term share a
   reading. */
void sp_report_meanings(sp_lexical_search *search, const sp_complete_meaning *parses,
                        uint32_t count, const sp_request *request, float temperature,
                        void (*explain)(sp_lexical_search *search, const void *derivation));
