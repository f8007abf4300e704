#include "lexical/meanings.h"

#include <stdlib.h>

/* Saved weights depend on these values: add at the end. They follow those of choices.c. */
enum { DEPENDENCY = 32, ARGUMENT_TYPE, DIRECTION, DISTANCE, CONJUNCTS, REPEAT, ROOT };

void sp_follow_guide(sp_lexical_search *search, sp_guide guide) {
    for (sp_lexical_choice *c = search->choices.at; c < search->choices.at + search->choices.count;
         c++)
        c->gold =
            sp_map_get(guide.steps, sp_step_key(guide.example, SP_LEXICAL, 1, sp_choice_key(c))) +
            1;
}

sp_meaning sp_lexical_meaning(const sp_lexical_choice *c) {
    uint32_t detail = (uint32_t)sp_entry_of(c);
    return (sp_meaning){c->entry->type,
                        c,
                        .score = c->score,
                        .remaining = (uint8_t)c->entry->slashes.size,
                        .start = c->start,
                        .end = c->end,
                        .detail = detail,
                        .last = detail,
                        .identity = (uint32_t)sp_mix(detail, c->start << 8 | c->end),
                        .gold = c->gold,
                        .conjuncts = SP_BIT(c->entry->name % 64)};
}

static uint64_t kind_of(const sp_meaning *m) { return m->type.shape << 32 | m->type.bounds[0]; }
static uint64_t head_of(const sp_meaning *m) { return sp_entry_of(m->head); }

static void fire_application(const sp_meaning *function, const sp_meaning *argument,
                             sp_combinator how, sp_features *f) {
    const sp_lexical_entry *e = function->head->entry;
    uint64_t role = e->name + function->taken, lexeme = sp_lexeme_of(argument->head);
    uint32_t distance = (uint32_t)abs(function->head->start - argument->head->start);
    sp_fire(f, sp_mix3(DEPENDENCY, role, head_of(argument)));
    sp_fire(f, sp_mix3(DEPENDENCY, e->lexeme, lexeme));
    sp_fire(f, sp_mix3(DEPENDENCY, function->head->word + role, lexeme));
    sp_fire(f, sp_mix3(DEPENDENCY, function->detail, argument->detail));
    sp_fire(f, sp_mix3(ARGUMENT_TYPE, role, kind_of(argument)));
    sp_fire(f, sp_mix3(ARGUMENT_TYPE, e->template + function->taken,
                       argument->head->entry->template + (argument->combinator == SP_UNION)));
    sp_fire(f, sp_mix3(DIRECTION, e->template + function->taken, how));
    sp_fire(f, sp_mix3(DIRECTION, role + function->head->word, how));
    sp_fire(f, sp_mix3(DISTANCE, e->template + how, SP_MIN(distance, 4)));
}

static void fire_union(const sp_lexical_search *search, const sp_meaning *left,
                       const sp_meaning *right, sp_features *f) {
    sp_fire(f, sp_mix3(CONJUNCTS, head_of(left), right->detail));
    sp_fire(f, sp_mix3(CONJUNCTS, head_of(left) + 1, right->head->entry->name));
    sp_fire(f, sp_mix3(CONJUNCTS, left->last + 2ull, right->detail));
    sp_fire(f, sp_mix3(CONJUNCTS, left->head->entry->lexeme, right->head->word));
    sp_fire(f, sp_mix3(CONJUNCTS, kind_of(left), right->detail));
    sp_fire(f, sp_mix3(CONJUNCTS, left->head->entry->template + (left->combinator == SP_UNION),
                       right->head->entry->template + (right->combinator == SP_UNION)));
    sp_fire(f, sp_mix3(DISTANCE, sp_context_at(&search->utterance, right->start - 1u),
                       right->start == left->end));
    if (left->conjuncts & right->conjuncts)
        sp_fire(f, sp_mix(REPEAT, 0)), sp_fire(f, sp_mix(REPEAT, right->head->entry->name));
}

void sp_fire_combination(const sp_lexical_search *search, sp_combinator how, const sp_meaning *left,
                         const sp_meaning *right, sp_features *f) {
    if (how == SP_UNION) fire_union(search, left, right, f);
    else if (how == SP_APPLY_RIGHT) fire_application(left, right, how, f);
    else fire_application(right, left, how, f);
}

static bool unite(const sp_meaning *left, const sp_meaning *right, sp_meaning *out) {
    const sp_meaning *main =
        left->taken && !right->taken && !right->head->mention ? right : left; /* the noun */
    *out = *main;
    out->remaining = 0;
    out->last = right->last;
    out->identity = left->identity + right->identity;
    out->conjuncts = left->conjuncts | right->conjuncts;
    return (out->type.bounds[0] = left->type.bounds[0] & right->type.bounds[0]);
}

