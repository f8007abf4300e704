/* A knowledge graph, as flat arrays that a file can hold and a process can map.

   A binary is a property with a direction: 2p leads from an object of property p to its subjects,
   and 2p + 1 from a subject to its objects. Each fact is stored as an edge in both directions. */
#pragma once

#include "base/archive.h"
#include "base/map.h"
#include "text/phrases.h"
#include "text/sentence.h"

enum {
    SP_MAX_PROPERTIES = 32767,
    SP_MAX_TERM_BYTES = 1 << 20,
    SP_MAX_SEQUELS = 64,
    SP_ALIAS = 255, /* the rank of a name that is matched but never shown */
};

typedef enum { SP_ENTITY_NODE, SP_NUMBER_NODE, SP_DATE_NODE } sp_node_kind;

typedef struct {
    uint64_t name;                   /* a hash of its identifier, by which models know it */
    uint32_t first_word, word_count; /* of its name, in `words` */
    uint32_t own_words;              /* how many of the last of those are not just its path */
    uint32_t gives_types;
} sp_property_facts;

typedef struct {
    uint32_t results;     /* how many nodes it leads to */
    uint32_t result_type; /* the type of most of them */
} sp_binary_facts;

typedef struct {
    uint32_t key, id;
} sp_keyed;

typedef SP_VECTOR(sp_keyed) sp_keyed_list; /* sorted by key */

typedef struct sp_graph {
    sp_pool pool;
    sp_bytes notes; /* for the bindings: what the graph was read from */

    sp_strings identifiers;
    sp_strings names; /* empty where it is the identifier */
    SP_VECTOR(uint8_t) kinds;
    sp_ids types;  /* a hash of each node's main type, be it given or inferred */
    sp_ids lookup; /* open addressing on the identifier: a node + 1, or 0 */
    sp_phrases phrases;

    /* Compressed sparse rows. A node's edges are sorted by binary and then by target. */
    sp_ids edge_ends, edge_targets;
    SP_VECTOR(uint16_t) edge_binaries;

    sp_strings properties;
    SP_VECTOR(sp_property_facts) property_facts;
    SP_VECTOR(sp_binary_facts) binary_facts;
    SP_VECTOR(sp_word) words;
    sp_keyed_list properties_by_name, properties_by_word;
    SP_VECTOR(uint64_t) meetings; /* a bit matrix: whether some node has both of two binaries */
    sp_ids sequel_ends;           /* for each binary, the commonest that can follow it */
    SP_VECTOR(uint16_t) sequels;

    struct sp_graph_draft *draft; /* only while loading */
} sp_graph;

/* Loading: add facts and names in any order, then finish. After a failure, only free the graph. */
sp_status sp_graph_add_fact(sp_graph *graph, const sp_string terms[3], bool gives_type,
                            sp_error *error);
/* Of several names, the one of lowest rank is shown, and of those the first in byte order. */
sp_status sp_graph_add_name(sp_graph *graph, sp_string identifier, sp_string name, uint8_t rank,
                            sp_error *error);
sp_status sp_graph_finish(sp_graph *graph, sp_string notes, sp_error *error);

/* Opens a file's bytes, which must outlive the graph. */
sp_status sp_graph_open(sp_graph *graph, sp_string file, sp_error *error);
sp_status sp_graph_save(const sp_graph *graph, sp_pool *pool, sp_bytes *out, sp_error *error);

static inline uint32_t sp_node_count(const sp_graph *graph) { return graph->kinds.count; }
static inline uint32_t sp_binary_count(const sp_graph *graph) { return graph->binary_facts.count; }

static inline sp_string sp_node_name(const sp_graph *graph, uint32_t node) {
    sp_string name = sp_string_at(&graph->names, node);
    return name.size ? name : sp_string_at(&graph->identifiers, node);
}

static inline uint64_t sp_binary_name(const sp_graph *graph, uint32_t binary) {
    return graph->property_facts.at[binary / 2].name + binary % 2;
}

static inline uint32_t sp_first_edge(const sp_graph *graph, uint32_t node) {
    return node ? graph->edge_ends.at[node - 1] : 0;
}

static inline uint32_t sp_degree(const sp_graph *graph, uint32_t node) {
    return graph->edge_ends.at[node] - sp_first_edge(graph, node);
}

/* The first edge of `node`, from `edge` on, whose binary is `binary` or later. */
static inline uint32_t sp_seek_edge(const sp_graph *graph, uint32_t node, uint32_t edge,
                                    uint32_t binary) {
    const uint16_t *binaries = graph->edge_binaries.at;
    for (uint32_t count = graph->edge_ends.at[node] - edge, half; count; count = half) {
        half = count / 2;
        edge += binaries[edge + half] < binary ? count - half : 0;
    }
    return edge;
}

/* Runs the statement that follows for each distinct binary of a node, at its first edge. */
#define SP_EACH_BINARY(edge, graph, node)                                                          \
    for (uint32_t edge = sp_first_edge(graph, node); edge < (graph)->edge_ends.at[node];           \
         edge = sp_seek_edge(graph, node, edge + 1, (graph)->edge_binaries.at[edge] + 1u))

/* Where `binary` leads from `node`, in order. Borrowed. */
static inline sp_ids sp_neighbors_by(const sp_graph *graph, uint32_t node, uint32_t binary) {
    uint32_t start = sp_seek_edge(graph, node, sp_first_edge(graph, node), binary);
    return (sp_ids){graph->edge_targets.at + start,
                    sp_seek_edge(graph, node, start, binary + 1) - start, 0};
}

/* Beyond 4,096 binaries, columns of the matrix are shared, and a "yes" may be wrong. */
static inline uint32_t sp_meeting_words(const sp_graph *graph) {
    return SP_MIN((sp_binary_count(graph) + 63) / 64, 64);
}

/* Whether some result of `first` has the binary `second`. */
static inline bool sp_can_follow(const sp_graph *graph, uint32_t first, uint32_t second) {
    return graph->meetings.at[(first ^ 1) * sp_meeting_words(graph) + second % 4096 / 64] >>
               second % 64 &
           1;
}

/* These give SP_NONE where there is none. */
uint32_t sp_find_node(const sp_graph *graph, sp_string identifier);
uint32_t sp_find_property(const sp_graph *graph, uint64_t name);
/* The entries of a keyed list under `key`. Borrowed. */
sp_keyed_list sp_keyed_range(sp_keyed_list list, uint32_t key);
void sp_keyed_sort(sp_keyed_list list);

/* The number or date of a node that is one; else NAN. */
double sp_node_value(const sp_graph *graph, uint32_t node, sp_node_kind kind);
double sp_literal_value(sp_string text, sp_node_kind kind);
