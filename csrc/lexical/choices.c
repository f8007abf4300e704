#include "lexical/choices.h"

#include <math.h>

#include "prolog/queries.h"

/* Saved weights depend on these values: add at the end. */
enum { PRIOR = 1, ENTRY, LEXEME, TEMPLATE, NEIGHBOR, ELSEWHERE, NAME, SKIP };

/* What the prior counts for before anything is learned. */
#define PRIOR_WEIGHT 0.5f

void sp_fire_choice(const sp_lexical_search *search, const sp_lexical_choice *c, sp_features *f) {
    const sp_utterance *u = &search->utterance;
    const sp_lexical_entry *e = c->entry;
    uint64_t slashes = sp_hash(e->slashes), name = sp_entry_of(c);
    uint64_t before = sp_context_at(u, c->start - 1u), after = sp_context_at(u, c->end);
    f->score += PRIOR_WEIGHT * e->prior;
    sp_fire(f, sp_mix(ENTRY, e->name));
    sp_fire(f, sp_mix3(ENTRY, e->name + slashes, c->word));
    sp_fire(f, sp_mix3(LEXEME, e->lexeme, c->word));
    sp_fire(f, sp_mix3(LEXEME, e->lexeme, c->mention ? 0 : u->stems[c->start]));
    sp_fire(f, sp_mix(TEMPLATE, e->template + slashes));
    sp_fire(f, sp_mix3(TEMPLATE, e->template, c->word));
    uint64_t neighbors[] = {before, after + 1, sp_context_at(u, c->start - 2u) + 2,
                            sp_context_at(u, c->end + 1u) + 3};
    for (size_t i = 0; i < SP_COUNT_OF(neighbors); i++) {
        sp_fire(f, sp_mix3(NEIGHBOR, name, neighbors[i]));
        if (i < 2) sp_fire(f, sp_mix3(NEIGHBOR, e->template, neighbors[i]));
        if (i < 2) sp_fire(f, sp_mix3(NEIGHBOR, e->lexeme + c->word, neighbors[i]));
    }
    uint64_t elsewhere = sp_mix(ELSEWHERE, sp_lexeme_of(c));
    for (uint32_t at = 0; at < u->count; at++)
        if ((at < c->start || at >= c->end) && u->context[at] != sp_context_at(u, at - 1))
            sp_fire_by(f, sp_mix(elsewhere + (at < c->start), u->context[at]), 0.5f);
    if (!c->mention) return;
    sp_fire(f, sp_mix3(NAME, c->mention->is_longest, 0));
    sp_fire(f, sp_mix3(NAME, c->mention->is_longest, c->word));
    sp_fire(f, sp_mix(NAME, sp_hash(c->mention->constant)));
    sp_fire(f, sp_mix3(NAME + 1, c->word, c->start ? u->words[c->start - 1] : 0));
}

void sp_fire_skip(const sp_lexical_search *search, uint32_t at, sp_features *f) {
    const sp_utterance *u = &search->utterance;
    bool is_name = u->context[at] != u->words[at];
    sp_fire(f, sp_mix3(SKIP, 0, is_name));
    sp_fire(f, sp_mix3(SKIP, 1, u->context[at]));
    sp_fire(f, sp_mix3(SKIP, 2, is_name ? u->words[at] : u->stems[at]));
    sp_fire(f, sp_mix3(SKIP, u->context[at], sp_context_at(u, at - 1)));
    sp_fire(f, sp_mix3(SKIP, u->context[at] + 1, sp_context_at(u, at + 1)));
}

/* Adds the choices of a chain of entries, keeping those since `first` in order of score. */
static void add_choices(sp_lexical_search *search, uint32_t id, sp_lexical_choice choice,
                        uint32_t first) {
    for (; id != SP_NONE; id = choice.entry->next) {
        sp_features f = {.weights = &search->model->weights};
        choice.entry = &search->lexicon->entries.at[id];
        sp_fire_choice(search, &choice, &f);
        choice.score = f.score;
        uint32_t at = search->choices.count;
        SP_PUSH(&search->workspace->pool, search->choices, choice);
        for (; at > first && search->choices.at[at - 1].score < choice.score; at--)
            search->choices.at[at] = search->choices.at[at - 1];
        search->choices.at[at] = choice;
    }
}

