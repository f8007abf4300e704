/* The nearest stored questions by token-level Levenshtein distance (Zhang et al., section 3.4).

   Questions of one length lie together, and lengths are visited outwards from the query's until the
   difference in length alone rules the rest out. Each token of the query that a question lacks
   costs an edit, so a sieve counts those for 512 questions at once, a bit each. The few that pass
   are measured by Myers's bit-parallel algorithm, one in each 16-bit SIMD lane. */
#pragma once

#include "base/hash.h"
#include "base/machine.h"

enum { SP_LANES = 32, SP_LANE_BITS = 16, SP_MAX_SEQUENCE = 64 };
enum { SP_SIEVE_WORDS = 8, SP_SIEVE_SIZE = 64 * SP_SIEVE_WORDS, SP_MARKS = 256 };

typedef struct {
    const uint16_t *at;
    uint32_t count; /* at most SP_MAX_SEQUENCE */
} sp_sequence;

/* A mark is a hash of a symbol, and of how often it has come before in its sequence. */
typedef struct {
    uint64_t has_mark[SP_MARKS][SP_SIEVE_WORDS]; /* a bit for each sequence */
} sp_sieve;

typedef struct {
    SP_VECTOR(uint16_t) symbols; /* one sequence after another */
    sp_ids ids;
    SP_VECTOR(sp_sieve *) sieves;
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
