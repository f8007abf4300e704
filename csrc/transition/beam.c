#include "transition/beam.h"

enum { FORCED_WIDTH = 64, WIDEST = 1024 };

void sp_read_beam_model(sp_model *model, bool has_terms) {
    sp_beam_model *m = model->own;
    sp_read_lexicon(model, has_terms, &m->lexicon);
    m->width = (uint32_t)sp_setting(model, "beam", 1, WIDEST);
    m->choices = (uint32_t)sp_setting(model, "choices", 1, 1000);
    m->margin = (float)sp_setting(model, "margin", 0, 1e9);
    m->temperature = (float)sp_setting(model, "temperature", 0.01, 1000);
}

sp_beam sp_start_beam(const sp_transition_system *system, const sp_item *initial,
                      const sp_model *model, sp_workspace *workspace, sp_string sentence) {
    const sp_beam_model *m = model->own;
    sp_lexical_search_start(workspace->own, model, &m->lexicon, workspace, sentence);
    return (sp_beam){system,
                     workspace->own,
                     initial,
                     .width = m->width,
                     .choices = m->choices,
                     .margin = m->margin};
}

void sp_make_offer(sp_beam *beam, uint32_t position, sp_offer offer) {
    sp_offers *offers = &beam->offers[position];
    if (!(offer.score > sp_offer_floor(beam, position))) return;
    uint32_t at = offers->count < beam->width ? offers->count++ : offers->count - 1;
    for (; at && offers->at[at - 1].score < offer.score; at--) offers->at[at] = offers->at[at - 1];
    offers->at[at] = offer;
}

static void clear_offers(sp_beam *beam) {
    sp_arena *arena = &beam->search->workspace->arena;
    uint32_t positions = beam->search->utterance.count + 1;
    beam->offers = SP_TAKE(arena, sp_offers, positions);
    for (uint32_t i = 0; i < positions; i++)
        beam->offers[i] = (sp_offers){SP_TAKE(arena, sp_offer, beam->width), 0};
}

static sp_item *take_action(sp_beam *beam, sp_offer offer, uint32_t position) {
    const sp_item *parent = offer.parent;
    sp_item *item = memcpy(sp_take(&beam->search->workspace->arena, beam->system->item_size),
                           parent, beam->system->item_size);
    *item = (sp_item){parent,
                      offer.score,
                      offer.action,
                      (uint32_t)sp_mix(parent->history, offer.action),
                      (uint8_t)position,
                      position == parent->position ? parent->depth + 1 : 0,
                      parent->is_finished};
    beam->system->apply(beam, item, offer.note);
    beam->search->workspace->result.actions++;
    return item;
}

static sp_items take_offers(sp_beam *beam, uint32_t position) {
    sp_offers *offers = &beam->offers[position];
    sp_items items = {SP_TAKE(&beam->search->workspace->arena, sp_item *, offers->count), 0};
    for (; items.count < offers->count &&
           offers->at[items.count].score >= offers->at[0].score - beam->margin;
         items.count++)
        items.at[items.count] = take_action(beam, offers->at[items.count], position);
    offers->count = 0;
    return items;
}

static void keep_finished(const sp_beam *beam, sp_items *finished, sp_item *item) {
    if (finished->count == beam->width && item->score <= finished->at[finished->count - 1]->score)
        return;
    uint32_t at = finished->count < beam->width ? finished->count++ : finished->count - 1;
    for (; at && finished->at[at - 1]->score < item->score; at--)
        finished->at[at] = finished->at[at - 1];
    finished->at[at] = item;
}

static sp_items search_once(sp_beam *beam) {
    sp_workspace *workspace = beam->search->workspace;
    sp_items finished = {SP_TAKE(&workspace->arena, sp_item *, beam->width), 0},
             items = {(sp_item **)&beam->initial, 1};
    clear_offers(beam);
    for (uint32_t position = 0; position <= beam->search->utterance.count; position++) {
        if (position) items = take_offers(beam, position);
        for (uint32_t depth = 0; items.count && depth < SP_MAX_DEPTH;
             depth++, items = take_offers(beam, position)) {
            if (beam->kept) beam->kept[position * SP_MAX_DEPTH + depth] = items;
            for (uint32_t i = 0; i < items.count; i++) {
                /* Set aside, a finished item idles for as long as any other is unfinished. */
                if (items.at[i]->is_finished) keep_finished(beam, &finished, items.at[i]);
                else if (!sp_is_out_of_budget(workspace)) beam->system->expand(beam, items.at[i]);
            }
        }
    }
    return finished;
}

