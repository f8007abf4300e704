/* Derivations, and the chart cells that keep the best of them. Both live in the arena. */
#pragma once

#include "chart/grammar.h"
#include "logic/sets.h"

enum { SP_NO_LEAF = 255, SP_NO_BINARY = 65535 };

typedef struct sp_derivation {
    const sp_form *form;
    const struct sp_derivation *child[SP_MAX_SLOTS]; /* NULL past the last */
    float score;
    uint16_t rule;
    uint8_t leaf; /* the anchor or column that it merely passes on, or SP_NO_LEAF */
    union {
        struct {                /* in the floating parsers */
            uint64_t operators; /* those that it uses, as in sp_rule */
            uint64_t anchors;   /* the mentions that it uses */
            uint64_t blocked;   /* those, and all that overlap them */
            uint32_t columns;
            uint32_t shape; /* a hash of its tree of rules */
        };
        struct {                 /* in the parsers over spans */
            uint16_t start, end; /* its tokens */
            uint16_t binary;     /* the last that it follows, which is its type; or SP_NO_BINARY */
            uint16_t hops;
            uint32_t choice;    /* which of its semantic function's results it is */
            uint32_t signature; /* a hash that is the same in another parse of the question */
            uint32_t meaning;   /* a hash of its form */
            union {
                float rank_score; /* under the weights for ranking roots; NAN until needed */
                float gradient;   /* once the roots are ranked: its share of an update */
            };
            uint64_t covered; /* a bit for each token that a leaf of it uses */
        };
    };
} sp_derivation;

typedef struct {
    float score;
    const sp_derivation *derivation;
} sp_entry;

/* Once it is full, a cell is a heap with its worst entry first. */
typedef struct {
    sp_entry *entries;
    uint32_t count, room;
    float best;
} sp_chart_cell;

/* The score that a newcomer has to beat. */
static inline float sp_cell_floor(const sp_chart_cell *cell, uint32_t beam) {
    return cell->count < beam ? -INFINITY : cell->entries[0].score;
}

/* Adds a derivation that beats the floor, and evicts the worst if the cell is full. */
void sp_cell_add(sp_arena *arena, sp_chart_cell *cell, uint32_t beam,
                 const sp_derivation *derivation);
/* Makes any cell a heap, from which the worst can be taken in turn. */
void sp_cell_heapify(sp_chart_cell *cell);
sp_entry sp_cell_pop(sp_chart_cell *cell);
/* Puts the best first. Nothing may be added after. */
void sp_cell_sort(sp_chart_cell *cell);

/* A complete derivation, as learning and reporting see it. */
typedef struct {
    const sp_derivation *derivation;
    sp_set answer; /* distinct */
    float score, reward;
} sp_root;

typedef SP_VECTOR(sp_root) sp_roots;

/* The first of the best-scoring roots whose reward lies in the range; NULL if there is none. */
const sp_root *sp_best_root(const sp_roots *roots, float least_reward, float most_reward);
