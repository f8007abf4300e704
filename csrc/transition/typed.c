/* Type-driven incremental semantic parsing (Zhao and Huang 2015): shift, skip and reduce, where the
   types alone decide whether the top two expressions reduce, and in which direction. */
#include "ccg/guides.h"
#include "transition/beam.h"
#include "transition/families.h"

enum { MAX_STACK = 8 };

/* A reduce is its sp_combinator, and a shift is SHIFT plus the number of its choice. */
enum { SKIP = SP_UNION + 1, FINISH, SHIFT };

/* Saved weights depend on these values: add at the end. They follow those of meanings.c. */
enum { SHIFT_ONTO = 64, STACK_SHAPES, NEXT_WORD, LEFT_ON_STACK };

typedef struct {
    sp_beam_model beam;
    uint32_t word_constants;
    sp_map steps; /* only while training */
} typed_model;

typedef struct stack {
    sp_meaning top;
    const struct stack *below;
} stack;

typedef struct {
    sp_item item;
    const stack *stack;
    uint32_t size;
} typed_item;

static uint64_t shape_at(const stack *s) {
    return s ? s->top.type.shape + (s->top.remaining > 0) * 1000003u : 0;
}

/* Of reading on, by shift or skip, with this stack. */
static void fire_reading(const sp_beam *beam, const typed_item *from, sp_features *f) {
    const stack *s = from->stack;
    if (!s || !s->below) return;
    uint64_t word = sp_context_at(&beam->search->utterance, from->item.position),
             shapes = sp_mix(shape_at(s), shape_at(s->below));
    sp_fire(f, sp_mix3(STACK_SHAPES, shapes, shape_at(s->below->below)));
    sp_fire(f, sp_mix3(NEXT_WORD, shapes, word));
    sp_fire(f, sp_mix3(LEFT_ON_STACK, s->below->top.head->entry->name, s->top.head->entry->name));
}

static void fire_shift(const typed_item *from, const sp_lexical_choice *choice, sp_features *f) {
    const stack *s = from->stack;
    sp_fire(f, sp_mix3(SHIFT_ONTO, choice->entry->template, shape_at(s)));
    sp_fire(f, sp_mix3(SHIFT_ONTO, sp_entry_of(choice), s ? s->top.head->entry->name : 0));
}

static void fire_reduce(const sp_beam *beam, const typed_item *from, uint32_t how, sp_features *f) {
    const stack *s = from->stack;
    sp_fire(f, sp_mix3(NEXT_WORD, s->below->top.head->entry->template + how,
                       sp_context_at(&beam->search->utterance, from->item.position)));
}

static void offer_reductions(sp_beam *beam, const typed_item *from) {
    const stack *s = from->stack;
    for (sp_combinator how = SP_APPLY_RIGHT; how <= SP_UNION; how++) {
        stack reduced = {.below = s->below->below};
        if (!sp_fits(how, &s->below->top, &s->top, false) ||
            !sp_combine_meanings(beam->search, how, &s->below->top, &s->top,
                                 beam->is_forced ? beam->gold : NULL, &reduced.top))
            continue;
        sp_features f = {.weights = &beam->search->model->weights,
                         .score = from->item.score + reduced.top.score - s->top.score -
                                  s->below->top.score};
        fire_reduce(beam, from, how, &f);
        if (f.score > sp_offer_floor(beam, from->item.position))
            sp_make_offer(beam, from->item.position,
                          (sp_offer){&from->item,
                                     memcpy(SP_TAKE(&beam->search->workspace->arena, stack, 1),
                                            &reduced, sizeof reduced),
                                     f.score, how});
    }
}

static void expand(sp_beam *beam, const sp_item *item) {
    const typed_item *from = (const typed_item *)item;
    sp_lexical_search *search = beam->search;
    sp_features f = {.weights = &search->model->weights, .score = item->score};
    uint32_t at = item->position;
    /* A reduce comes before any skips, so that each derivation is found once. */
    if (from->size > 1 && (item->action != SKIP || beam->is_replay)) offer_reductions(beam, from);
    if (at == search->utterance.count) {
        if (from->size != 1 ||
            !(beam->is_forced ? sp_is_whole(*(const sp_guide *)beam->gold, from->stack->top.gold)
                              : sp_can_be_root(search, &from->stack->top)))
            return;
        sp_fire_root_meaning(search, &from->stack->top, &f);
        sp_make_offer(beam, at, (sp_offer){item, NULL, f.score, FINISH});
        return;
    }
    fire_reading(beam, from, &f);
    sp_make_offer(beam, at + 1, (sp_offer){item, NULL, f.score + search->skips[at], SKIP});
    uint32_t first = search->choice_ends[at], end = search->choice_ends[at + 1];
    for (uint32_t i = first;
         i < (beam->is_forced ? end : SP_MIN(end, first + beam->choices)) && from->size < MAX_STACK;
         i++) {
        const sp_lexical_choice *choice = &search->choices.at[i];
        sp_features shift = {.weights = f.weights, .score = f.score + choice->score};
        if (beam->is_forced ? !choice->gold
                            : shift.score + beam->margin / 2 < sp_offer_floor(beam, choice->end))
            continue;
        fire_shift(from, choice, &shift);
        search->workspace->result.featurized++;
        sp_make_offer(beam, choice->end, (sp_offer){item, NULL, shift.score, SHIFT + i});
    }
}

