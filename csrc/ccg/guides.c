#include "ccg/guides.h"

#include "ccg/inside_outside.h"

typedef struct {
    sp_pool *pool;
    sp_map *steps;
    uint32_t example;
} recorder;

/* Golds are one more than ids, so that 0 can mean none. */
static void record(recorder r, sp_combinator how, uint32_t first, uint32_t second, uint32_t id) {
    sp_map_intern(r.pool, r.steps, sp_step_key(r.example, how, first, second), id);
}

/* Where each choice stands among the chart's leaves, or SP_NONE. */
static uint32_t *place_choices(sp_lexical_search *search, const sp_derivation_grammar *g) {
    uint32_t *places = SP_TAKE(&search->workspace->arena, uint32_t, search->choices.count);
    for (uint32_t i = 0, token = 0; i < search->choices.count; i++) {
        const sp_lexical_choice *c = &search->choices.at[i];
        while (g->tokens[token].end <= c->start) token++;
        places[i] = SP_NONE;
        if (c->mention != g->tokens[token].mention) continue;
        uint64_t hash = sp_term_of_choice(search, c)->hash;
        for (uint32_t f = 0; f < g->nonterminal_count; f++)
            if (g->terms[f]->hash == hash) places[i] = f * g->token_count + token;
    }
    return places;
}

static bool record_form(recorder r, sp_lexical_search *search, const sp_derivation_grammar *g) {
    sp_arena *arena = &search->workspace->arena;
    sp_pal_chart chart = sp_uniform_chart(arena, g);
    uint32_t *places = place_choices(search, g);
    double *allowed = chart.leaves;
    chart.leaves = SP_TAKE_ZEROED(arena, double, (size_t)g->nonterminal_count * g->token_count);
    for (uint32_t i = 0; i < search->choices.count; i++)
        if (places[i] != SP_NONE) chart.leaves[places[i]] = allowed[places[i]];
    sp_inside(arena, &chart, false);
    if (!chart.total) return false;
    sp_outside(arena, &chart);
    for (uint32_t i = 0; i < search->choices.count; i++)
        if (places[i] != SP_NONE && chart.leaves[places[i]])
            record(r, SP_LEXICAL, 1, sp_choice_key(&search->choices.at[i]),
                   g->nonterminals[places[i] / g->token_count].id);
    for (uint32_t i = 0; i < 2 * g->rule_count; i++) {
        sp_split_rule rule = g->rules[i / 2];
        uint32_t first = g->nonterminals[rule.first].id + 1,
                 second = g->nonterminals[rule.second].id + 1;
        sp_combinator how = rule.is_union ? SP_UNION : i % 2 ? SP_APPLY_LEFT : SP_APPLY_RIGHT;
        if (chart.rules[i])
            record(r, how, i % 2 ? second : first, i % 2 ? first : second,
                   g->nonterminals[rule.parent].id);
    }
    return true;
}

bool sp_make_guide(sp_pool *pool, sp_map *steps, sp_lexical_search *search,
                   const sp_example *example, uint32_t word_constants) {
    recorder r = {pool, steps, example->id};
    sp_arena *arena = &search->workspace->arena;
    bool is_derived = false;
    for (uint32_t i = 0; i < example->answer_count; i++) {
        sp_derivation_grammar grammar;
        sp_mark mark = arena->mark;
        const sp_lambda *form = sp_read_wire(&search->store, example->answer[i]);
        record(r, SP_LEXICAL, 0, ((uint32_t)form->hash >> 1) + 1, 0);
        is_derived |= sp_split_form(search, form, word_constants, &grammar) &&
                      record_form(r, search, &grammar);
        arena->mark = mark;
        sp_store_reset(&search->store, arena);
    }
    return is_derived;
}

bool sp_is_right(sp_lexical_search *search, sp_guide guide, const sp_meaning *meaning) {
    return sp_is_whole(guide, ((uint32_t)sp_term_of(search, meaning)->hash >> 1) + 1);
}
