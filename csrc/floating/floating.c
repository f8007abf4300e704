/* The floating parser (Pasupat and Liang 2015; section 2.3 of Zhang, Pasupat and Liang 2017).

   A chart cell is a category and a size. An anchored leaf has size 0, a floating leaf size 1, and a
   rule adds one for each child. */
#include "floating/search.h"

typedef struct {
    sp_search *search;
    sp_chart_cell *cells; /* by size, then category */
    uint32_t categories;
    uint32_t rule_id;
    const sp_rule *rule;
    sp_chart_cell *into;
    const sp_derivation *children[SP_MAX_SLOTS];
} chart;

static sp_chart_cell *cell_at(const chart *c, uint32_t size, uint32_t category) {
    return &c->cells[size * c->categories + category];
}

static void choose_children(chart *c, const sp_chart_cell *const *from, uint32_t slot,
                            uint64_t blocked) {
    sp_search *search = c->search;
    for (uint32_t i = 0; i < from[slot]->count && !sp_is_out_of_budget(search->workspace); i++) {
        const sp_derivation *child = c->children[slot] = from[slot]->entries[i].derivation;
        if (child->anchors & blocked) continue;
        if (slot + 1 < c->rule->arity) {
            choose_children(c, from, slot + 1, blocked | child->blocked);
            continue;
        }
        const sp_derivation *built =
            sp_combine(search, c->rule_id, c->children, sp_floor_of(search, c->into));
        if (built) sp_keep(search, c->into, built);
    }
}

/* Shares `left` out among the children from `slot` on, in every way. */
static void choose_sizes(chart *c, const sp_chart_cell **from, uint32_t slot, uint32_t left) {
    bool is_last = slot + 1 == c->rule->arity;
    for (uint32_t size = is_last ? left : 0; size <= left; size++) {
        from[slot] = cell_at(c, size, c->rule->child[slot]);
        if (!from[slot]->count) continue;
        if (is_last) choose_children(c, from, 0, 0);
        else choose_sizes(c, from, slot + 1, left - size);
    }
}

void sp_apply_to_leaves(sp_search *search, uint32_t id, sp_chart_cell *into) {
    chart c = {search, .rule_id = id, .rule = &search->grammar->rules.at[id], .into = into};
    for (uint32_t sizes = 0; sizes < 1u << c.rule->arity; sizes++) {
        const sp_chart_cell *from[SP_MAX_SLOTS];
        bool is_possible = true;
        for (uint32_t i = 0; i < c.rule->arity; i++)
            is_possible &= (from[i] = &search->leaves[sizes >> i & 1][c.rule->child[i]])->count > 0;
        if (is_possible) choose_children(&c, from, 0, 0);
    }
}

void sp_search_floating(sp_search *search, const sp_target *target, uint32_t limit) {
    const sp_grammar *grammar = search->grammar;
    sp_arena *arena = search->executor.arena;
    chart c = {search, .categories = grammar->categories.count};
    c.cells = SP_TAKE_ZEROED(arena, sp_chart_cell, (search->options.max_size + 1) * c.categories);
    if (target) search->workspace->last_action = search->workspace->result.actions + limit;
    for (uint32_t size = 0; size <= search->options.max_size; size++) {
        uint32_t first_root = search->roots.count;
        for (uint32_t category = 0; size < 2 && category < c.categories;
             category++) { /* copies, as rules add to them */
            const sp_chart_cell *leaves = &search->leaves[size][category];
            for (uint32_t i = 0; i < leaves->count; i++)
                sp_cell_add(arena, cell_at(&c, size, category), search->options.beam,
                            leaves->entries[i].derivation);
        }
        for (c.rule_id = 0; c.rule_id < grammar->rules.count; c.rule_id++) {
            const sp_chart_cell *from[SP_MAX_SLOTS];
            c.rule = &grammar->rules.at[c.rule_id];
            c.into = cell_at(&c, size, c.rule->category);
            /* At the greatest size, only a root can be of use. */
            bool is_useful = size < search->options.max_size || c.rule->category == SP_ROOT;
            if (c.rule->arity && c.rule->arity <= size && search->is_triggered[c.rule_id] &&
                is_useful && !(search->options.shared >> c.rule->category & 1))
                choose_sizes(&c, from, 0, size - c.rule->arity);
        }
        if (target && sp_reward_roots(search, target, first_root)) return;
        for (uint32_t category = 0; size > 1 && category < c.categories; category++)
            sp_close_cell(search, cell_at(&c, size, category));
    }
}
