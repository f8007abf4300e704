/* From facts and names to a graph's nodes, edges and phrase index. */
#include <math.h>
#include <stdlib.h>

#include "source/schema.h"
#include "text/dates.h"

typedef struct {
    uint32_t subject, object;
    uint16_t property;
} fact;

typedef struct {
    uint32_t node;
    uint8_t rank;
} naming;

typedef struct sp_graph_draft {
    sp_map nodes, properties;
    SP_VECTOR(fact) facts;
    sp_strings names;
    SP_VECTOR(naming) namings;
    sp_bytes buffer, folded;
    sp_tokens tokens;
} sp_graph_draft;

static sp_graph_draft *draft_of(sp_graph *graph) {
    if (!graph->draft) graph->draft = sp_allocate(&graph->pool, 1, sizeof *graph->draft);
    return graph->draft;
}

static uint32_t intern(sp_pool *pool, sp_map *ids, sp_strings *strings, sp_string text) {
    if (!text.size) sp_fail(pool->error, SP_INVALID, "a subject, property or object is empty");
    if (text.size > SP_MAX_TERM_BYTES)
        sp_fail(pool->error, SP_LIMIT, "a term is too large: the limit is %d bytes",
                SP_MAX_TERM_BYTES);
    uint32_t id = sp_map_intern(pool, ids, sp_hash(text), strings->ends.count);
    return id == strings->ends.count ? sp_strings_add(pool, strings, text) : id;
}

static void add_fact(sp_graph *graph, const sp_string terms[3], bool gives_type) {
    sp_pool *pool = &graph->pool;
    sp_graph_draft *draft = draft_of(graph);
    uint32_t property = intern(pool, &draft->properties, &graph->properties, terms[1]);
    if (property == SP_MAX_PROPERTIES)
        sp_fail(pool->error, SP_LIMIT,
                "too many properties: the limit is %d; is the middle column the property?",
                SP_MAX_PROPERTIES);
    if (property == graph->property_facts.count)
        SP_PUSH(pool, graph->property_facts,
                (sp_property_facts){sp_hash(terms[1]) & ~(uint64_t)1, .gives_types = gives_type});
    uint32_t subject = intern(pool, &draft->nodes, &graph->identifiers, terms[0]);
    uint32_t object = intern(pool, &draft->nodes, &graph->identifiers, terms[2]);
    SP_PUSH(pool, draft->facts, (fact){subject, object, (uint16_t)property});
}

sp_status sp_graph_add_fact(sp_graph *graph, const sp_string terms[3], bool gives_type,
                            sp_error *error) {
    SP_GUARD(&graph->pool, error);
    add_fact(graph, terms, gives_type);
    return SP_OK;
}

sp_status sp_graph_add_name(sp_graph *graph, sp_string identifier, sp_string name, uint8_t rank,
                            sp_error *error) {
    SP_GUARD(&graph->pool, error);
    sp_graph_draft *draft = draft_of(graph);
    uint32_t node = intern(&graph->pool, &draft->nodes, &graph->identifiers, identifier);
    sp_strings_add(&graph->pool, &draft->names, name);
    SP_PUSH(&graph->pool, draft->namings, (naming){node, rank});
    return SP_OK;
}

