/* The final action: choosing among the roots. */
#pragma once

#include "agenda/search.h"
#include "chart/target.h"

/* How often each shape of form has been right. Among thousands of long forms some will fit any
   answer by chance, but chance seldom picks the same shape twice. */
typedef struct {
    sp_pool *pool;
    sp_map places; /* of a shape in `wins`; and, to count each once, a shape with an example */
    sp_ids wins;
} sp_track_record;

/* What a root is judged against in training. */
typedef struct {
    sp_target target;
    uint32_t example;
    sp_track_record *record; /* NULL to reward by F1 alone, as the paper does */
} sp_judge;

/* Executes the chart's roots, best first, into `roots`, and drops those that denote nothing. It
   stops where the rest are too far behind to matter. Given a judge, it rewards them, and goes on
   until it has found a perfect one. */
void sp_rank_roots(sp_span_search *search, const sp_judge *judge);
