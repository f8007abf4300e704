#include "source/schema.h"

enum { MAX_NAME_WORDS = 16, SAMPLE_SIZE = 64 };

void sp_name_property(sp_graph *graph, uint32_t property, const sp_sentence *name) {
    sp_pool *pool = &graph->pool;
    sp_property_facts *facts = &graph->property_facts.at[property];
    facts->first_word = graph->words.count;
    SP_RESERVE(pool, graph->words, (size_t)graph->words.count + 1);
    for (uint32_t i = 0; i < name->words.count; i++) {
        sp_word word = name->words.at[i];
        if (word.word_class == SP_PUNCTUATION &&
            strchr("/.:", sp_token_text(&name->tokens, i).at[0]))
            facts->own_words = 0;
        if (word.is_filler || facts->word_count == MAX_NAME_WORDS) continue;
        sp_word *words = graph->words.at + facts->first_word;
        uint32_t seen = 0;
        while (seen < facts->word_count && words[seen].lemma != word.lemma) seen++;
        if (seen == facts->word_count) {
            if (sp_is_content(word))
                SP_PUSH(pool, graph->properties_by_word, (sp_keyed){sp_stem_key(word), property});
        } else { /* a repeated word stands once, at its last place */
            facts->own_words -= seen >= facts->word_count - facts->own_words;
            memmove(words + seen, words + seen + 1, (--facts->word_count - seen) * sizeof *words);
            graph->words.count--;
        }
        SP_PUSH(pool, graph->words, word);
        facts->word_count++;
        facts->own_words++;
    }
    SP_PUSH(pool, graph->properties_by_name, (sp_keyed){(uint32_t)(facts->name >> 32), property});
}

static void count_results_and_meetings(sp_graph *graph) {
    uint32_t words = sp_meeting_words(graph);
    SP_ZEROED(&graph->pool, graph->meetings, (size_t)sp_binary_count(graph) * words);
    for (uint32_t node = 0; node < sp_node_count(graph); node++) {
        uint64_t own[64];
        memset(own, 0, words * sizeof *own);
        SP_EACH_BINARY(edge, graph, node) {
            uint32_t binary = graph->edge_binaries.at[edge];
            own[binary % 4096 / 64] |= SP_BIT(binary % 64);
            graph->binary_facts.at[binary ^ 1].results++;
        }
        SP_EACH_BINARY(edge, graph, node) {
            uint64_t *row = graph->meetings.at + graph->edge_binaries.at[edge] * words;
            for (uint32_t i = 0; i < words; i++) row[i] |= own[i];
        }
    }
}

/* The commonest type that a node is given or else, as its role in the graph, the commonest binary
   that leads to it. A type that most nodes have says little, and comes last. */
static uint32_t main_type(const sp_graph *graph, uint32_t node) {
    uint64_t type = 0, best = 0;
    SP_EACH_BINARY(edge, graph, node) {
        uint32_t binary = graph->edge_binaries.at[edge];
        bool is_given = binary % 2 && graph->property_facts.at[binary / 2].gives_types;
        sp_ids classes = is_given ? sp_neighbors_by(graph, node, binary) : (sp_ids){NULL, 1, 0};
        for (uint32_t i = 0; i < classes.count; i++) {
            uint64_t members = is_given ? sp_degree(graph, classes.at[i])
                                        : graph->binary_facts.at[binary ^ 1].results;
            uint64_t merit = members > (uint64_t)sp_node_count(graph) * 4 / 5
                                 ? 1
                                 : (uint64_t)is_given << 32 | members << 1;
            if (merit <= best) continue;
            best = merit;
            type = is_given ? sp_hash(sp_string_at(&graph->identifiers, classes.at[i]))
                            : sp_binary_name(graph, binary);
        }
    }
    return (uint32_t)type;
}

/* For each binary, some of its results, spread evenly over them all. */
static uint32_t *sample_results(sp_graph *graph) {
    uint32_t *samples =
        sp_allocate(&graph->pool, sp_binary_count(graph), SAMPLE_SIZE * sizeof *samples);
    uint32_t *seen = sp_allocate(&graph->pool, sp_binary_count(graph), sizeof *seen);
    for (uint32_t node = 0; node < sp_node_count(graph); node++)
        SP_EACH_BINARY(edge, graph, node) {
            uint32_t binary = graph->edge_binaries.at[edge] ^ 1u,
                     results = graph->binary_facts.at[binary].results;
            samples[binary * SAMPLE_SIZE +
                    (uint64_t)seen[binary]++ * SAMPLE_SIZE / SP_MAX(results, SAMPLE_SIZE)] = node;
        }
    sp_release(&graph->pool, seen);
    return samples;
}

static uint32_t commonest_type(const sp_graph *graph, const uint32_t *nodes, uint32_t count) {
    uint32_t type = 0, most = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t alike = 0;
        for (uint32_t j = i; j < count; j++)
            alike += graph->types.at[nodes[j]] == graph->types.at[nodes[i]];
        if (alike > most) most = alike, type = graph->types.at[nodes[i]];
    }
    return type;
}

/* Those that most of the sample have, and then any others that are possible. */
static void add_sequels(sp_graph *graph, uint32_t binary, const uint32_t *nodes, uint32_t count,
                        uint8_t *support, sp_keyed_list *ranked) {
    sp_pool *pool = &graph->pool;
    ranked->count = 0;
    for (uint32_t i = 0; i < count; i++)
        SP_EACH_BINARY(edge, graph, nodes[i]) {
            uint32_t next = graph->edge_binaries.at[edge];
            if (!support[next]++) SP_PUSH(pool, *ranked, (sp_keyed){0, next});
        }
    for (uint32_t next = 0;
         next < SP_MIN(sp_binary_count(graph), 4096) && ranked->count < SP_MAX_SEQUELS; next++)
        if (!support[next] && sp_can_follow(graph, binary, next))
            SP_PUSH(pool, *ranked, (sp_keyed){0, next});
    for (sp_keyed *next = ranked->at; next < ranked->at + ranked->count; support[next++->id] = 0)
        next->key = SAMPLE_SIZE - support[next->id];
    sp_keyed_sort(*ranked);
    for (uint32_t i = 0; i < SP_MIN(ranked->count, SP_MAX_SEQUELS); i++)
        SP_PUSH(pool, graph->sequels, (uint16_t)ranked->at[i].id);
    SP_PUSH(pool, graph->sequel_ends, graph->sequels.count);
}

void sp_infer_schema(sp_graph *graph) {
    sp_pool *pool = &graph->pool;
    sp_keyed_sort(graph->properties_by_name);
    sp_keyed_sort(graph->properties_by_word);
    SP_ZEROED(pool, graph->binary_facts, 2 * graph->property_facts.count);
    count_results_and_meetings(graph);
    SP_ZEROED(pool, graph->types, sp_node_count(graph));
    for (uint32_t node = 0; node < sp_node_count(graph); node++)
        graph->types.at[node] = main_type(graph, node);

    uint32_t *samples = sample_results(graph);
    uint8_t *support = sp_allocate(pool, sp_binary_count(graph), 1);
    sp_keyed_list ranked = {0};
    for (uint32_t binary = 0; binary < sp_binary_count(graph); binary++) {
        sp_binary_facts *facts = &graph->binary_facts.at[binary];
        uint32_t *nodes = samples + binary * SAMPLE_SIZE,
                 count = SP_MIN(facts->results, SAMPLE_SIZE);
        facts->result_type = commonest_type(graph, nodes, count);
        add_sequels(graph, binary, nodes, count, support, &ranked);
    }
    sp_release(pool, samples);
}
