/* The executor of lambda DCS.

   A form is executed node by node as it is built, and each node keeps its denotation, so a search
   that builds on a form never runs it again. Only the bodies of lambdas and marks wait. */
#pragma once

#include <math.h>

#include "logic/form.h"
#include "source/graph.h"
#include "source/table.h"

typedef struct {
    sp_arena *arena;
    const sp_table *table; /* one of these two is NULL */
    const sp_graph *graph;
    sp_set rows;                      /* what (@type @row) denotes */
    bool is_sampled;                  /* `rows` is a sample, and joins keep within it */
    sp_set variables[SP_MAX_NESTING]; /* innermost last */
    uint32_t variable_count;
    uint64_t work;       /* items visited, to bound the time of one parse */
    size_t allowance;    /* the most edges that one join in a graph may follow */
    bool was_cut_short;  /* by the allowance */
    const char *failure; /* why the last failed set failed */
} sp_executor;

void sp_executor_start(sp_executor *executor, sp_arena *arena, const sp_table *table,
                       const sp_graph *graph);

/* Fills in `free` and `set` for a new node whose children are executed. */
void sp_evaluate(sp_executor *executor, sp_form *node);
/* An executed copy of a whole form, with its names bound to the source. */
const sp_form *sp_execute(sp_executor *executor, const sp_form *form);
/* The denotation of an executed form, under the variables now bound. */
sp_set sp_denote(sp_executor *executor, const sp_form *form);
/* The same, for a form that must be listed: it fails if that cannot be done. */
sp_set sp_list(sp_executor *executor, const sp_form *form);
/* Whether an executed form denotes the item, be it listed or not. */
bool sp_holds(sp_executor *executor, const sp_form *form, sp_kind kind, double item);
/* The objects that a relation gives for some subjects. */
sp_set sp_objects(sp_executor *executor, const sp_form *relation, sp_set subjects);

/* Binds a leaf that is still a name. If the source has none such, the first says so and
   the second fails. */
bool sp_try_name(sp_executor *executor, sp_form *leaf);
void sp_bind_name(sp_executor *executor, sp_form *leaf);
/* An sp_namer, whose context is the executor. */
sp_string sp_name_in_source(const void *executor, const sp_form *leaf);

static inline sp_set sp_failed(sp_executor *executor, const char *why) {
    executor->failure = why;
    return (sp_set){.kind = SP_FAILED};
}

void sp_refuse_work(sp_executor *executor);

static inline void sp_charge(sp_executor *executor, uint64_t items) {
    if ((executor->work += items) > 500000000) sp_refuse_work(executor);
}