void sp_lexical_search_start(sp_lexical_search *search, const sp_model *model,
                             const sp_word_lexicon *lexicon, sp_workspace *workspace,
                             sp_string sentence) {
    sp_utterance *u = &search->utterance;
    search->model = model;
    search->lexicon = lexicon;
    search->workspace = workspace;
    search->choices.count = 0;
    SP_RESERVE(&workspace->pool, search->choices, 1u);
    sp_store_reset(&search->store, &workspace->arena);
    sp_read_utterance(workspace, lexicon, sentence, u);
    const sp_name_mention *mention = u->mentions;
    for (uint8_t at = 0; at < u->count; at++) {
        uint32_t first = search->choices.count;
        add_choices(search, sp_first_entry(lexicon, u, at),
                    (sp_lexical_choice){.start = at, .end = at + 1, .word = u->words[at]}, first);
        for (; mention < u->mentions + u->mention_count && mention->start == at; mention++)
            add_choices(search, sp_map_get(&lexicon->first_entries, mention->word),
                        (sp_lexical_choice){NULL, mention, at, mention->end, .word = mention->word},
                        first);
        search->choice_ends[at + 1] = search->choices.count;
        sp_features f = {.weights = &model->weights};
        sp_fire_skip(search, at, &f);
        search->skips[at] = f.score;
    }
    workspace->result.featurized += search->choices.count;
}

const sp_lambda *sp_term_of_choice(sp_lexical_search *search, const sp_lexical_choice *choice) {
    if (!choice->mention) return choice->entry->term;
    const sp_lambda *named = sp_constant(&search->store, SP_PLAIN, choice->mention->constant);
    return sp_replace_constant(&search->store, choice->entry->term, search->lexicon->placeholder,
                               named);
}

sp_reading *sp_report_and_run(sp_lexical_search *search, const sp_lambda *term,
                              const sp_facts *facts, sp_rival rival) {
    sp_pool *pool = &search->workspace->pool;
    sp_result *result = &search->workspace->result;
    sp_notation notation = search->lexicon->notation;
    sp_bytes *query = &search->solver.query;
    query->count = 0;
    if (facts && notation.kind >= SP_PROLOG_QUERY) sp_append(pool, query, sp_view(result->draft));
    else if (facts) sp_term_to_query(pool, query, term, facts);
    sp_reading *reading = sp_result_add_reading(pool, result);
    reading->confidence = rival.share;
    reading->score = rival.score;
    if (facts) sp_try_query(pool, &search->solver, facts, notation.answer_variable, result);
    return reading;
}

void sp_share_probability(sp_rival *rivals, uint32_t count, float temperature) {
    double total = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = 0;
        while (rivals[first].form != rivals[i].form) first++;
        double weight = exp((rivals[i].score - rivals[0].score) / temperature);
        rivals[i].is_repeat = first < i;
        rivals[first].share += weight;
        total += weight;
    }
    for (uint32_t i = 0; i < count; i++) rivals[i].share /= total;
}

void sp_report_word(sp_lexical_search *search, const sp_name_mention *mention, uint32_t at) {
    sp_pool *pool = &search->workspace->pool;
    sp_result *result = &search->workspace->result;
    sp_result_add_reading(pool, result)->has_answer = true;
    if (mention) sp_appendf(pool, &result->draft, "#");
    sp_result_add_text(pool, result, mention ? mention->class_name : search->utterance.texts[at]);
}

void sp_report_utterance(sp_lexical_search *search) {
    const sp_utterance *u = &search->utterance;
    sp_pool *pool = &search->workspace->pool;
    sp_result *result = &search->workspace->result;
    for (uint32_t at = 0; at < u->count; at++) sp_report_word(search, NULL, at);
    for (const sp_name_mention *m = u->mentions; m < u->mentions + u->mention_count; m++) {
        sp_append(pool, &result->draft, m->constant);
        sp_report_word(search, m, 0);
        sp_result_add_number(pool, result, SP_NUMBER_VALUE, m->start);
        sp_result_add_number(pool, result, SP_NUMBER_VALUE, m->end);
    }
}
