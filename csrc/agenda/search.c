#include "agenda/features.h"

/* The coarse pass: keeps the rules whose children can be made, and that can lead to a root. */
static void find_useful_rules(sp_span_search *search) {
    const sp_grammar *grammar = search->grammar;
    uint64_t made = 0, wanted = SP_BIT(SP_ROOT), needs[SP_MAX_RULES];
    for (uint32_t id = 0; id < grammar->rules.count; id++) {
        const sp_rule *rule = &grammar->rules.at[id];
        bool has_nothing = (rule->function == SP_LEX_ENTITY && !search->question.mention_count) ||
                           (rule->function == SP_LEX_BINARY && !search->question.sense_count);
        search->is_useful[id] =
            !has_nothing && sp_rule_is_triggered(rule, &search->workspace->sentence);
        needs[id] = 0;
        for (uint32_t i = 0; i < rule->arity; i++) needs[id] |= SP_BIT(rule->child[i]);
    }
    for (uint64_t made_before = 1, wanted_before = 0;
         made != made_before || wanted != wanted_before;) {
        made_before = made, wanted_before = wanted;
        for (uint32_t id = 0; id < grammar->rules.count; id++) {
            if (!search->is_useful[id] || needs[id] & ~made) continue;
            made |= SP_BIT(grammar->rules.at[id].category);
            if (wanted >> grammar->rules.at[id].category & 1) wanted |= needs[id];
        }
    }
    for (uint32_t id = 0; id < grammar->rules.count; id++)
        search->is_useful[id] &=
            !(needs[id] & ~made) && wanted >> grammar->rules.at[id].category & 1;
}

void sp_span_search_start(sp_span_search *search, const sp_lexicon *lexicon,
                          const sp_request *request) {
    sp_workspace *workspace = search->workspace;
    search->graph = request->source.graph;
    search->text = request->question;
    if (!search->graph)
        sp_fail(workspace->pool.error, SP_INVALID, "this model answers questions about a graph");
    sp_link_question(workspace, request->question, search->graph, lexicon, &search->question);
    sp_executor_start(&search->executor, &workspace->arena, NULL, search->graph);
    uint32_t binaries = sp_binary_count(search->graph);
    search->sequels = SP_TAKE_ZEROED(&workspace->arena, sp_options *, binaries);
    search->priors =
        memset(SP_TAKE(&workspace->arena, float, binaries), 0xff, binaries * sizeof(float));
    search->supplied.count = search->forms.count = search->roots.count = 0;
    sp_map_clear(&search->executed);
    sp_memo_clear(&search->memo);
    find_useful_rules(search);
}

sp_span_cell *sp_cell_of(sp_span_search *search, const sp_derivation *d) {
    uint32_t category = sp_rule_of(search, d)->category;
    sp_span_cell **link = &search->cells[category];
    while (category != SP_ROOT && *link && ((*link)->start != d->start || (*link)->end != d->end))
        link = &(*link)->next;
    if (!*link) {
        *link = SP_TAKE(&search->workspace->arena, sp_span_cell, 1);
        **link = (sp_span_cell){.start = d->start, .end = d->end};
    }
    return *link;
}

static const sp_form *make(sp_span_search *search, sp_form form) {
    sp_form *node = SP_TAKE(&search->workspace->arena, sp_form, 1);
    *node = form;
    for (int i = 0; i < 3 && form.child[i]; i++)
        if (form.child[i]->set.kind == SP_FAILED) {
            node->set = form.child[i]->set; /* it fails with its child, but can still be printed */
            return node;
        }
    sp_evaluate(&search->executor, node);
    return node;
}

static const sp_form *join(sp_span_search *search, uint32_t binary, const sp_form *set) {
    const sp_form *edge = make(search, (sp_form){SP_EDGE, .id = binary / 2});
    return make(search, (sp_form){binary % 2 ? SP_REVERSE_JOIN : SP_JOIN, .child = {edge, set}});
}

static const sp_form *relation(sp_span_search *search, uint32_t binary) {
    const sp_form *edge = make(search, (sp_form){SP_EDGE, .id = binary / 2});
    return binary % 2 ? make(search, (sp_form){SP_REVERSE, .child = {edge}}) : edge;
}

static const sp_form *entity(sp_span_search *search, uint32_t mention) {
    return make(search,
                (sp_form){SP_ENTITY, .id = search->question.mentions[mention].match.target});
}

static const sp_form *fill(sp_span_search *search, const sp_form *template,
                           const sp_derivation *d) {
    if (template->op == SP_SLOT) return sp_form_of(search, d->child[template->id]);
    sp_form node = {
        .op = template->op, .naming = template->naming, .id = template->id, .set = template->set};
    for (int i = 0; i < 3 && template->child[i]; i++)
        node.child[i] = fill(search, template->child[i], d);
    if (node.naming != SP_BOUND) sp_bind_name(&search->executor, &node);
    return make(search, node);
}

static const sp_form *execute(sp_span_search *search, const sp_derivation *d) {
    static const sp_form different = {.op = SP_DIFFERENT, .set.kind = SP_UNLISTED};
    const sp_rule *rule = sp_rule_of(search, d);
    const sp_form *first, *second;
    switch (rule->function) {
    case SP_TEMPLATE: return fill(search, rule->template, d);
    case SP_PLUGGED_IN: return fill(search, search->supplied.at[d->choice].template, d);
    case SP_LEX_ENTITY: return entity(search, d->choice);
    case SP_LEX_BINARY: return relation(search, d->binary);
    case SP_LEX_TYPE:
        if (d->choice >= SP_MAX_WORD_SENSES)
            return join(search, d->binary, entity(search, d->choice - SP_MAX_WORD_SENSES));
        return make(search, (sp_form){SP_TYPE, .child = {relation(search, d->binary)}});
    case SP_BRIDGE:
    case SP_JOIN_CHILDREN:
        return join(search, d->binary, sp_form_of(search, sp_set_joined(search, d)));
    default:
        first = sp_form_of(search, d->child[0]);
        second =
            d->child[1]
                ? sp_form_of(search, d->child[1])
                : make(search, (sp_form){SP_JOIN, .child = {&different, entity(search, d->leaf)}});
        return make(search, (sp_form){SP_AND, .child = {first, second}});
    }
}

const sp_form *sp_form_of(sp_span_search *search, const sp_derivation *d) {
    if (d->form && d->form->set.kind != SP_FAILED)
        return d->form; /* a failure may be the allowance's */
    sp_pool *pool = &search->workspace->pool;
    uint64_t key = sp_mix3(d->meaning, d->binary, d->hops);
    uint32_t place = sp_map_get(&search->executed, key);
    const sp_form *form = place == SP_NONE ? execute(search, d) : search->forms.at[place];
    if (place == SP_NONE && form->set.kind != SP_FAILED) {
        SP_PUSH(pool, search->forms, form);
        sp_map_intern(pool, &search->executed, key, search->forms.count - 1);
    }
    return ((sp_derivation *)d)->form = form;
}
