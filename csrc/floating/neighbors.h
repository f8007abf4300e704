/* The nearest stored questions by token-level Levenshtein distance (Zhang et al., section 3.4).

   Questions of one length lie together, transposed into blocks, so that Myers's bit-parallel
   algorithm runs on one of them in each 16-bit SIMD lane. Lengths are visited outwards from the
   query's, until the difference in length alone rules the rest out. */
#pragma once

#include "base/machine.h"
#include "base/pool.h"

enum { SP_LANES = 32, SP_LANE_BITS = 16, SP_MAX_SEQUENCE = 64 };

typedef struct {
    const uint16_t *at;
    uint32_t count; /* at most SP_MAX_SEQUENCE */
} sp_sequence;

typedef struct {
    SP_VECTOR(uint16_t) symbols; /* by block, then position, then lane */
    sp_ids ids;
} sp_neighbor_bucket;

typedef struct {
    sp_neighbor_bucket by_length[SP_MAX_SEQUENCE + 1];
} sp_neighbor_index;

typedef struct {
    uint32_t id, distance;
} sp_neighbor;

void sp_neighbors_add(sp_pool *pool, sp_neighbor_index *index, sp_sequence sequence, uint32_t id);

/* Writes the `most` nearest, nearest first, and returns how many there are. Among equals, the
   closer in length wins, then the shorter, then the earlier stored; every path gives the same. */
uint32_t sp_neighbors_find(const sp_neighbor_index *index, sp_sequence query, uint32_t most,
                           sp_simd path, sp_neighbor *out);
