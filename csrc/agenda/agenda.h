/* The lazy agenda (Berant and Liang 2015, section 7), and the policy over it (section 6.1).

   The agenda holds streams. Only the head of a stream has been built and scored, and the rest are
   taken to score no higher. At test time it is a heap. In training it is a sum tree, so that
   sampling an action takes logarithmic time. */
#pragma once

#include "base/pool.h"

typedef struct {
    void *head;    /* a derivation */
    void *rest;    /* whatever `advance` needs */
    float score;   /* of the head */
    uint32_t size; /* |g|, the head included */
} sp_stream;

/* Makes the next derivation the head of a stream of two or more, and lowers its size. */
typedef void (*sp_advance)(void *context, sp_stream *stream);

/* A derivation that is, or once was, at the head of a stream. */
typedef struct {
    sp_stream stream;
    double weight;   /* e to its score while it is on the agenda, and 0 after */
    double gradient; /* its share of the sum of equation (5) over the steps so far */
} sp_action;

typedef struct {
    sp_pool *pool;
    sp_advance advance;
    void *context;
    bool samples;

    SP_VECTOR(sp_action) actions; /* in order of arrival */
    /* Keys above actions. The key is the score or, when sampling, the bound on a stream's mass. */
    SP_VECTOR(uint64_t) heap;
    uint32_t size;         /* the streams on the agenda */
    uint32_t long_streams; /* |G+|, those with more than a head */
    /* The sum tree over the weights. Its root is at 1, and its leaves are its second half. */
    SP_VECTOR(double) sums;
} sp_agenda;

void sp_agenda_start(sp_agenda *agenda, sp_pool *pool, bool samples, sp_advance advance,
                     void *context);
/* Gives the action's number. */
uint32_t sp_agenda_push(sp_agenda *agenda, sp_stream stream);

/* Takes the best head off an agenda that does not sample, and puts the rest of its stream back. */
void *sp_agenda_pop(sp_agenda *agenda);

/* Parts an action from the rest of its stream, which becomes a new action. Gives that one's
   number. */
uint32_t sp_agenda_split(sp_agenda *agenda, uint32_t action);
/* Unrolls streams until each has U <= epsilon / |G+|, so that the mass not yet scored is at most
   epsilon. */
void sp_agenda_unroll(sp_agenda *agenda, double epsilon);
/* The action at `uniform`, in [0, 1), under the policy p(a | s) of equation (1). */
uint32_t sp_agenda_sample(const sp_agenda *agenda, double uniform);
/* Adds equation (5) for this step: one to the chosen action, less its probability from each. */
void sp_agenda_credit(sp_agenda *agenda, uint32_t chosen);
/* Takes an action off an agenda that samples. */
void *sp_agenda_take(sp_agenda *agenda, uint32_t action);

static inline double sp_agenda_mass(const sp_agenda *agenda) { return agenda->sums.at[1]; }
