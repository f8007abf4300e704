#include "logic/execute.h"

#include "logic/edges.h"
#include "logic/relations.h"

static const sp_set UNLISTED = {.kind = SP_UNLISTED};

void sp_executor_start(sp_executor *executor, sp_arena *arena, const sp_table *table,
                       const sp_graph *graph) {
    executor->arena = arena;
    executor->table = table;
    executor->graph = graph;
    executor->rows = table ? (sp_set){SP_ROWS, true, 0, table->data_rows, .ids = table->all_rows.at}
                           : sp_failed(executor, "a graph has no rows");
    executor->allowance = SIZE_MAX;
    executor->was_cut_short = false;
    executor->is_sampled = false;
    executor->variable_count = 0;
    executor->work = 0;
}

void sp_refuse_work(sp_executor *executor) {
    sp_fail(executor->arena->pool->error, SP_LIMIT,
            "the query takes too much work: the limit is 500 million steps");
}

sp_set sp_list(sp_executor *executor, const sp_form *form) {
    sp_set set = sp_denote(executor, form);
    if (set.kind != SP_UNLISTED) return set;
    bool is_by_property = form->op == SP_JOIN && form->child[0]->op >= SP_NUMBER_OF &&
                          form->child[0]->op <= SP_PART_OF;
    if (executor->graph && (is_by_property || form->op == SP_TYPE || form->op == SP_AND))
        return sp_nodes_where(executor, form);
    return is_by_property ? sp_cells_where(executor, form)
                          : sp_failed(executor, "an unbounded set cannot be listed");
}

static void bind(sp_executor *executor, sp_set value) {
    if (executor->variable_count == SP_COUNT_OF(executor->variables))
        sp_fail(executor->arena->pool->error, SP_LIMIT,
                "the logical form nests too many variables");
    executor->variables[executor->variable_count++] = value;
}

static sp_set apply(sp_executor *executor, const sp_form *lambda, sp_set argument) {
    bind(executor, argument);
    sp_set result = sp_list(executor, lambda->child[0]);
    executor->variable_count--;
    return result;
}

/* Strips the reversals from a relation, and says whether they left it reversed. */
static bool unreverse(const sp_form **relation) {
    bool reversed = false;
    for (; (*relation)->op == SP_REVERSE; reversed = !reversed) *relation = (*relation)->child[0];
    return reversed;
}

static unsigned mirrored(unsigned comparison) {
    return comparison == SP_DIFFERENT ? comparison : ((comparison - SP_LESS) ^ 1) + SP_LESS;
}

static sp_set join(sp_executor *executor, const sp_form *relation, bool reversed,
                   const sp_form *argument) {
    reversed ^= unreverse(&relation);
    if (!sp_is_relation(relation)) return sp_failed(executor, "a join needs a relation");
    if (sp_is_relation(argument))
        return sp_failed(executor, "a relation is joined with a relation");
    if (sp_is_comparison(relation->op) || (relation->op == SP_LAMBDA && reversed))
        return sp_denote(executor, argument).kind == SP_FAILED ? (sp_set){0} : UNLISTED;
    if (!reversed && relation->op != SP_LAMBDA && relation->op != SP_EDGE) {
        if (executor->table) return sp_table_subjects(executor, relation, argument);
        return sp_is_property(relation->op) ? UNLISTED
                                            : sp_failed(executor, "a graph has no such relation");
    }
    sp_set set = sp_list(executor, argument);
    if (set.kind == SP_FAILED) return set;
    if (relation->op == SP_LAMBDA) return apply(executor, relation, set);
    if (relation->op == SP_EDGE) return sp_follow(executor, 2 * relation->id + reversed, set);
    return (executor->table ? sp_table_objects : sp_node_objects)(executor, relation, set);
}

sp_set sp_objects(sp_executor *executor, const sp_form *relation, sp_set subjects) {
    return join(executor, relation, true, &(sp_form){.op = SP_NUMBER, .set = subjects});
}

static sp_set filtered(sp_executor *executor, sp_set set, const sp_form *test) {
    bool is_exclusion = test->op == SP_JOIN && test->child[0]->op == SP_DIFFERENT;
    if (is_exclusion && sp_is_sorted(set.kind) && test->child[1]->set.kind == set.kind)
        return sp_subtract_sorted(executor, set, test->child[1]->set);
    set = sp_distinct(executor, set);
    sp_set out = sp_set_like(executor, set, set.count);
    sp_charge(executor, set.count);
    for (uint32_t i = 0; i < set.count; i++)
        if (sp_holds(executor, test, set.kind, sp_item(set, i))) sp_put(&out, sp_item(set, i));
    return out;
}

static sp_set merge(sp_executor *executor, const sp_form *node) {
    sp_set a = sp_denote(executor, node->child[0]), b = sp_denote(executor, node->child[1]);
    if (a.kind == SP_FAILED || b.kind == SP_FAILED) return (sp_set){0};
    if (sp_is_relation(node->child[0]) || sp_is_relation(node->child[1]))
        return sp_failed(executor, "`and` and `or` need sets, not relations");
    if (sp_is_listed(a) && sp_is_listed(b))
        return node->op == SP_AND ? sp_intersect(executor, a, b) : sp_unite(executor, a, b);
    if (node->op == SP_OR || a.kind == b.kind) return UNLISTED;
    return sp_is_listed(a) ? filtered(executor, a, node->child[1])
                           : filtered(executor, b, node->child[0]);
}

