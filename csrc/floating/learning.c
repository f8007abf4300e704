#include "floating/learning.h"

#include "floating/features.h"

/* The reward of a form that gives the right answer but is not the given one: too little to be
   learned from, yet enough not to be learned against. */
static const float NOT_BLAMED = 1e-3f;

static sp_sequence sequence_of(const sp_table_model *m, const sp_search *search) {
    uint16_t *buffer = SP_TAKE(&search->workspace->arena, uint16_t, SP_MAX_SEQUENCE);
    return sp_trigger_sequence(&m->triggers, &search->workspace->sentence,
                               m->options.structure ? search->question.masked : NULL, buffer);
}

static bool needs_a_word(const sp_table_model *m, uint32_t macro) {
    uint32_t count;
    const sp_step *steps = sp_steps_of(&m->macros.macros, macro, &count);
    for (uint32_t i = 0; i < count; i++)
        if (steps[i].kind == SP_APPLY && m->grammar.rules.at[steps[i].what].words.count)
            return true;
    return false;
}

/* An unfamiliar wording has the wrong neighbours. So the commonest macros are always tried, and
   rarer ones too if they cost nothing unless the question has a word such as "median". */
static sp_ids with_likely_macros(const sp_table_model *m, sp_search *search, sp_ids chosen) {
    sp_ids frequencies = m->triggers.frequencies, all = chosen;
    float enough = m->common * (float)m->triggers.macros.count;
    all.at = SP_TAKE(&search->workspace->arena, uint32_t, chosen.count + frequencies.count);
    memcpy(all.at, chosen.at, chosen.count * sizeof *all.at);
    for (uint32_t macro = 0; macro < frequencies.count; macro++) {
        float uses = (float)frequencies.at[macro];
        if (uses > enough || (10 * uses > enough && needs_a_word(m, macro)))
            all.at[all.count++] = macro;
    }
    return all;
}

void sp_find_roots(const sp_table_model *m, sp_search *search, uint32_t example) {
    sp_arena *arena = &search->workspace->arena;
    uint32_t macro_count = m->macros.root_rules.count;
    sp_ids chosen = {0};
    if (!m->uses_macros) {
        sp_search_floating(search, NULL, 0);
    } else if (m->is_holistic) {
        chosen = sp_trigger_macros(arena, &m->triggers, sequence_of(m, search), m->neighbors,
                                   example, macro_count, &search->nearest);
        if (m->common) chosen = with_likely_macros(m, search, chosen);
    } else {
        for (chosen.at = SP_TAKE(arena, uint32_t, macro_count); chosen.count < macro_count;
             chosen.count++)
            chosen.at[chosen.count] = chosen.count;
    }
    sp_search_macros(search, &m->macros, chosen);
}

static void update(sp_model *model, sp_search *search) {
    const sp_table_model *m = model->own;
    sp_gradient *gradient = &search->workspace->gradient;
    const sp_root *right = sp_best_root(&search->roots, 1, 1),
                  *wrong = sp_best_root(&search->roots, 0, 0);
    if (right && wrong && right->score - wrong->score < m->lead &&
        sp_add_gradient(m->objective, &search->roots, sp_featurize_root, search, gradient))
        sp_weights_update(&model->pool, &model->weights, gradient);
}

/* Given its form, only that earns a full reward. It is derived apart if the search missed it. */
static void follow_form(sp_search *search, const sp_target *target, sp_string form) {
    sp_form_guide *guide = SP_TAKE(&search->workspace->arena, sp_form_guide, 1);
    sp_guide_by(&search->executor, form, guide);
    for (uint32_t first = 0, tries = 0; tries < 2 && !(tries && sp_best_root(&search->roots, 1, 1));
         tries++) {
        if (tries) {
            first = search->roots.count;
            search->guide = guide;
            search->options.margin = INFINITY, search->options.max_size *= 2;
            sp_memo_clear(&search->memo);
            sp_build_leaves(search);
            sp_search_floating(search, NULL, 0);
            sp_reward_roots(search, target, first);
        }
        for (sp_root *root = search->roots.at + first;
             root < search->roots.at + search->roots.count; root++)
            if (root->reward || tries)
                root->reward = sp_hash_form(root->derivation->form) == guide->whole
                                   ? 1
                                   : root->reward * NOT_BLAMED;
    }
}

void sp_learn_example(sp_model *model, sp_search *search, const sp_example *example,
                      bool may_fall_back, sp_outcome *outcome) {
    sp_table_model *m = model->own;
    sp_target target = sp_read_target(search->workspace, example);
    sp_find_roots(m, search, example->id);
    bool is_solved = sp_reward_roots(search, &target, 0);
    sp_note_outcome(&search->roots, outcome);
    if (example->form.size) follow_form(search, &target, example->form);
    if (sp_best_root(&search->roots, 1, 1)) {
        update(model, search);
    } else if (may_fall_back && !is_solved) {
        outcome->fell_back = true;
        search->roots.count = 0;
        sp_search_floating(search, &target, m->fallback_limit);
    }
    const sp_root *best = m->uses_macros ? sp_best_root(&search->roots, 1, 1) : NULL;
    uint32_t macro =
        best ? sp_add_macro(&model->pool, &m->macros, &m->grammar, best->derivation) : SP_NONE;
    if (macro != SP_NONE)
        sp_triggers_associate(&model->pool, &m->triggers, example->id, sequence_of(m, search),
                              macro);
}
