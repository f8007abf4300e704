#include "api/kernels.h"

#include "chart/chart.h"

sp_status sp_bench_read(sp_bench *bench, sp_string question, const sp_table *table,
                        sp_error *error) {
    SP_GUARD(&bench->pool, error);
    sp_read_question(&bench->pool, question, &bench->sentence);
    if (table)
        sp_phrases_match(&bench->pool, &table->phrases, &bench->sentence.tokens, 5,
                         &bench->matches);
    return SP_OK;
}

sp_status sp_bench_add_neighbor(sp_bench *bench, sp_sequence sequence, uint32_t id,
                                sp_error *error) {
    SP_GUARD(&bench->pool, error);
    sp_neighbors_add(&bench->pool, &bench->neighbors, sequence, id);
    return SP_OK;
}

sp_status sp_bench_update(sp_bench *bench, const uint32_t *keys, const float *values,
                          uint32_t count, float rate, float l1, sp_error *error) {
    SP_GUARD(&bench->pool, error);
    if (!bench->weights.states.count)
        sp_weights_unfreeze(&bench->pool, &bench->weights, rate, l1, 0);
    sp_gradient_clear(&bench->gradient, &bench->pool);
    for (uint32_t i = 0; i < count; i++)
        sp_gradient_add(&bench->gradient, sp_feature_key(keys[i]), values[i]);
    sp_weights_update(&bench->pool, &bench->weights, &bench->gradient);
    return SP_OK;
}

sp_status sp_bench_freeze(sp_bench *bench, bool averaged, sp_error *error) {
    SP_GUARD(&bench->pool, error);
    bench->weights = sp_weights_freeze(&bench->pool, &bench->weights, averaged, 0);
    return SP_OK;
}

float sp_bench_dot(const sp_bench *bench, const uint32_t *keys, uint32_t count) {
    sp_term queue[SP_QUEUE_SIZE];
    sp_features features = sp_queued(&bench->weights, 0, queue);
    for (uint32_t i = 0; bench->weights.buckets.count && i < count; i++)
        sp_fire(&features, keys[i]);
    return sp_total(&features);
}

static void fill_cell(sp_arena *arena, float *scores, uint32_t count, uint32_t beam) {
    sp_chart_cell cell = {0};
    sp_derivation derivation = {0};
    for (uint32_t i = 0; i < count; i++)
        if ((derivation.score = scores[i]) > sp_cell_floor(&cell, beam))
            sp_cell_add(arena, &cell, beam, &derivation);
    sp_cell_sort(&cell);
    for (uint32_t i = 0; i < cell.count; i++) scores[i] = cell.entries[i].score;
}

sp_status sp_bench_fill_cell(sp_bench *bench, float *scores, uint32_t count, uint32_t beam,
                             sp_error *error) {
    SP_GUARD(&bench->pool, error);
    sp_arena_reset(&bench->arena, &bench->pool);
    if (beam) fill_cell(&bench->arena, scores, count, beam);
    return SP_OK;
}

static void next_score(void *unused, sp_stream *stream) {
    float *next = (float *)stream->head + 1;
    (void)unused;
    *stream = (sp_stream){next, NULL, *next, stream->size - 1};
}

static void fill_agenda(sp_agenda *agenda, float *scores, const uint32_t *sizes, uint32_t count) {
    for (uint32_t i = 0; i < count; scores += sizes[i++])
        if (sizes[i]) sp_agenda_push(agenda, (sp_stream){scores, NULL, *scores, sizes[i]});
}

sp_status sp_bench_fill_agenda(sp_bench *bench, float *scores, const uint32_t *sizes,
                               uint32_t count, bool samples, sp_error *error) {
    SP_GUARD(&bench->pool, error);
    sp_agenda_start(&bench->agenda, &bench->pool, samples, next_score, NULL);
    fill_agenda(&bench->agenda, scores, sizes, count);
    return SP_OK;
}

static float *step(sp_agenda *agenda, double epsilon, double uniform) {
    if (!agenda->samples) return sp_agenda_pop(agenda);
    sp_agenda_unroll(agenda, epsilon);
    if (uniform < 0) return NULL;
    uint32_t chosen = sp_agenda_sample(agenda, uniform);
    sp_agenda_credit(agenda, chosen);
    return sp_agenda_take(agenda, chosen);
}

sp_status sp_bench_step(sp_bench *bench, double epsilon, double uniform, float **taken,
                        sp_error *error) {
    SP_GUARD(&bench->pool, error);
    *taken = bench->agenda.size ? step(&bench->agenda, epsilon, uniform) : NULL;
    return SP_OK;
}
