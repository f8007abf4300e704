/* The features of the graph parsers (Berant and Liang 2015, section 8). Each exists twice: one copy
   guides the search, and the other ranks the roots. */
#pragma once

#include "agenda/search.h"
#include "chart/report.h"

/* The score of a new derivation, from its children's. */
float sp_search_score(sp_span_search *search, const sp_derivation *d);
/* The part of that score which a binary has wherever it stands. Streams are sorted by it. */
float sp_binary_key(sp_span_search *search, uint32_t binary);
/* Gives each binary among the options that key or, cheaper still, the part of it that does not
   depend on the question. */
void sp_key_by_binary(sp_span_search *search, sp_options *options);
void sp_key_by_prior(sp_span_search *search, sp_options *options);
/* These change no score. They fetch together the weights that bridges from a set, or the ranking of
   some roots, will need. */
void sp_fetch_bridges(sp_span_search *search, const sp_derivation *set, const sp_option *options,
                      uint32_t count);
void sp_fetch_for_ranking(sp_span_search *search, const sp_entry *roots, uint32_t count);
/* Fires the search's features of one node, without its children's. */
void sp_fire_span_node(sp_span_search *search, const sp_derivation *d, sp_features *features);

/* The score of a root under the weights for ranking, before it is executed, and what its answer
   adds. */
float sp_rank_score(sp_span_search *search, const sp_derivation *d);
float sp_answer_score(sp_span_search *search, const sp_root *root);
/* An sp_featurizer, for the weights for ranking. */
void sp_featurize_span_root(void *search, const sp_root *root, sp_features *features);

/* A hash of a form without its entities. */
uint64_t sp_chain_of(const sp_span_search *search, const sp_form *form);

/* The child that a bridge or join follows its binary from. */
static inline const sp_derivation *sp_set_joined(const sp_span_search *search,
                                                 const sp_derivation *d) {
    return d->child[d->child[1] && sp_rule_of(search, d->child[0])->function == SP_LEX_BINARY];
}

/* A type's choice is a word's sense, or past those a mention. This gives the binary that leads from
   such a mention to its instances; SP_NO_BINARY if it is no type. */
static inline uint16_t sp_type_binary(const sp_span_search *search, uint32_t choice) {
    const sp_graph *graph = search->graph;
    SP_EACH_BINARY(edge, graph,
                   search->question.mentions[choice - SP_MAX_WORD_SENSES].match.target) {
        uint16_t binary = graph->edge_binaries.at[edge];
        if (binary % 2 == 0 && graph->property_facts.at[binary / 2].gives_types) return binary;
    }
    return SP_NO_BINARY;
}
