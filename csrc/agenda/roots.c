#include "agenda/roots.h"

#include "agenda/features.h"

enum {
    RIVALS = 12,            /* so many distinct forms are run, however far behind they are */
    RIVAL_ALLOWANCE = 4000, /* a form that is not in the lead is not worth a larger join */
    TRAINING_ALLOWANCE = 200000,
    EDGES_A_MILLISECOND = 5000, /* with room to write the answer out, on a slow machine */
};
static const float FAR_BEHIND = 12;

static size_t allowance_for(const sp_span_search *search, bool is_leading, bool is_training) {
    double deadline = search->workspace->deadline;
    if (!is_leading) return RIVAL_ALLOWANCE;
    if (deadline)
        return (size_t)SP_MAX(RIVAL_ALLOWANCE,
                              SP_MIN((deadline - sp_now()) * EDGES_A_MILLISECOND, 1e12));
    return is_training ? TRAINING_ALLOWANCE : SIZE_MAX;
}

/* A best form that is too large to run within the budget is still the best: it gets no answer. */
static bool run(sp_span_search *search, sp_root *root, bool is_training) {
    sp_executor *executor = &search->executor;
    bool is_leading = !search->roots.count;
    executor->allowance = allowance_for(search, is_leading, is_training);
    executor->was_cut_short = false;
    root->answer = sp_distinct(executor, sp_list(executor, sp_form_of(search, root->derivation)));
    if (is_leading && !is_training &&
        (executor->was_cut_short || root->answer.count > executor->allowance)) {
        root->answer = (sp_set){SP_FAILED};
        return true;
    }
    return root->answer.count;
}

static uint32_t joins_in(const sp_form *form) {
    uint32_t count = form->op == SP_EDGE;
    for (int i = 0; i < 3 && form->child[i]; i++) count += joins_in(form->child[i]);
    return count;
}

/* What a root's F1 is worth: a little less for each join past the first, and much less until its
   shape has been right on several examples. */
static float credibility(const sp_span_search *search, const sp_judge *judge, const sp_root *root) {
    sp_track_record *record = judge->record;
    uint32_t joins = joins_in(root->derivation->form);
    if (!record || joins < 2) return 1;
    uint64_t shape = sp_chain_of(search, root->derivation->form);
    SP_RESERVE(record->pool, record->wins, (size_t)record->wins.count + 1);
    uint32_t place = sp_map_intern(record->pool, &record->places, shape, record->wins.count),
             known = record->places.used;
    if (place == record->wins.count) SP_PUSH(record->pool, record->wins, 0);
    if (root->reward > 0.95f)
        sp_map_intern(record->pool, &record->places, sp_mix(shape, judge->example), 0);
    float wins = (float)(record->wins.at[place] += record->places.used - known);
    return powf(0.98f, (float)(joins - 1)) * wins * wins / (wins * wins + 100);
}

void sp_rank_roots(sp_span_search *search, const sp_judge *judge) {
    const sp_chart_cell *cell = &search->cells[SP_ROOT]->beam;
    sp_chart_cell ranked = {SP_TAKE(&search->workspace->arena, sp_entry, cell->count), cell->count};
    sp_fetch_for_ranking(search, cell->entries, cell->count);
    for (uint32_t i = 0; i < cell->count; i++) /* negated, since a cell gives up its worst first */
        ranked.entries[i] = (sp_entry){-sp_rank_score(search, cell->entries[i].derivation),
                                       cell->entries[i].derivation};
    sp_cell_heapify(&ranked);

    uint32_t *seen = SP_TAKE(&search->workspace->arena, uint32_t, cell->count), seen_count = 0;
    float bar = judge ? -INFINITY : NAN; /* the score of the leader, or of the first perfect root */
    search->roots.count = 0;
    while (ranked.count) {
        sp_entry entry = sp_cell_pop(&ranked);
        sp_root root = {entry.derivation, .score = -entry.score};
        uint32_t count = search->roots.count, at = 0;
        if (count >= RIVALS && root.score < bar - FAR_BEHIND) break;
        if (!judge && count &&
            (count == search->options.rivals ||
             (search->workspace->deadline && sp_now() > search->workspace->deadline)))
            break;
        while (at < seen_count && seen[at] != root.derivation->meaning) at++;
        if (at < seen_count) continue; /* a worse derivation of the same form */
        seen[seen_count++] = root.derivation->meaning;
        if (!run(search, &root, judge)) continue;
        if (judge) root.reward = sp_f1_score(&search->executor, &judge->target, root.answer);
        if (isnan(bar) || (root.reward == 1 && isinf(bar))) bar = root.score;
        if (judge && judge->record && root.reward < 0.3f) root.reward = 0;
        if (root.reward) root.reward *= credibility(search, judge, &root);
        if (root.answer.kind != SP_FAILED) root.score += sp_answer_score(search, &root);
        SP_PUSH(&search->workspace->pool, search->roots, root);
        if (root.answer.kind == SP_FAILED) break;
    }
}