sp_items sp_search_until_finished(sp_beam *beam) {
    sp_items finished = search_once(beam);
    if (finished.count) return finished;
    beam->width = SP_MIN(8 * beam->width, WIDEST);
    beam->choices *= 2;
    beam->margin = INFINITY;
    return search_once(beam);
}

const sp_item *sp_force(sp_beam *beam) {
    sp_beam forced = *beam;
    forced.is_forced = true;
    forced.margin = INFINITY;
    for (forced.width = FORCED_WIDTH; forced.width <= WIDEST; forced.width *= 4) {
        sp_items finished = search_once(&forced);
        if (finished.count) return finished.at[0];
    }
    return NULL;
}

static void fire_history(sp_beam *beam, const sp_item *item, float scale) {
    sp_features f = {.gradient = &beam->search->workspace->gradient, .scale = scale};
    for (; item->parent; item = item->parent) beam->system->fire(beam, item, &f);
}

static bool holds(sp_items items, const sp_item *item) {
    for (uint32_t i = 0; i < items.count; i++)
        if (items.at[i]->history == item->history) return true;
    return false;
}

void sp_add_perceptron_update(sp_beam *beam, sp_update_rule rule, sp_outcome *outcome) {
    const sp_item *reference = sp_force(beam), *good = NULL, *bad = NULL;
    if (!reference) return;
    beam->kept = SP_TAKE_ZEROED(&beam->search->workspace->arena, sp_items,
                                (beam->search->utterance.count + 1) * SP_MAX_DEPTH);
    sp_items finished = search_once(beam);
    *outcome = (sp_outcome){finished.count && beam->system->is_right(beam, finished.at[0]), 1};
    if (outcome->reward) {
        /* Right, but not by a clear lead over every wrong form. */
        for (uint32_t i = 1;
             i < finished.count && !bad && finished.at[0]->score - finished.at[i]->score < 30; i++)
            if (!beam->system->is_right(beam, finished.at[i]))
                good = finished.at[0], bad = finished.at[i];
    } else {
        if (finished.count && finished.at[0]->score >= reference->score)
            good = reference, bad = finished.at[0];
        for (const sp_item *prefix = reference; prefix->parent; prefix = prefix->parent) {
            sp_items rivals = beam->kept[prefix->position * SP_MAX_DEPTH + prefix->depth];
            if (!rivals.count || rivals.at[0]->history == prefix->history ||
                rivals.at[0]->score < prefix->score)
                continue;
            if (rule == SP_EARLY_UPDATE
                    ? !holds(rivals, prefix)
                    : !bad || rivals.at[0]->score - prefix->score > bad->score - good->score)
                good = prefix, bad = rivals.at[0];
        }
    }
    if (!bad) return;
    fire_history(beam, good, 1);
    fire_history(beam, bad, -1);
}

static void describe_steps(sp_beam *beam, const sp_item *item, sp_bytes *out) {
    if (!item->parent) return;
    describe_steps(beam, item->parent, out);
    sp_appendf(&beam->search->workspace->pool, out, " ");
    beam->system->describe(beam, item, out);
    sp_end_derivation_line(&beam->search->workspace->pool, out, item->score);
}

void sp_describe_history(sp_beam *beam, const sp_item *item) {
    sp_workspace *workspace = beam->search->workspace;
    sp_appendf(&workspace->pool, &workspace->result.draft, "Actions\teach with the stack after it");
    sp_end_derivation_line(&workspace->pool, &workspace->result.draft, item->score);
    describe_steps(beam, item, &workspace->result.draft);
}

/* Leaves the successor's description in the draft. */
static const sp_item *successor_by(sp_beam *beam, const sp_item *item, sp_string action) {
    sp_bytes *draft = &beam->search->workspace->result.draft;
    clear_offers(beam);
    beam->system->expand(beam, item);
    for (uint32_t position = 0; position <= beam->search->utterance.count; position++) {
        sp_items successors = take_offers(beam, position);
        for (uint32_t i = 0; i < successors.count; i++) {
            draft->count = 0;
            beam->system->describe(beam, successors.at[i], draft);
            sp_string description = sp_view(*draft);
            if (sp_equal(sp_split(&description, '\t'), action)) return successors.at[i];
        }
    }
    sp_fail(beam->search->workspace->pool.error, SP_INVALID, "the action %.*s is not valid here",
            SP_SHOW(action));
}

void sp_replay(sp_beam *beam, const sp_string *actions, uint32_t count) {
    const sp_item *item = beam->initial;
    beam->is_replay = true;
    beam->width = beam->choices = WIDEST;
    beam->margin = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        item = successor_by(beam, item, actions[i]);
        sp_result_add_reading(&beam->search->workspace->pool, &beam->search->workspace->result);
    }
}
