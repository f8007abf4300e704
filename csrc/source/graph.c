/* Look-ups in a graph, and its file. */
#include "source/graph.h"

#include <math.h>
#include <stdlib.h>

#include "text/dates.h"

uint32_t sp_find_node(const sp_graph *graph, sp_string identifier) {
    uint32_t size = graph->lookup.count, at = sp_reduce((uint32_t)sp_hash(identifier), size);
    for (uint32_t tries = 0; tries < size && graph->lookup.at[at];
         tries++, at = at + 1 == size ? 0 : at + 1)
        if (sp_equal(sp_string_at(&graph->identifiers, graph->lookup.at[at] - 1), identifier))
            return graph->lookup.at[at] - 1;
    return SP_NONE;
}

sp_keyed_list sp_keyed_range(sp_keyed_list list, uint32_t key) {
    uint32_t start = 0, end;
    for (uint32_t count = list.count, half; count; count = half) {
        half = count / 2;
        start += list.at[start + half].key < key ? count - half : 0;
    }
    for (end = start; end < list.count && list.at[end].key == key;) end++;
    return (sp_keyed_list){list.count ? list.at + start : NULL, end - start, 0};
}

static int by_key(const void *left, const void *right) {
    const sp_keyed *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->id > b->id) - (a->id < b->id);
}

void sp_keyed_sort(sp_keyed_list list) {
    if (list.count) qsort(list.at, list.count, sizeof *list.at, by_key);
}

uint32_t sp_find_property(const sp_graph *graph, uint64_t name) {
    sp_keyed_list found = sp_keyed_range(graph->properties_by_name, (uint32_t)(name >> 32));
    for (uint32_t i = 0; i < found.count; i++)
        if (graph->property_facts.at[found.at[i].id].name == name) return found.at[i].id;
    return SP_NONE;
}

double sp_literal_value(sp_string text, sp_node_kind kind) {
    char folded[48];
    if (!text.size || text.size > sizeof folded) return NAN;
    for (size_t i = 0; i < text.size; i++)
        folded[i] = text.at[i] >= 'A' && text.at[i] <= 'Z' ? text.at[i] + 32 : text.at[i];
    text.at = folded;
    if (kind == SP_NUMBER_NODE) return sp_to_number(text);
    sp_date date = sp_scan_date(text, 0, SP_YEAR_MONTH);
    bool is_whole =
        date.end == text.size || strchr("z+-.", text.at[date.end]); /* or has a time zone */
    return is_whole && date.value >= 1e4 ? date.value : NAN;
}

double sp_node_value(const sp_graph *graph, uint32_t node, sp_node_kind kind) {
    return graph->kinds.at[node] == SP_ENTITY_NODE
               ? NAN
               : sp_literal_value(sp_node_name(graph, node), kind);
}

static void transfer(sp_archive *archive, sp_graph *graph) {
    SP_TRANSFER(archive, "notes", graph->notes);
    sp_transfer_strings(archive, "identifiers", &graph->identifiers);
    sp_transfer_strings(archive, "names", &graph->names);
    SP_TRANSFER(archive, "kinds", graph->kinds);
    SP_TRANSFER(archive, "types", graph->types);
    SP_TRANSFER(archive, "lookup", graph->lookup);
    sp_phrases_transfer(archive, &graph->phrases, sp_node_count(graph));
    SP_TRANSFER(archive, "edge ends", graph->edge_ends);
    SP_TRANSFER(archive, "edge targets", graph->edge_targets);
    SP_TRANSFER(archive, "edge binaries", graph->edge_binaries);
    sp_transfer_strings(archive, "properties", &graph->properties);
    SP_TRANSFER(archive, "property facts", graph->property_facts);
    SP_TRANSFER(archive, "binary facts", graph->binary_facts);
    SP_TRANSFER(archive, "words", graph->words);
    SP_TRANSFER(archive, "properties by name", graph->properties_by_name);
    SP_TRANSFER(archive, "properties by word", graph->properties_by_word);
    SP_TRANSFER(archive, "meetings", graph->meetings);
    SP_TRANSFER(archive, "sequel ends", graph->sequel_ends);
    SP_TRANSFER(archive, "sequels", graph->sequels);
}

static bool all_under(const uint16_t *items, uint32_t count, uint32_t limit) {
    uint16_t most = 0;
    for (uint32_t i = 0; i < count; i++) most = SP_MAX(most, items[i]);
    return !count || most < limit;
}

static bool all_keyed_under(sp_keyed_list list, uint32_t limit) {
    for (uint32_t i = 0; i < list.count; i++)
        if (list.at[i].id >= limit) return false;
    return true;
}

static void check(const sp_archive *archive, const sp_graph *graph) {
    uint32_t nodes = sp_node_count(graph), properties = graph->property_facts.count,
             binaries = sp_binary_count(graph);
    sp_archive_require(archive,
                       graph->identifiers.ends.count == nodes && graph->names.ends.count == nodes &&
                           graph->types.count == nodes,
                       "nodes");
    sp_archive_check_ids(archive, graph->lookup, (size_t)nodes + 1, "lookup");
    sp_archive_check_ends(archive, graph->edge_ends, nodes, graph->edge_targets.count, "edges");
    sp_archive_check_ids(archive, graph->edge_targets, nodes, "edges");
    sp_archive_require(archive,
                       graph->edge_binaries.count == graph->edge_targets.count &&
                           all_under(graph->edge_binaries.at, graph->edge_binaries.count, binaries),
                       "edges");
    sp_archive_require(archive,
                       properties <= SP_MAX_PROPERTIES &&
                           graph->properties.ends.count == properties &&
                           binaries == 2 * properties &&
                           graph->meetings.count == binaries * sp_meeting_words(graph) &&
                           all_keyed_under(graph->properties_by_name, properties) &&
                           all_keyed_under(graph->properties_by_word, properties),
                       "properties");
    for (const sp_property_facts *p = graph->property_facts.at;
         p < graph->property_facts.at + properties; p++)
        sp_archive_require(archive,
                           (uint64_t)p->first_word + p->word_count <= graph->words.count &&
                               p->own_words <= p->word_count,
                           "words");
    sp_archive_check_ends(archive, graph->sequel_ends, binaries, graph->sequels.count, "sequels");
    sp_archive_require(archive, all_under(graph->sequels.at, graph->sequels.count, binaries),
                       "sequels");
}

sp_status sp_graph_open(sp_graph *graph, sp_string file, sp_error *error) {
    SP_GUARD(&graph->pool, error);
    sp_archive archive = sp_archive_open(&graph->pool, "graph", file);
    transfer(&archive, graph);
    check(&archive, graph);
    return SP_OK;
}

sp_status sp_graph_save(const sp_graph *graph, sp_pool *pool, sp_bytes *out, sp_error *error) {
    SP_GUARD(pool, error);
    sp_archive archive = sp_archive_create(pool, "graph", out);
    transfer(&archive, (sp_graph *)graph); /* which only reads it, when saving */
    sp_archive_seal(&archive);
    return SP_OK;
}