static double rank_in(sp_executor *executor, const sp_form *ranks, int which) {
    if (!ranks) return 1;
    sp_set set = sp_denote(executor, ranks->child[which]);
    return set.kind == SP_NUMBERS && set.count == 1 ? *set.numbers : NAN;
}

static sp_set compute(sp_executor *executor, const sp_form *node) {
    const sp_form *const *child = node->child;
    switch (node->op) {
    case SP_NUMBER:
    case SP_DATE: return node->set;
    case SP_CELL: return sp_set_of(executor, SP_CELLS, node->id);
    case SP_ENTITY: return sp_set_of(executor, SP_NODES, node->id);
    case SP_ALL_ROWS: return executor->rows;
    case SP_VARIABLE: return executor->variables[executor->variable_count - 1 - node->id];
    case SP_JOIN:
    case SP_REVERSE_JOIN: return join(executor, child[0], node->op == SP_REVERSE_JOIN, child[1]);
    case SP_AND:
    case SP_OR: return merge(executor, node);
    default:
        if (node->op < SP_COUNT || node->op == SP_RANKS) return UNLISTED;
    }
    sp_set set = sp_list(executor, child[0]);
    if (set.kind == SP_FAILED) return set;
    if (node->op <= SP_EXISTS) return sp_aggregate(executor, node->op, set);
    if (!sp_is_superlative(node->op))
        return sp_arithmetic(executor, node->op, set, sp_list(executor, child[1]));
    return sp_superlative(executor, node->op == SP_ARGMAX, set, child[1],
                          rank_in(executor, child[2], 0), rank_in(executor, child[2], 1));
}

sp_set sp_denote(sp_executor *executor, const sp_form *form) {
    if (!form->free) return form->set;
    sp_charge(executor, 4);
    return compute(executor, form);
}

/* Whether `item` is among the subjects of an unlisted join. */
static bool holds_in_join(sp_executor *executor, const sp_form *form, sp_kind kind, double item) {
    const sp_form *relation = form->child[0], *argument = form->child[1];
    bool reversed = (form->op == SP_REVERSE_JOIN) ^ unreverse(&relation);
    if (sp_is_comparison(relation->op))
        return sp_compares(executor, reversed ? mirrored(relation->op) : relation->op, kind, item,
                           sp_list(executor, argument));
    if (sp_is_property(relation->op)) {
        double value =
            kind == SP_CELLS ? sp_property(&executor->table->cells.at[(uint32_t)item], relation->op)
            : kind == SP_NODES ? sp_node_property(executor->graph, (uint32_t)item, relation->op)
                               : NAN;
        return !isnan(value) && sp_holds(executor, argument, sp_property_kind(relation->op), value);
    }
    sp_set subject = sp_set_of(executor, kind, item);
    sp_set objects = reversed ? apply(executor, relation, subject)
                              : sp_table_objects(executor, relation, subject);
    for (uint32_t i = 0; i < objects.count; i++)
        if (sp_holds(executor, argument, objects.kind, sp_item(objects, i))) return true;
    return false;
}

static bool holds(sp_executor *executor, const sp_form *form, sp_kind kind, double item) {
    const sp_form *const *child = form->child;
    if (form->op == SP_AND)
        return sp_holds(executor, child[0], kind, item) && sp_holds(executor, child[1], kind, item);
    if (form->op == SP_OR)
        return sp_holds(executor, child[0], kind, item) || sp_holds(executor, child[1], kind, item);
    if (form->op == SP_IF_ANY) return sp_list(executor, child[0]).count;
    if (form->op == SP_TYPE)
        return sp_objects(executor, child[0], sp_set_of(executor, kind, item)).count;
    if (form->op == SP_MARK) {
        bind(executor, sp_set_of(executor, kind, item));
        bool found = sp_holds(executor, child[0], kind, item);
        executor->variable_count--;
        return found;
    }
    sp_set set = sp_denote(executor, form);
    if (set.kind == SP_UNLISTED && sp_is_join(form->op))
        return holds_in_join(executor, form, kind, item);
    return sp_contains(executor, set, kind, item);
}

bool sp_holds(sp_executor *executor, const sp_form *form, sp_kind kind, double item) {
    if (!form->free && form->set.kind != SP_UNLISTED)
        return sp_contains(executor, form->set, kind, item);
    sp_mark mark = executor->arena->mark;
    sp_charge(executor, 1);
    bool found = holds(executor, form, kind, item);
    executor->arena->mark = mark;
    return found;
}

void sp_evaluate(sp_executor *executor, sp_form *node) {
    node->free = sp_free_variables(node);
    node->set = node->free ? UNLISTED : compute(executor, node);
    /* Cells by their parts are listed at once, to be joined through the postings. */
    if (!node->free && node->op == SP_JOIN && executor->table && node->child[0]->op == SP_PART_OF &&
        node->set.kind == SP_UNLISTED)
        node->set = sp_cells_where(executor, node);
}

const sp_form *sp_execute(sp_executor *executor, const sp_form *form) {
    sp_form *node = SP_TAKE(executor->arena, sp_form, 1);
    *node = *form;
    for (int i = 0; i < 3 && form->child[i]; i++) {
        node->child[i] = sp_execute(executor, form->child[i]);
        if (node->child[i]->set.kind == SP_FAILED) return node->child[i];
    }
    if (node->naming != SP_BOUND) sp_bind_name(executor, node);
    sp_evaluate(executor, node);
    return node;
}
