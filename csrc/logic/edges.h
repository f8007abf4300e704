/* The relations of a graph, joined in either direction. */
#pragma once

#include "logic/sets.h"

/* Where a binary leads from some nodes. Fails past the executor's allowance. */
sp_set sp_follow(sp_executor *executor, uint32_t binary, sp_set nodes);
/* The nodes for which an unlisted form holds. */
sp_set sp_nodes_where(sp_executor *executor, const sp_form *form);
/* A node's number, date, year or month; NAN if it has none. */
double sp_node_property(const sp_graph *graph, uint32_t node, unsigned property);
/* (!relation subjects), for a relation other than an edge. */
sp_set sp_node_objects(sp_executor *executor, const sp_form *relation, sp_set subjects);