static bool apply(const sp_meaning *function, const sp_meaning *argument, sp_meaning *out) {
    if (!sp_apply_type(&function->type, &argument->type, &out->type)) return false;
    out->head = function->head;
    out->taken = function->taken + 1;
    out->remaining = function->remaining - 1;
    out->last = out->detail = (uint32_t)sp_mix(function->detail, kind_of(argument));
    out->identity = (uint32_t)sp_mix(function->identity, argument->identity);
    out->conjuncts = function->conjuncts;
    return true;
}

bool sp_combine_meanings(const sp_lexical_search *search, sp_combinator how, const sp_meaning *left,
                         const sp_meaning *right, const sp_guide *guide, sp_meaning *out) {
    uint32_t gold = guide ? sp_map_get(guide->steps,
                                       sp_step_key(guide->example, how, left->gold, right->gold)) +
                                1
                          : 0;
    if (guide && !gold) return false;
    if (how == SP_UNION         ? !search->lexicon->conjunction || !unite(left, right, out)
        : how == SP_APPLY_RIGHT ? !apply(left, right, out)
                                : !apply(right, left, out))
        return false;
    sp_features f = {.weights = &search->model->weights, .score = left->score + right->score};
    sp_fire_combination(search, how, left, right, &f);
    search->workspace->result.featurized++;
    out->left = left, out->right = right;
    out->start = left->start, out->end = right->end;
    out->combinator = (uint8_t)how;
    out->score = f.score;
    out->gold = gold;
    return true;
}

bool sp_can_be_root(const sp_lexical_search *search, const sp_meaning *meaning) {
    for (uint32_t i = 0; i < search->lexicon->root_shapes.count; i++)
        if (search->lexicon->root_shapes.at[i] == meaning->type.shape) return true;
    return false;
}

void sp_fire_root_meaning(const sp_lexical_search *search, const sp_meaning *m, sp_features *f) {
    uint64_t first = sp_context_at(&search->utterance, 0),
             opening = sp_mix(first, sp_context_at(&search->utterance, 1));
    sp_fire(f, sp_mix3(ROOT, head_of(m), m->combinator));
    sp_fire(f, sp_mix3(ROOT, kind_of(m), 0));
    sp_fire(f, sp_mix3(ROOT, kind_of(m), first));
    sp_fire(f, sp_mix3(ROOT, kind_of(m), opening));
    sp_fire(f, sp_mix3(ROOT, m->head->entry->lexeme, opening));
}

const sp_lambda *sp_term_of(sp_lexical_search *search, const sp_meaning *m) {
    if (m->combinator == SP_LEXICAL) return sp_term_of_choice(search, m->head);
    const sp_lambda *left = sp_term_of(search, m->left), *right = sp_term_of(search, m->right);
    if (m->combinator != SP_UNION)
        return m->combinator == SP_APPLY_RIGHT ? sp_apply(&search->store, left, right)
                                               : sp_apply(&search->store, right, left);
    const sp_lambda *both = sp_conjoin(&search->store, search->lexicon->conjunction, left, right);
    return both ? both : left;
}

void sp_draft_term(sp_lexical_search *search, const sp_lambda *term, bool is_whole) {
    sp_notation notation = search->lexicon->notation;
    if (!is_whole && notation.kind != SP_TYPED_LAMBDA) notation = (sp_notation){SP_TYPED_LAMBDA};
    sp_print_term(&search->workspace->pool, &search->workspace->result.draft, term, notation);
}

void sp_report_meanings(sp_lexical_search *search, const sp_complete_meaning *parses,
                        uint32_t count, const sp_request *request, float temperature,
                        void (*explain)(sp_lexical_search *search, const void *derivation)) {
    sp_workspace *workspace = search->workspace;
    sp_rival *rivals = SP_TAKE(&workspace->arena, sp_rival, count);
    const sp_lambda **terms = SP_TAKE(&workspace->arena, const sp_lambda *, count);
    while (request->readings == 1 && count &&
           parses[0].score - parses[count - 1].score > 5 * temperature)
        count--;
    for (uint32_t i = 0; i < count; i++)
        rivals[i] =
            (sp_rival){(terms[i] = sp_term_of(search, parses[i].meaning))->hash, parses[i].score};
    sp_share_probability(rivals, count, temperature);
    for (uint32_t i = 0; i < count && workspace->result.readings.count < request->readings; i++) {
        if (rivals[i].is_repeat) continue;
        sp_draft_term(search, terms[i], true);
        sp_reading *reading = sp_report_and_run(search, terms[i], request->source.facts, rivals[i]);
        if (!request->explain) continue;
        explain(search, parses[i].derivation);
        reading->derivation = sp_result_keep_draft(&workspace->pool, &workspace->result);
    }
}
