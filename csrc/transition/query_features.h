/* GeoPar's items and actions, and the features of each action (Evang 2018, section 2.8). */
#pragma once

#include "transition/beam.h"
#include "transition/queries.h"

typedef enum { SHIFT, SKIP, COREF, DROP, LIFT, FINISH, IDLE } action_kind;

/* A SHIFT has its choice, and in forced decoding the right form's literal that it stands for. A
   COREF has a variable of each of the top two elements; a DROP or LIFT, the goal that is added
   to. */
#define ACTION(kind, a, b) ((uint32_t)(kind) | (uint32_t)(a) << 3 | (uint32_t)(b) << 19)
#define KIND(action) ((action_kind)((action) & 7))
#define FIRST(action) ((action) >> 3 & 0xffff)
#define SECOND(action) ((action) >> 19)

typedef struct {
    sp_item item;
    sp_query query;
    uint8_t golds[SP_MAX_LITERALS]; /* in forced decoding, the right form's literal for each */
} query_item;

/* A variable of an element of the stack, as features see it. */
typedef struct {
    uint8_t literal, place;         /* of its latest use there */
    uint8_t label, uses, rank;      /* rank 0 was used last */
    uint64_t latest, earliest, all; /* hashes of the arguments in which it stands */
} variable;

typedef struct {
    variable at[8];
    uint32_t count;
} variables;

static inline const sp_lexical_choice *choice_of(const sp_beam *beam, const sp_query *q,
                                                 uint32_t id) {
    return &beam->search->choices.at[q->literals[id].choice];
}

static inline uint32_t element(const sp_query *q, uint32_t from_top) {
    return q->stack[q->size - 1 - from_top];
}

/* Those of the element of the stack whose outermost literal is `root`. */
variables sp_variables_of(const sp_beam *beam, const sp_query *q, uint32_t root);

void sp_fire_coref(const sp_beam *beam, const query_item *from, const variable *a,
                   const variable *b, sp_features *f);
/* Of a DROP or a LIFT. */
void sp_fire_embedding(const sp_beam *beam, const query_item *from, uint32_t action,
                       sp_features *f);
/* Of reading on, by SHIFT or SKIP, with this stack. */
void sp_fire_reading(const sp_beam *beam, const query_item *from, sp_features *f);
void sp_fire_shift(const sp_beam *beam, const query_item *from, const sp_lexical_choice *c,
                   sp_features *f);
void sp_fire_finish(const sp_beam *beam, const sp_query *q, sp_features *f);
/* All those of the action that made an item. */
void sp_fire_query_action(const sp_beam *beam, const sp_item *item, sp_features *f);
