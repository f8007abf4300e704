/* The answer that training aims at, and how well a denotation meets it. */
#pragma once

#include "logic/sets.h"
#include "model/model.h"

typedef struct {
    uint64_t text;       /* a hash of it, folded and undecorated */
    double number, date; /* NAN unless all of it reads as one */
} sp_target_item;

typedef struct {
    sp_target_item *items; /* distinct */
    uint32_t count;
    sp_bytes *buffer;
    sp_keyed_list nodes; /* in a graph: each node that an item names, and which item */
} sp_target;

sp_target sp_read_target(sp_workspace *workspace, const sp_example *example);
/* Whether a distinct denotation is exactly the target. */
bool sp_is_consistent(sp_executor *executor, const sp_target *target, sp_set answer);
/* The F1 score of a distinct denotation in a graph. */
float sp_f1_score(sp_executor *executor, const sp_target *target, sp_set answer);
