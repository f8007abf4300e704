#include "floating/pruning.h"

#include "logic/relations.h"

static bool same_relation(const sp_form *a, const sp_form *b) {
    return a->op == b->op && a->id == b->id;
}

static const sp_column *column_of(const sp_search *search, uint32_t id) {
    return &search->executor.table->columns.at[id];
}

/* Stricter than the executor: a column of bare years has dates, but its numbers say as much. */
static bool column_offers(const sp_column *column, unsigned property) {
    if (property == SP_TRUTH_OF) return column->type == SP_YES_NO_COLUMN;
    if (property == SP_NUMBER_OF) return column->numbers;
    if (property == SP_SECOND_NUMBER_OF)
        return column->second_numbers && column->type != SP_DATE_COLUMN;
    return column->dates;
}

bool sp_table_offers(const sp_search *search, const sp_form *leaf) {
    for (uint32_t i = 0; sp_is_property(leaf->op) && i < search->question.column_count; i++)
        if (column_offers(search->question.columns[i].column, leaf->op)) return true;
    return !sp_is_property(leaf->op);
}

static bool is_worth_joining(const sp_search *search, const sp_form *node) {
    const sp_form *relation = node->child[0], *argument = node->child[1];
    const sp_form *inner = sp_is_join(argument->op) ? argument->child[0] : NULL;
    if (inner && relation->op != SP_LAMBDA && same_relation(relation, inner) &&
        (node->op != argument->op || relation->op == SP_NEXT))
        return false; /* a relation and its inverse, or two steps along @next */
    if (relation->op == SP_NEXT) return argument->free || argument->set.count == 1;
    if (sp_is_comparison(relation->op) && relation->op != SP_DIFFERENT)
        return argument->free || (argument->set.kind >= SP_NUMBERS && argument->set.count == 1);
    if (node->op == SP_JOIN) {
        if (argument->set.column && argument->set.count > 10)
            return false; /* a whole column selects nothing */
        if (sp_is_property(relation->op) && inner && sp_is_comparison(inner->op) && !argument->free)
            return argument->child[1]->set.kind == sp_property_kind(relation->op);
        return relation->op != SP_COLUMN || !inner || !sp_is_property(inner->op) ||
               column_offers(column_of(search, relation->id), inner->op);
    }
    return !sp_is_property(relation->op) || !inner || inner->op != SP_COLUMN ||
           column_offers(column_of(search, inner->id), relation->op);
}

/* The column that a key's variable is joined with, where its body is a chain that ends so. */
static const sp_form *column_joined_by(const sp_form *body, bool *through_property) {
    for (; body->free && body->child[0]; body = body->child[sp_is_join(body->op)]) {
        if (body->op != SP_JOIN || body->child[0]->op != SP_COLUMN) continue;
        *through_property = body->child[1]->op != SP_VARIABLE;
        return body->child[0];
    }
    return NULL;
}

/* The type check of a join with a key: its column must hold the values. */
static bool key_fits(const sp_search *search, const sp_form *key, sp_set values) {
    bool through_property;
    while (key->op == SP_REVERSE) key = key->child[0];
    const sp_form *column =
        key->op == SP_LAMBDA ? column_joined_by(key->child[0], &through_property) : NULL;
    if (!column || !values.count) return true;
    if ((values.kind == SP_CELLS) == through_property) return false;
    if (values.column) return values.column == column->id + 1;
    return through_property ||
           (sp_rows_holding(search->executor.table, column->id, values.ids[0]).count &&
            sp_rows_holding(search->executor.table, column->id, values.ids[values.count - 1])
                .count);
}

