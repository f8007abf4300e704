/* Beam search with macro rules: a chart cell for each rule, filled when a macro first needs it. */
#include "floating/macros.h"

typedef struct {
    sp_search *search;
    const sp_macro_grammar *macros;
    sp_chart_cell *cells; /* one for each macro rule */
    bool *is_filled;
} macro_chart;

typedef struct {
    const sp_step *steps;
    uint32_t count;
    sp_chart_cell *into;
    const sp_derivation *registers[SP_MAX_STEPS];
} frame;

static void run_from(macro_chart *c, frame *f, uint32_t at, uint64_t blocked);

static void bind_each(macro_chart *c, frame *f, uint32_t at, uint64_t blocked,
                      const sp_chart_cell *cell) {
    for (uint32_t i = 0; i < cell->count && !sp_is_out_of_budget(c->search->workspace); i++) {
        const sp_derivation *d = f->registers[at] = cell->entries[i].derivation;
        if (!(d->anchors & blocked)) run_from(c, f, at + 1, blocked | d->blocked);
    }
}

static void run_from(macro_chart *c, frame *f, uint32_t at, uint64_t blocked) {
    sp_search *search = c->search;
    for (; at < f->count && f->steps[at].kind == SP_APPLY; at++) {
        sp_step step = f->steps[at];
        const sp_derivation *children[SP_MAX_SLOTS];
        for (uint32_t i = 0; i < SP_MAX_SLOTS; i++) children[i] = f->registers[step.input[i]];
        float floor = at + 1 == f->count ? sp_floor_of(search, f->into) : -INFINITY;
        if (!(f->registers[at] = sp_combine(search, step.what, children, floor))) return;
    }
    if (at == f->count) {
        sp_keep(search, f->into, f->registers[at - 1]);
    } else if (f->steps[at].kind == SP_BIND_SUB_MACRO) {
        bind_each(c, f, at, blocked, &c->cells[f->steps[at].what]);
    } else {
        bind_each(c, f, at, blocked, &search->leaves[0][f->steps[at].what]);
        bind_each(c, f, at, blocked, &search->leaves[1][f->steps[at].what]);
    }
}

/* Fills a rule's cell, once. False if it stays empty. */
static bool fill(macro_chart *c, uint32_t rule) {
    if (c->is_filled[rule]) return c->cells[rule].count;
    c->is_filled[rule] = true;
    frame f = {.into = &c->cells[rule]};
    f.steps = sp_steps_of(&c->macros->rules, rule, &f.count);
    for (const sp_step *step = f.steps; step < f.steps + f.count; step++)
        if (step->kind == SP_APPLY ? !c->search->is_triggered[step->what]
            : step->kind == SP_BIND_LEAF
                ? !c->search->leaves[0][step->what].count && !c->search->leaves[1][step->what].count
                : !fill(c, step->what))
            return false;
    run_from(c, &f, 0, 0);
    if (c->search->options.margin < INFINITY) sp_close_cell(c->search, f.into);
    return f.into->count;
}

void sp_search_macros(sp_search *search, const sp_macro_grammar *macros, sp_ids chosen) {
    uint32_t rules = macros->rules.ends.count;
    macro_chart c = {search, macros, SP_TAKE_ZEROED(search->executor.arena, sp_chart_cell, rules),
                     SP_TAKE_ZEROED(search->executor.arena, bool, rules)};
    for (uint32_t i = 0; i < chosen.count; i++) fill(&c, macros->root_rules.at[chosen.at[i]]);
}
