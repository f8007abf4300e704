#include "logic/edges.h"

#include "logic/relations.h"

static const sp_set NO_NODES = {.kind = SP_NODES, .is_distinct = true};

static bool is_allowed(sp_executor *executor, size_t items) {
    executor->was_cut_short |= items > executor->allowance;
    return items <= executor->allowance;
}

sp_set sp_follow(sp_executor *executor, uint32_t binary, sp_set nodes) {
    if (nodes.kind != SP_NODES)
        return sp_failed(
            executor,
            "a property joins entities: reach a number or date through @p.num or @p.date");
    if (nodes.count == 1) {
        sp_ids found = sp_neighbors_by(executor->graph, *nodes.ids, binary);
        return (sp_set){SP_NODES, true, 0, found.count, .ids = found.at};
    }
    if (!is_allowed(executor, nodes.count)) return sp_failed(executor, "the join is too large");
    sp_ids *lists = SP_TAKE(executor->arena, sp_ids, nodes.count);
    size_t total = 0;
    for (uint32_t i = 0; i < nodes.count; i++)
        total += (lists[i] = sp_neighbors_by(executor->graph, nodes.ids[i], binary)).count;
    if (!is_allowed(executor, total)) return sp_failed(executor, "the join is too large");
    sp_charge(executor, nodes.count);
    sp_set out = sp_set_like(executor, NO_NODES, total);
    uint32_t *ids = (uint32_t *)out.ids;
    for (uint32_t i = 0; i < nodes.count; i++)
        for (uint32_t j = 0; j < lists[i].count; j++) ids[out.count++] = lists[i].at[j];
    return sp_sort_ids(executor, out);
}

sp_set sp_nodes_where(sp_executor *executor, const sp_form *form) {
    uint32_t nodes = sp_node_count(executor->graph);
    if (!is_allowed(executor, nodes)) return sp_failed(executor, "the set is too large");
    sp_set out = sp_set_like(executor, NO_NODES, nodes);
    for (uint32_t node = 0; node < nodes; node++)
        if (sp_holds(executor, form, SP_NODES, node)) sp_put(&out, node);
    return out;
}

double sp_node_property(const sp_graph *graph, uint32_t node, unsigned property) {
    if (property == SP_NUMBER_OF) return sp_node_value(graph, node, SP_NUMBER_NODE);
    sp_cell as_cell = {NAN, NAN, sp_node_value(graph, node, SP_DATE_NODE)};
    return sp_property(&as_cell, property);
}

sp_set sp_node_objects(sp_executor *executor, const sp_form *relation, sp_set subjects) {
    if (!sp_is_property(relation->op) || subjects.kind != SP_NODES)
        return sp_failed(executor, "a graph has no such relation");
    sp_set out = sp_set_like(executor, (sp_set){.kind = (uint8_t)sp_property_kind(relation->op)},
                             subjects.count);
    sp_charge(executor, subjects.count);
    for (uint32_t i = 0; i < subjects.count; i++) {
        double value = sp_node_property(executor->graph, subjects.ids[i], relation->op);
        if (!isnan(value)) sp_put(&out, value);
    }
    return out;
}
