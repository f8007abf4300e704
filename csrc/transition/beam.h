/* One beam search and one structured perceptron, for any transition system.

   Items compete only with those that have read the same words and taken as many actions since, as
   scores of different amounts of the sentence do not compare. */
#pragma once

#include <math.h>

#include "lexical/choices.h"

/* A system's items start with this. */
typedef struct sp_item {
    const struct sp_item *parent;
    float score;
    uint32_t action;  /* that made it; the system gives it meaning */
    uint32_t history; /* a hash of all its actions */
    uint8_t position; /* the words read */
    uint8_t depth;    /* the actions since the last of them */
    bool is_finished;
} sp_item;

typedef struct {
    const sp_item *parent;
    const void *note; /* whatever the system worked out while scoring it */
    float score;
    uint32_t action;
} sp_offer;

typedef struct {
    sp_offer *at; /* best first */
    uint32_t count;
} sp_offers;

typedef struct {
    sp_item **at; /* best first */
    uint32_t count;
} sp_items;

typedef struct sp_beam sp_beam;

typedef struct {
    size_t item_size;
    /* Offers each valid action. In forced decoding, only those that can lead to the right form. */
    void (*expand)(sp_beam *beam, const sp_item *item);
    /* Applies the action of an item that is so far a copy of its parent. */
    void (*apply)(sp_beam *beam, sp_item *item, const void *note);
    /* Fires the features of the action that made an item. */
    void (*fire)(const sp_beam *beam, const sp_item *item, sp_features *features);
    bool (*is_right)(sp_beam *beam, const sp_item *finished);
    /* Writes that action, a tab, and the stack after it. */
    void (*describe)(sp_beam *beam, const sp_item *item, sp_bytes *out);
} sp_transition_system;

enum { SP_MAX_DEPTH = 40 };

/* A system's part of a model starts with this. */
typedef struct {
    sp_word_lexicon lexicon;
    uint32_t width, choices;
    float margin, temperature;
} sp_beam_model;

void sp_read_beam_model(sp_model *model, bool has_terms);

struct sp_beam {
    const sp_transition_system *system;
    sp_lexical_search *search;
    const sp_item *initial;
    const void *gold; /* the system's record of the right form, in training */
    bool is_forced, is_replay;
    uint32_t width, choices;
    float margin; /* an item this far below the best of its rivals is dropped */

    sp_offers *offers; /* by the position that they lead to */
    sp_items *kept;    /* by position and depth, in training */
};

sp_beam sp_start_beam(const sp_transition_system *system, const sp_item *initial,
                      const sp_model *model, sp_workspace *workspace, sp_string sentence);

static inline float sp_offer_floor(const sp_beam *beam, uint32_t position) {
    const sp_offers *offers = &beam->offers[position];
    if (!offers->count) return -INFINITY;
    return fmaxf(offers->at[0].score - beam->margin,
                 offers->count == beam->width ? offers->at[offers->count - 1].score : -INFINITY);
}

/* Offers an action that leads to `position`. */
void sp_make_offer(sp_beam *beam, uint32_t position, sp_offer offer);

/* The finished items. A beam that dies out is tried once more, much wider. */
sp_items sp_search_until_finished(sp_beam *beam);

typedef enum {
    SP_EARLY_UPDATE,  /* where the right derivation leaves the beam (Evang 2018, Algorithm 1) */
    SP_MAX_VIOLATION, /* where it is furthest behind (Zhao and Huang 2015, section 4.1) */
} sp_update_rule;

/* Forced decoding: the best derivation of the right form, or NULL. */
const sp_item *sp_force(sp_beam *beam);
/* Adds the perceptron's update to the workspace's gradient, against that derivation. */
void sp_add_perceptron_update(sp_beam *beam, sp_update_rule rule, sp_outcome *outcome);

/* Describes the actions that led to an item, as a derivation whose root has them as children. */
void sp_describe_history(sp_beam *beam, const sp_item *item);
/* Takes the actions named, one after another, and reports each item. Fails if one is not valid. */
void sp_replay(sp_beam *beam, const sp_string *actions, uint32_t count);
