/* Single kernels behind entry points of their own, for the tests that hold them to their Python
   twins and for the benchmarks. Nothing else calls these. */
#pragma once

#include "agenda/agenda.h"
#include "floating/neighbors.h"
#include "model/model.h"
#include "source/table.h"
#include "text/distance.h"

/* Starts zeroed, and ends with sp_pool_free. */
typedef struct {
    sp_pool pool;
    sp_arena arena;
    sp_sentence sentence;
    sp_matches matches;
    sp_neighbor_index neighbors;
    sp_weights weights;
    sp_gradient gradient;
    sp_agenda agenda;
} sp_bench;

/* Reads a question into `sentence`, and given a table matches it into `matches`. */
sp_status sp_bench_read(sp_bench *bench, sp_string question, const sp_table *table,
                        sp_error *error);
sp_status sp_bench_add_neighbor(sp_bench *bench, sp_sequence sequence, uint32_t id,
                                sp_error *error);
sp_status sp_bench_update(sp_bench *bench, const uint32_t *keys, const float *values,
                          uint32_t count, float rate, float l1, sp_error *error);
sp_status sp_bench_freeze(sp_bench *bench, bool averaged, sp_error *error);
float sp_bench_dot(const sp_bench *bench, const uint32_t *keys, uint32_t count);
/* Offers the scores to a chart cell, and overwrites the first with those it keeps, best first. */
sp_status sp_bench_fill_cell(sp_bench *bench, float *scores, uint32_t count, uint32_t beam,
                             sp_error *error);

/* Starts the agenda with streams of falling scores, which lie end to end and must outlive its
   use. */
sp_status sp_bench_fill_agenda(sp_bench *bench, float *scores, const uint32_t *sizes,
                               uint32_t count, bool samples, sp_error *error);
/* One step, which gives the place of the score that it takes, or NULL if there is none. An agenda
   that samples is unrolled first, and takes nothing if `uniform` is negative. */
sp_status sp_bench_step(sp_bench *bench, double epsilon, double uniform, float **taken,
                        sp_error *error);