static void apply(sp_beam *beam, sp_item *item, const void *reduced) {
    typed_item *to = (typed_item *)item;
    item->is_finished = item->action == FINISH;
    if (reduced) to->stack = reduced, to->size--;
    if (item->action < SHIFT) return;
    stack *pushed = SP_TAKE(&beam->search->workspace->arena, stack, 1);
    *pushed =
        (stack){sp_lexical_meaning(&beam->search->choices.at[item->action - SHIFT]), to->stack};
    to->stack = pushed, to->size++;
}

static void fire(const sp_beam *beam, const sp_item *item, sp_features *f) {
    const typed_item *from = (const typed_item *)item->parent;
    const sp_lexical_search *search = beam->search;
    if (item->action == SKIP || item->action >= SHIFT) fire_reading(beam, from, f);
    if (item->action == SKIP) {
        sp_fire_skip(search, from->item.position, f);
    } else if (item->action == FINISH) {
        sp_fire_root_meaning(search, &from->stack->top, f);
    } else if (item->action >= SHIFT) {
        sp_fire_choice(search, &search->choices.at[item->action - SHIFT], f);
        fire_shift(from, &search->choices.at[item->action - SHIFT], f);
    } else {
        sp_fire_combination(search, item->action, &from->stack->below->top, &from->stack->top, f);
        fire_reduce(beam, from, item->action, f);
    }
}

static const sp_meaning *meaning_of(const sp_item *item) {
    return &((const typed_item *)item)->stack->top;
}

static bool is_right(sp_beam *beam, const sp_item *finished) {
    return sp_is_right(beam->search, *(const sp_guide *)beam->gold, meaning_of(finished));
}

static void describe_stack(sp_lexical_search *search, const stack *s, sp_bytes *out) {
    if (!s) return;
    describe_stack(search, s->below, out);
    if (s->below) sp_appendf(&search->workspace->pool, out, "   ");
    sp_draft_term(search, sp_term_of(search, &s->top), false);
    sp_appendf(&search->workspace->pool, out, " : ");
    sp_print_type(&search->workspace->pool, out, &s->top.type, search->lexicon->type_names);
}

static void describe(sp_beam *beam, const sp_item *item, sp_bytes *out) {
    static const char *const names[] = {"",     "reduce right", "reduce left", "reduce by union",
                                        "skip", "finish",       "shift"};
    sp_pool *pool = &beam->search->workspace->pool;
    sp_appendf(pool, out, "%s", names[SP_MIN(item->action, SHIFT)]);
    for (uint32_t at = item->parent->position; at < item->position; at++)
        sp_appendf(pool, out, " %.*s", SP_SHOW(beam->search->utterance.texts[at]));
    sp_appendf(pool, out, "\t");
    describe_stack(beam->search, ((const typed_item *)item)->stack, out);
}

static const sp_transition_system SYSTEM = {sizeof(typed_item), expand,  apply, fire,
                                            is_right,           describe};
static const typed_item INITIAL;

static void start(sp_model *model) {
    typed_model *m = model->own;
    sp_read_beam_model(model, true);
    m->word_constants = (uint32_t)sp_setting(model, "word_constants", 1, 8);
}

static void explain(sp_lexical_search *search, const void *item) {
    sp_describe_history(&(sp_beam){&SYSTEM, search}, item);
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    sp_beam beam = sp_start_beam(&SYSTEM, &INITIAL.item, model, workspace, request->question);
    sp_items finished = sp_search_until_finished(&beam);
    sp_complete_meaning *parses = SP_TAKE(&workspace->arena, sp_complete_meaning, finished.count);
    for (uint32_t i = 0; i < finished.count; i++)
        parses[i] = (sp_complete_meaning){meaning_of(finished.at[i]), finished.at[i]->score,
                                          finished.at[i]};
    sp_report_meanings(beam.search, parses, finished.count, request,
                       ((const typed_model *)model->own)->beam.temperature, explain);
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    typed_model *m = model->own;
    sp_guide guide = {&m->steps, example->id};
    sp_beam beam =
        sp_start_beam(&SYSTEM, &INITIAL.item, model, workspace, example->request.question);
    beam.gold = &guide;
    if (sp_is(stage, "replay")) {
        sp_replay(&beam, example->answer, example->answer_count);
    } else if (sp_is(stage, "guide")) {
        if (!sp_make_guide(&model->pool, &m->steps, beam.search, example, m->word_constants))
            return;
        sp_follow_guide(beam.search, guide);
        outcome->reward = sp_force(&beam) != NULL;
    } else {
        sp_follow_guide(beam.search, guide);
        sp_add_perceptron_update(&beam, SP_MAX_VIOLATION, outcome);
        sp_weights_update(&model->pool, &model->weights, &workspace->gradient);
    }
}

const sp_family SP_TYPED_FAMILY = {
    " typed ", sizeof(typed_model), sizeof(sp_lexical_search), start, NULL, parse, train};
