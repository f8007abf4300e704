/* Algorithm 1 of Berant and Liang (2015): agenda-based parsing. */
#include "agenda/search.h"

bool sp_agenda_is_done(sp_span_search *search) {
    return !search->agenda.size || search->cells[SP_ROOT]->beam.count >= search->options.roots ||
           sp_is_out_of_budget(search->workspace);
}

static void combine_with(sp_span_search *search, uint32_t rule, const sp_derivation *d,
                         bool d_is_first) {
    uint32_t category = search->grammar->rules.at[rule].child[d_is_first];
    for (const sp_span_cell *cell = search->cells[category]; cell; cell = cell->next)
        for (uint32_t i = 0;
             (d_is_first ? cell->start >= d->end : cell->end <= d->start) && i < cell->beam.count;
             i++) {
            const sp_derivation *other = cell->beam.entries[i].derivation;
            sp_apply_rule(search, rule, d_is_first ? d : other, d_is_first ? other : d);
        }
}

static void combine(sp_span_search *search, const sp_derivation *d) {
    uint32_t category = sp_rule_of(search, d)->category;
    sp_ids uses = search->uses[category];
    for (uint32_t i = 0; i < uses.count; i++) {
        uint32_t id = uses.at[i];
        const sp_rule *rule = &search->grammar->rules.at[id];
        if (!search->is_useful[id]) continue;
        if (rule->arity == 1) sp_apply_rule(search, id, d, NULL);
        if (rule->arity == 2 && rule->child[0] == category) combine_with(search, id, d, true);
        if (rule->arity == 2 && rule->child[1] == category) combine_with(search, id, d, false);
    }
}

void sp_execute_action(sp_span_search *search, const sp_derivation *d) {
    sp_chart_cell *cell = &sp_cell_of(search, d)->beam;
    search->workspace->result.actions++;
    if (cell->count == search->options.beam) return; /* a full cell refuses newcomers */
    sp_cell_add(&search->workspace->arena, cell, search->options.beam, d);
    combine(search, d);
}

static void push(sp_span_search *search, sp_stream stream) {
    sp_agenda_push(&search->agenda, stream);
}

void sp_parse_by_agenda(sp_span_search *search) {
    sp_agenda_start(&search->agenda, &search->workspace->pool, false, sp_advance_stream, search);
    search->offer = push;
    sp_apply_terminal_rules(search); /* INITAGENDA */
    while (!sp_agenda_is_done(search)) sp_execute_action(search, sp_agenda_pop(&search->agenda));
}