bool sp_is_worth_running(sp_search *search, const sp_form *node) {
    const sp_form *first = node->child[0];
    if (sp_is_join(node->op)) {
        bool is_key = first->op == SP_REVERSE || first->op == SP_LAMBDA;
        return is_key ? key_fits(search, first, node->child[1]->set)
                      : is_worth_joining(search, node);
    }
    if (!first || first->free) return true;
    if (node->op == SP_EXISTS) return first->op != SP_ALL_ROWS;
    if (sp_is_aggregate(node->op) && !search->options.is_strict) {
        if (node->op == SP_COUNT)
            return !sp_is_superlative(first->op) &&
                   (first->set.kind == SP_ROWS || first->set.column);
        const sp_column *column =
            first->set.column ? column_of(search, first->set.column - 1u) : NULL;
        if (column && node->op >= SP_SUM &&
            (column->type == SP_CODE_COLUMN || column->type == SP_DATE_COLUMN))
            return false; /* no quantity */
        return first->set.count > 1 ||
               (column && !sp_is_superlative(first->child[1] && first->child[1]->child[1]
                                                 ? first->child[1]->child[1]->op
                                                 : 0));
    }
    if (sp_is_aggregate(node->op)) return first->set.count > 1;
    if (sp_is_superlative(node->op) && !search->options.is_strict) {
        bool is_by_group =
            first->set.column && node->child[1]->op == SP_REVERSE && first->set.kind == SP_CELLS;
        const sp_column *column = is_by_group ? column_of(search, first->set.column - 1u) : NULL;
        if (column && column->distinct == column->filled) return false; /* each group is one row */
        return first->set.count > (first->set.kind != SP_ROWS || sp_is_superlative(first->op)) &&
               key_fits(search, node->child[1], first->set);
    }
    if (sp_is_superlative(node->op))
        return first->set.count > 1 && key_fits(search, node->child[1], first->set);
    return true;
}

/* Conditions that no row meets are kept for a count of 0 or a "no", if they could have been met. */
static bool may_be_empty(const sp_search *search, const sp_form *node) {
    if (node->op == SP_AND) return node->child[0]->set.count && node->child[1]->set.count;
    const sp_form *test = node->child[1];
    if (node->op != SP_JOIN || node->child[0]->op != SP_COLUMN || test->op != SP_JOIN ||
        !sp_is_property(test->child[0]->op))
        return false;
    const sp_column *column = column_of(search, node->child[0]->id);
    if (test->child[0]->op == SP_DATE_OF) return column->type == SP_DATE_COLUMN;
    for (uint32_t i = 0; i < search->question.column_count; i++)
        if (search->question.columns[i].column == column) return search->question.columns[i].end;
    return false;
}

bool sp_is_worth_keeping(const sp_search *search, const sp_form *node) {
    if (!sp_is_listed(node->set)) return node->set.kind == SP_UNLISTED;
    if (!node->set.count && !search->options.is_strict && node->set.kind == SP_ROWS)
        return may_be_empty(search, node);
    if (node->op == SP_OR)
        return node->set.count > SP_MAX(node->child[0]->set.count, node->child[1]->set.count);
    if (node->op == SP_AND) /* a side that changes nothing need not be said */
        for (int i = 0; i < 2; i++)
            if (node->child[i]->op == SP_ALL_ROWS && sp_is_listed(node->child[!i]->set))
                return false;
    return node->set.count;
}

bool sp_is_worth_answering(sp_search *search, const sp_derivation *root, sp_set *answer) {
    sp_set set = root->form->set;
    bool is_bare = !root->columns && !(root->operators & SP_BIT(SP_ALL_ROWS));
    if (is_bare || !set.count || set.kind <= SP_ROWS) return false;
    if (set.column && set.count == search->executor.table->data_rows && set.kind == SP_CELLS &&
        column_of(search, set.column - 1u)->distinct > search->options.max_answers)
        return false;
    *answer = sp_without_missing(&search->executor, sp_distinct(&search->executor, set));
    if (set.kind == SP_CELLS && answer->count == 1 &&
        search->executor.table->cells.at[*answer->ids].flags & SP_CELL_MISSING)
        return false;
    return answer->count <= search->options.max_answers;
}
