/* What a graph works out for itself, so that its user writes no schema. */
#pragma once

#include "source/graph.h"

/* Keeps the words of a property's name. In a path such as /film/film/genre, the last step's are its
   own. */
void sp_name_property(sp_graph *graph, uint32_t property, const sp_sentence *name);
/* Each node's type, each binary's results, and which binaries can follow which. */
void sp_infer_schema(sp_graph *graph);