static int ascending(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void sort_edges(uint64_t *edges, uint32_t count) {
    if (count > 32) qsort(edges, count, sizeof *edges, ascending);
    for (uint32_t i = 1; i < count && count <= 32; i++)
        for (uint32_t at = i; at && edges[at - 1] > edges[at]; at--) {
            uint64_t swap = edges[at];
            edges[at] = edges[at - 1];
            edges[at - 1] = swap;
        }
}

static void build_edges(sp_graph *graph, uint32_t nodes) {
    sp_pool *pool = &graph->pool;
    sp_graph_draft *draft = graph->draft;
    SP_VECTOR(uint64_t) edges = {0}; /* the binary above the target */
    SP_ZEROED(pool, edges, 2 * (size_t)draft->facts.count);
    SP_ZEROED(pool, graph->edge_ends, nodes);
    uint32_t *ends = graph->edge_ends.at, kept = 0;
    const fact *first = draft->facts.at, *last = first + draft->facts.count;
    for (const fact *f = first; f < last; f++) ends[f->subject]++, ends[f->object]++;
    sp_counts_to_starts(ends, nodes);
    for (const fact *f = first; f < last; f++) {
        edges.at[ends[f->object]++] = (uint64_t)(2 * f->property) << 32 | f->subject;
        edges.at[ends[f->subject]++] = (uint64_t)(2 * f->property + 1) << 32 | f->object;
    }
    SP_DISCARD(pool, draft->facts);
    SP_ZEROED(pool, graph->edge_targets, edges.count);
    SP_ZEROED(pool, graph->edge_binaries, edges.count);
    for (uint32_t node = 0, start = 0, end; node < nodes; ends[node++] = kept, start = end) {
        sort_edges(edges.at + start, (end = ends[node]) - start);
        for (uint32_t i = start; i < end; i++) {
            if (i > start && edges.at[i] == edges.at[i - 1]) continue; /* a fact given twice */
            graph->edge_targets.at[kept] = (uint32_t)edges.at[i];
            graph->edge_binaries.at[kept++] = (uint16_t)(edges.at[i] >> 32);
        }
    }
    graph->edge_targets.count = graph->edge_binaries.count = kept;
    SP_DISCARD(pool, edges);
}

static int hex_value(char c) {
    return sp_is_digit(c) ? c - '0' : (c | 32) >= 'a' && (c | 32) <= 'f' ? (c | 32) - 'a' + 10 : -1;
}

/* The last part of an IRI, or all of any other identifier, with underscores read as spaces. */
static sp_string name_from(sp_pool *pool, sp_string identifier, sp_bytes *buffer) {
    bool is_bracketed = identifier.size > 2 && identifier.at[0] == '<' &&
                        sp_ends_with(identifier, ">") &&
                        memchr(identifier.at, ':', identifier.size);
    if (is_bracketed) identifier = sp_slice(identifier, 1, identifier.size - 1);
    bool is_web = sp_starts_with(identifier, "http://") || sp_starts_with(identifier, "https://"),
         is_iri = is_web || is_bracketed;
    size_t start = is_iri ? identifier.size - 1 : 0;
    while (start && !strchr(is_web ? "/#" : "/#:", identifier.at[start - 1])) start--;
    buffer->count = 0;
    SP_RESERVE(pool, *buffer, identifier.size);
    for (size_t at = start; at < identifier.size; at++) {
        char c = identifier.at[at];
        int high = hex_value(sp_peek(identifier, at + 1)),
            low = hex_value(sp_peek(identifier, at + 2));
        if (is_iri && c == '%' && high >= 0 && low >= 0) c = (char)(16 * high + low), at += 2;
        buffer->at[buffer->count++] = c == '_' ? ' ' : c;
    }
    return sp_trim(sp_view(*buffer));
}

static void index_name(sp_graph *graph, uint32_t node, sp_string name) {
    sp_graph_draft *draft = graph->draft;
    if (sp_degree(graph, node))
        sp_phrases_add_name(&graph->pool, &graph->phrases,
                            sp_fold(&graph->pool, name, &draft->folded), node, &draft->tokens);
}

static bool is_shown_before(const sp_graph_draft *draft, uint32_t a, uint32_t b) {
    sp_string x = sp_string_at(&draft->names, a), y = sp_string_at(&draft->names, b);
    int order = draft->namings.at[a].rank - draft->namings.at[b].rank;
    if (!order) order = memcmp(x.at, y.at, SP_MIN(x.size, y.size));
    return order ? order < 0 : x.size < y.size;
}

/* A number or date is found by its value too: 1200.0 as "1200". */
static sp_node_kind index_literal(sp_graph *graph, uint32_t node, sp_string name) {
    sp_bytes *canonical = &graph->draft->buffer;
    double number = sp_literal_value(name, SP_NUMBER_NODE),
           date = isnan(number) ? sp_literal_value(name, SP_DATE_NODE) : NAN;
    if (isnan(number) && isnan(date)) return SP_ENTITY_NODE;
    canonical->count = 0;
    if (isnan(date)) sp_append_number(&graph->pool, canonical, number);
    else sp_append_date(&graph->pool, canonical, date);
    if (!sp_equal(sp_view(*canonical), name)) index_name(graph, node, sp_view(*canonical));
    return isnan(date) ? SP_NUMBER_NODE : SP_DATE_NODE;
}

static void name_nodes(sp_graph *graph, uint32_t nodes) {
    sp_pool *pool = &graph->pool;
    sp_graph_draft *draft = graph->draft;
    uint32_t *shown = sp_allocate(pool, nodes, sizeof *shown); /* a naming + 1 */
    for (uint32_t i = 0; i < draft->namings.count; i++) {
        naming n = draft->namings.at[i];
        if (n.rank != SP_ALIAS && (!shown[n.node] || is_shown_before(draft, i, shown[n.node] - 1)))
            shown[n.node] = i + 1;
    }
    for (uint32_t i = 0; i < draft->namings.count; i++)
        if (shown[draft->namings.at[i].node] != i + 1)
            index_name(graph, draft->namings.at[i].node, sp_string_at(&draft->names, i));
    SP_ZEROED(pool, graph->kinds, nodes);
    for (uint32_t node = 0; node < nodes; node++) {
        sp_string identifier = sp_string_at(&graph->identifiers, node);
        sp_string name = shown[node] ? sp_string_at(&draft->names, shown[node] - 1)
                                     : name_from(pool, identifier, &draft->buffer);
        sp_strings_add(pool, &graph->names, sp_equal(name, identifier) ? SP_STRING("") : name);
        name = sp_node_name(graph, node);
        if (shown[node] || !sp_starts_with(identifier, "_:")) index_name(graph, node, name);
        graph->kinds.at[node] = (uint8_t)index_literal(graph, node, name);
    }
    sp_release(pool, shown);
    sp_phrases_finish(pool, &graph->phrases);
}

static void build_lookup(sp_graph *graph, uint32_t nodes) {
    SP_ZEROED(&graph->pool, graph->lookup, (size_t)nodes + nodes / 3 + 1);
    for (uint32_t node = 0, size = graph->lookup.count; node < nodes; node++) {
        uint32_t at = sp_reduce((uint32_t)sp_hash(sp_string_at(&graph->identifiers, node)), size);
        while (graph->lookup.at[at]) at = at + 1 == size ? 0 : at + 1;
        graph->lookup.at[at] = node + 1;
    }
}

/* A property is named by its label, if it is also a node that has one. */
static void name_properties(sp_graph *graph) {
    sp_sentence sentence = {0};
    for (uint32_t property = 0; property < graph->property_facts.count; property++) {
        sp_string identifier = sp_string_at(&graph->properties, property);
        uint32_t node = sp_find_node(graph, identifier);
        sp_string name = node == SP_NONE
                             ? name_from(&graph->pool, identifier, &graph->draft->folded)
                             : sp_node_name(graph, node);
        sp_read_sentence(&graph->pool,
                         sp_identifier_words(&graph->pool, name, &graph->draft->buffer), &sentence);
        sp_name_property(graph, property, &sentence);
    }
}

static void finish(sp_graph *graph, sp_string notes) {
    sp_pool *pool = &graph->pool;
    sp_graph_draft *draft = draft_of(graph);
    uint32_t nodes = graph->identifiers.ends.count;
    if (!draft->facts.count) sp_fail(pool->error, SP_INVALID, "the graph has no facts");
    sp_append(pool, &graph->notes, notes);
    sp_map_discard(pool, &draft->nodes);
    build_edges(graph, nodes);
    build_lookup(graph, nodes);
    name_nodes(graph, nodes);
    SP_DISCARD(pool, draft->names.bytes);
    name_properties(graph);
    sp_infer_schema(graph);
}

sp_status sp_graph_finish(sp_graph *graph, sp_string notes, sp_error *error) {
    SP_GUARD(&graph->pool, error);
    finish(graph, notes);
    return SP_OK;
}
