/* GeoPar (Evang 2018): the seven actions of section 2.7, its oracle, and the features of 2.8. */
#include "transition/beam.h"
#include "transition/families.h"
#include "transition/queries.h"

typedef enum { SHIFT, SKIP, COREF, DROP, LIFT, FINISH, IDLE } action_kind;

/* A SHIFT has its choice, and in forced decoding the right form's literal that it stands for. A
   COREF has a variable of each of the top two elements; a DROP or LIFT, the goal that is added to.
 */
#define ACTION(kind, a, b) ((uint32_t)(kind) | (uint32_t)(a) << 3 | (uint32_t)(b) << 19)
#define KIND(action) ((action_kind)((action) & 7))
#define FIRST(action) ((action) >> 3 & 0xffff)
#define SECOND(action) ((action) >> 19)

enum { MAX_STACK = 6 };

typedef struct {
    sp_word_lexicon lexicon;
    sp_beam_options options;
} query_model;

typedef struct {
    sp_item item;
    sp_query query;
    uint8_t golds[SP_MAX_LITERALS]; /* in forced decoding, the right form's literal for each */
} query_item;

typedef struct {
    sp_query query;
    uint64_t names[SP_MAX_LITERALS], hash;
} gold_query;

/* A variable of an element of the stack, as features see it. */
typedef struct {
    uint8_t literal, place;         /* of its latest use there */
    uint8_t label, uses, rank;      /* rank 0 was used last */
    uint64_t latest, earliest, all; /* hashes of the arguments in which it stands */
} variable;

typedef struct {
    variable at[8];
    uint32_t count;
} variables;

static const sp_lexical_choice *choice_of(const sp_beam *beam, const sp_query *q, uint32_t id) {
    return &beam->search->choices.at[q->literals[id].choice];
}

/* A literal's predicate, with the class of any name in it. */
static uint64_t kind_of(const sp_beam *beam, const sp_query *q, uint32_t id) {
    if (!id) return 1;
    const sp_lexical_choice *c = choice_of(beam, q, id);
    return c->entry->name + (c->mention ? c->word : 0);
}

static uint64_t name_of(const sp_lexical_choice *c) {
    return c->entry->name + (c->mention ? sp_hash(c->mention->constant) : 0);
}

static uint32_t element(const sp_query *q, uint32_t from_top) {
    return q->stack[q->size - 1 - from_top];
}

static variables variables_of(const sp_beam *beam, const sp_query *q, uint32_t root) {
    variables found;
    found.count = 0;
    for (uint32_t id = q->count; id--;)
        for (uint32_t place = q->literals[id].variable_count; place--;) {
            uint8_t label = q->literals[id].variables[place];
            uint64_t argument = sp_mix(kind_of(beam, q, id), place);
            variable *v = found.at;
            while (v < found.at + found.count && v->label != label) v++;
            if (v == found.at + found.count) {
                if (q->literals[id].root != root || found.count == SP_COUNT_OF(found.at)) continue;
                *v = (variable){(uint8_t)id, (uint8_t)place,         label,
                                0,           (uint8_t)found.count++, .latest = argument};
            }
            v->uses++, v->earliest = argument, v->all += argument;
        }
    return found;
}

static void fire_coref(const sp_beam *beam, const query_item *from, const variable *a,
                       const variable *b, sp_features *f) {
    const sp_query *q = &from->query;
    uint64_t word = b->literal ? choice_of(beam, q, b->literal)->word : 0,
             own = sp_mix(COREF + 64, b->latest);
    uint64_t other = a->literal ? choice_of(beam, q, a->literal)->word : 0;
    sp_fire(f, sp_mix(own, a->latest));
    sp_fire(f, sp_mix(own + 1, a->earliest));
    sp_fire(f, sp_mix(b->all + 2, a->all));
    sp_fire(f, sp_mix(own + 3, a->rank * 16u + SP_MIN(a->uses, 3)));
    sp_fire(f, sp_mix(own + word, a->latest));
    sp_fire(f, sp_mix(own + other, a->latest + 4));
    sp_fire(f, sp_mix(a->latest + 5, SP_MIN(a->uses, 3) * 16u + SP_MIN(b->uses, 3)));
    sp_fire(f, sp_mix3(COREF + 64, a->rank * 4u + SP_MIN(a->uses, 3), KIND(from->item.action)));
    sp_fire(f, sp_mix3(own + 6, a->latest,
                       sp_context_at(&beam->search->utterance, from->item.position)));
}

/* A literal with which of its variables are still alone. */
static uint64_t state_of(const sp_beam *beam, const sp_query *q, uint32_t id) {
    uint64_t state = kind_of(beam, q, id);
    for (uint32_t i = 0; i < q->literals[id].variable_count; i++)
        state += (uint64_t)(q->uses[q->literals[id].variables[i]] > 1) << i;
    return state;
}

static void fire_embedding(const sp_beam *beam, const query_item *from, uint32_t action,
                           sp_features *f) {
    const sp_query *q = &from->query;
    uint32_t moved = element(q, KIND(action) == LIFT), outer = FIRST(action);
    uint64_t goal = sp_mix(KIND(action) + 64, kind_of(beam, q, outer) + SECOND(action));
    bool is_innermost = true, is_empty = true;
    for (uint32_t id = 0; id < q->count; id++)
        if (q->literals[id].parent == outer)
            is_empty = false, is_innermost &= !q->literals[id].goal_count;
    sp_fire(f, sp_mix(goal, kind_of(beam, q, moved)));
    sp_fire(f, sp_mix(KIND(action) + 65, state_of(beam, q, moved)));
    sp_fire(f, sp_mix3(goal + 1, state_of(beam, q, outer), state_of(beam, q, moved)));
    sp_fire(f, sp_mix3(KIND(action) + 66, !outer, is_innermost * 2u + is_empty));
    sp_fire(f, sp_mix(goal + 2, is_innermost * 2u + is_empty));
    sp_fire(f, sp_mix3(KIND(action) + 67, kind_of(beam, q, moved),
                       sp_context_at(&beam->search->utterance, from->item.position)));
}

/* Of reading on, by SHIFT or SKIP, with this stack. */
static void fire_reading(const sp_beam *beam, const query_item *from, sp_features *f) {
    const sp_query *q = &from->query;
    const sp_utterance *u = &beam->search->utterance;
    uint64_t top = kind_of(beam, q, element(q, 0));
    sp_fire(f, sp_mix3(SKIP + 80, top, q->size));
    sp_fire(f, sp_mix(SKIP + 81, state_of(beam, q, q->count - 1u)));
    sp_fire(f, sp_mix3(SKIP + 82, state_of(beam, q, q->count - 1u),
                       sp_context_at(u, from->item.position)));
    /* Whether to hold a literal back for a later LIFT depends on the words to come. */
    for (uint32_t at = from->item.position;
         q->size > 1 && from->item.depth + (KIND(from->item.action) == SHIFT) && at < u->count;
         at++)
        sp_fire(f, sp_mix(SKIP + 83, u->context[at]));
}

static void fire_shift(const sp_beam *beam, const query_item *from, const sp_lexical_choice *c,
                       sp_features *f) {
    const sp_query *q = &from->query;
    uint64_t own = sp_mix(SHIFT + 96, c->entry->name + (c->mention ? c->word : 0));
    sp_fire(f, sp_mix(own, state_of(beam, q, q->count - 1u)));
    sp_fire(f, sp_mix(own + 1, kind_of(beam, q, element(q, 0))));
    sp_fire(f, sp_mix3(own + 2, kind_of(beam, q, q->count - 1u),
                       q->count > 1 ? kind_of(beam, q, q->count - 2u) : 0));
}

/* Each variable's arguments, together and in pairs. */
static void fire_finish(const sp_beam *beam, const sp_query *q, sp_features *f) {
    variables all = variables_of(beam, q, 0);
    for (uint32_t i = 0; i < all.count; i++) {
        sp_fire(f, sp_mix(FINISH + 96, all.at[i].all));
        if (all.at[i].uses == 1) sp_fire(f, sp_mix(FINISH + 97, 0));
    }
    for (uint32_t id = 1; id < q->count; id++)
        for (uint32_t i = 0; i < q->literals[id].variable_count; i++)
            if (q->literals[id].variables[i] == q->literals[0].variables[0])
                sp_fire(f, sp_mix3(FINISH + 98, kind_of(beam, q, id) + i,
                                   sp_context_at(&beam->search->utterance, 0) +
                                       sp_context_at(&beam->search->utterance, 1)));
}

static sp_features features_after(const sp_beam *beam, const query_item *from) {
    beam->search->workspace->result.featurized++;
    return (sp_features){.weights = &beam->search->model->weights, .score = from->item.score};
}

/* The oracle. It binds variables as soon as it can, and shifts and embeds only as the right form
 * has it. */

static uint8_t gold_variable(const sp_beam *beam, const query_item *from, const variable *v) {
    return ((const gold_query *)beam->gold)
        ->query.literals[from->golds[v->literal]]
        .variables[v->place];
}

static uint64_t hash_of(const sp_beam *beam, const sp_query *q) {
    uint64_t names[SP_MAX_LITERALS] = {1};
    for (uint32_t id = 1; id < q->count; id++) names[id] = name_of(choice_of(beam, q, id));
    return sp_hash_query(q, names);
}

static bool is_right(sp_beam *beam, const sp_item *finished) {
    return hash_of(beam, &((const query_item *)finished)->query) ==
           ((const gold_query *)beam->gold)->hash;
}

/* Whether the right form has a binding left to make between the top two. */
static bool offer_corefs(sp_beam *beam, const query_item *from) {
    const sp_query *q = &from->query;
    variables below = variables_of(beam, q, element(q, 1)),
              top = variables_of(beam, q, element(q, 0));
    for (const variable *b = top.at + top.count; b-- > top.at;)
        for (const variable *a = below.at; a < below.at + below.count; a++) {
            bool is_shared = false; /* two variables of one element are never merged */
            for (uint32_t i = 0; i < top.count; i++) is_shared |= top.at[i].label == a->label;
            for (uint32_t i = 0; i < below.count; i++) is_shared |= below.at[i].label == b->label;
            if (a->label == b->label ||
                (beam->is_forced ? gold_variable(beam, from, a) != gold_variable(beam, from, b)
                                 : is_shared))
                continue;
            sp_features f = features_after(beam, from);
            fire_coref(beam, from, a, b, &f);
            sp_make_offer(
                beam, from->item.position,
                (sp_offer){&from->item, NULL, f.score,
                           ACTION(COREF, a->literal * 4 + a->place, b->literal * 4 + b->place)});
            if (beam->is_forced) return true;
        }
    return false;
}

static void offer_embeddings(sp_beam *beam, const query_item *from, action_kind kind) {
    const sp_query *q = &from->query;
    uint32_t moved = element(q, kind == LIFT), host = element(q, kind == DROP);
    const sp_literal *wanted =
        beam->is_forced ? &((const gold_query *)beam->gold)->query.literals[from->golds[moved]]
                        : NULL;
    for (uint32_t id = 0; id < q->count && moved; id++)
        for (uint32_t goal = 0; q->literals[id].root == host && goal < q->literals[id].goal_count;
             goal++) {
            if (wanted && (wanted->parent != from->golds[id] || wanted->goal != goal)) continue;
            sp_features f = features_after(beam, from);
            fire_embedding(beam, from, ACTION(kind, id, goal), &f);
            sp_make_offer(beam, from->item.position,
                          (sp_offer){&from->item, NULL, f.score, ACTION(kind, id, goal)});
        }
}

static void offer_shifts(sp_beam *beam, const query_item *from, float score) {
    const sp_lexical_search *search = beam->search;
    const gold_query *gold = beam->is_forced ? beam->gold : NULL;
    uint32_t first = search->choice_ends[from->item.position],
             end = search->choice_ends[from->item.position + 1];
    for (uint32_t i = first; i < SP_MIN(end, gold ? UINT16_MAX : first + beam->choices); i++) {
        const sp_lexical_choice *c = &search->choices.at[i];
        uint32_t matches = !gold;
        for (uint32_t id = 1; gold && id < gold->query.count; id++)
            matches |= (uint32_t)(gold->names[id] == name_of(c) &&
                                  !memchr(from->golds, (int)id, from->query.count))
                       << id;
        if (!matches || score + c->score + beam->margin / 2 < sp_offer_floor(beam, c->end))
            continue;
        sp_features f = features_after(beam, from);
        f.score = score + c->score;
        fire_shift(beam, from, c, &f);
        SP_EACH_BIT(id, matches)
            sp_make_offer(beam, c->end,
                          (sp_offer){&from->item, from->golds + id, f.score, ACTION(SHIFT, i, 0)});
    }
}

static bool has_empty_goal(const sp_query *q) {
    uint64_t wanted = 0, filled = 0;
    for (uint32_t id = 0; id < q->count; id++) {
        wanted |= (SP_BIT(q->literals[id].goal_count) - 1) << 2 * id;
        if (id) filled |= SP_BIT(2 * q->literals[id].parent + q->literals[id].goal);
    }
    return wanted & ~filled;
}

static void expand(sp_beam *beam, const sp_item *item) {
    const query_item *from = (const query_item *)item;
    const sp_query *q = &from->query;
    uint32_t at = item->position, words_left = beam->search->utterance.count - at;
    if (item->is_finished) {
        sp_make_offer(beam, at, (sp_offer){item, NULL, item->score, IDLE});
        return;
    }
    if (beam->is_forced && ((const gold_query *)beam->gold)->query.count > q->count + words_left)
        return;
    if (q->size > 1 &&
        KIND(item->action) != SKIP) { /* what can follow a SKIP could have come before it */
        if (offer_corefs(beam, from)) return;
        offer_embeddings(beam, from, DROP);
        offer_embeddings(beam, from, LIFT);
    }
    sp_features f = features_after(beam, from);
    if (words_left) {
        fire_reading(beam, from, &f);
        sp_make_offer(beam, at + 1,
                      (sp_offer){item, NULL, f.score + beam->search->skips[at], SKIP});
        if (q->size < MAX_STACK && q->count < SP_MAX_LITERALS) offer_shifts(beam, from, f.score);
    } else if (q->size == 1 && !has_empty_goal(q) && (!beam->is_forced || is_right(beam, item))) {
        fire_finish(beam, q, &f);
        sp_make_offer(beam, at, (sp_offer){item, NULL, f.score, FINISH});
    }
}

static void push(sp_query *q, sp_literal literal) {
    literal.root = q->stack[q->size++] = q->count;
    for (uint32_t i = 0; i < literal.variable_count; i++)
        q->uses[literal.variables[i] = (uint8_t)(q->count * SP_LITERAL_VARIABLES + i)] = 1;
    q->literals[q->count++] = literal;
}

static void unify(sp_query *q, uint8_t kept, uint8_t lost) {
    q->uses[kept] += q->uses[lost];
    for (sp_literal *l = q->literals; l < q->literals + q->count; l++)
        for (uint32_t i = 0; i < l->variable_count; i++)
            if (l->variables[i] == lost) l->variables[i] = kept;
}

static void embed(sp_query *q, uint32_t moved, uint32_t outer, uint32_t goal) {
    uint8_t host = q->literals[outer].root;
    q->literals[moved].parent = (uint8_t)outer;
    q->literals[moved].goal = (uint8_t)goal;
    for (sp_literal *l = q->literals; l < q->literals + q->count; l++)
        if (l->root == moved) l->root = host;
    q->stack[--q->size - 1] = host;
}

static void apply(sp_beam *beam, sp_item *item, const void *note) {
    query_item *to = (query_item *)item;
    sp_query *q = &to->query;
    uint32_t first = FIRST(item->action), second = SECOND(item->action);
    sp_literal literal;
    switch (KIND(item->action)) {
    case SHIFT:
        literal = sp_literal_for(beam->search->choices.at[first].entry->meaning);
        literal.choice = (uint16_t)first;
        to->golds[q->count] =
            (uint8_t)((const uint8_t *)note - ((const query_item *)item->parent)->golds);
        push(q, literal);
        break;
    case COREF:
        unify(q, q->literals[first / 4].variables[first % 4],
              q->literals[second / 4].variables[second % 4]);
        break;
    case DROP:
    case LIFT: embed(q, element(q, KIND(item->action) == LIFT), first, second); break;
    case FINISH: item->is_finished = true; break;
    default: break;
    }
}

static const variable *variable_at(const variables *all, uint32_t address) {
    const variable *v = all->at;
    while (v->literal * 4u + v->place != address) v++;
    return v;
}

static void fire(const sp_beam *beam, const sp_item *item, sp_features *f) {
    const query_item *from = (const query_item *)item->parent;
    const sp_query *q = &from->query;
    action_kind kind = KIND(item->action);
    if (kind <= SKIP) fire_reading(beam, from, f);
    if (kind == SKIP) sp_fire_skip(beam->search, from->item.position, f);
    if (kind == DROP || kind == LIFT) fire_embedding(beam, from, item->action, f);
    if (kind == FINISH) fire_finish(beam, q, f);
    if (kind == SHIFT) {
        sp_fire_choice(beam->search, &beam->search->choices.at[FIRST(item->action)], f);
        fire_shift(beam, from, &beam->search->choices.at[FIRST(item->action)], f);
    }
    if (kind == COREF) {
        variables below = variables_of(beam, q, element(q, 1)),
                  top = variables_of(beam, q, element(q, 0));
        fire_coref(beam, from, variable_at(&below, FIRST(item->action)),
                   variable_at(&top, SECOND(item->action)), f);
    }
}

static void describe(sp_beam *beam, const sp_item *item, sp_bytes *out) {
    static const char *const names[] = {"SHIFT-", "SKIP",   "COREF-", "DROP-",
                                        "LIFT-",  "FINISH", "IDLE"};
    const sp_lexical_search *search = beam->search;
    sp_pool *pool = &search->workspace->pool;
    const sp_query *before = &((const query_item *)item->parent)->query,
                   *after = &((const query_item *)item)->query;
    action_kind kind = KIND(item->action);
    uint32_t first = FIRST(item->action), second = SECOND(item->action);
    sp_appendf(pool, out, "%s", names[kind]);
    if (kind == SHIFT) {
        sp_appendf(pool, out, "%d-", item->position - item->parent->position);
        sp_print_literal(search, after, after->count - 1u, true, out);
    } else if (kind == COREF) {
        sp_print_address(search, before, first / 4, 1, first % 4, out);
        sp_appendf(pool, out, "-");
        sp_print_address(search, before, second / 4, 1, second % 4, out);
    } else if (kind == DROP || kind == LIFT) {
        sp_print_address(search, before, first, 2, second, out);
    }
    for (uint32_t i = 0; i < after->size; i++) {
        sp_appendf(pool, out, i ? "   " : "\t");
        sp_print_literal(search, after, after->stack[i], true, out);
    }
}

static const sp_transition_system SYSTEM = {sizeof(query_item), expand,  apply, fire,
                                            is_right,           describe};

static void start(sp_model *model) {
    query_model *m = model->own;
    sp_read_lexicon(model, false, &m->lexicon);
    m->options = sp_read_beam_options(model);
}

static sp_beam start_beam(const sp_model *model, sp_workspace *workspace, sp_string sentence) {
    const query_model *m = model->own;
    query_item *initial = SP_TAKE_ZEROED(&workspace->arena, query_item, 1);
    push(&initial->query, sp_literal_for(sp_pattern_of(NULL, NULL, 0)));
    sp_lexical_search_start(workspace->own, model, &m->lexicon, workspace, sentence);
    return (sp_beam){&SYSTEM,
                     workspace->own,
                     &initial->item,
                     .width = m->options.width,
                     .choices = m->options.choices,
                     .margin = m->options.margin};
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    sp_beam beam = start_beam(model, workspace, request->question);
    sp_items finished = sp_search_until_finished(&beam);
    sp_rival *rivals = SP_TAKE(&workspace->arena, sp_rival, finished.count);
    for (uint32_t i = 0; i < finished.count; i++)
        rivals[i] = (sp_rival){hash_of(&beam, &((const query_item *)finished.at[i])->query),
                               finished.at[i]->score};
    sp_share_probability(rivals, finished.count,
                         ((const query_model *)model->own)->options.temperature);
    for (uint32_t i = 0; i < finished.count && workspace->result.readings.count < request->readings;
         i++) {
        if (rivals[i].is_repeat) continue;
        sp_print_query(beam.search, &((const query_item *)finished.at[i])->query,
                       &workspace->result.draft);
        sp_reading *reading =
            sp_report_and_run(beam.search, NULL, request->source.facts, rivals[i]);
        if (!request->explain) continue;
        sp_describe_history(&beam, finished.at[i]);
        reading->derivation = sp_result_keep_draft(&workspace->pool, &workspace->result);
    }
}

/* A text for each literal after the first: its pattern, its constant, and then as numbers its
   parent, its goal there and its variables, all parted by tabs. Variable 0 is the answer. */
static bool read_gold(const sp_example *example, gold_query *gold) {
    *gold = (gold_query){.names = {1}};
    push(&gold->query, sp_literal_for(sp_pattern_of(NULL, NULL, 0)));
    for (uint32_t i = 0; i < example->answer_count; i++) {
        sp_string line = example->answer[i], pattern = sp_split(&line, '\t'),
                  constant = sp_split(&line, '\t');
        sp_literal literal = sp_literal_for(pattern);
        uint8_t *fields[] = {&literal.parent, &literal.goal, literal.variables,
                             literal.variables + 1, literal.variables + 2};
        for (uint32_t j = 0; j < 2u + literal.variable_count; j++) {
            double number = sp_to_number(sp_split(&line, '\t'));
            if (!(number >= 0 && number < (j ? SP_COUNT_OF(gold->query.uses) : i + 1)))
                return false;
            *fields[j] = (uint8_t)number;
        }
        if (line.size || gold->query.count == SP_MAX_LITERALS) return false;
        gold->names[gold->query.count] = sp_hash(pattern) + (constant.size ? sp_hash(constant) : 0);
        gold->query.literals[gold->query.count++] = literal;
    }
    gold->hash = sp_hash_query(&gold->query, gold->names);
    return true;
}

/* The words and patterns that the oracle's derivation shifts, as readings. */
static void report_shifts(sp_beam *beam, const sp_item *item) {
    sp_workspace *workspace = beam->search->workspace;
    for (; item && item->parent; item = item->parent) {
        if (KIND(item->action) != SHIFT) continue;
        const sp_lexical_choice *c = &beam->search->choices.at[FIRST(item->action)];
        sp_append(&workspace->pool, &workspace->result.draft, c->entry->meaning);
        sp_report_word(beam->search, c->mention, c->start);
    }
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    gold_query gold;
    sp_beam beam = start_beam(model, workspace, example->request.question);
    beam.gold = &gold;
    if (sp_is(stage, "replay")) {
        sp_replay(&beam, example->answer, example->answer_count);
    } else if (sp_is(stage, "words")) {
        sp_report_utterance(beam.search);
    } else if (read_gold(example, &gold) && sp_is(stage, "learn")) {
        sp_add_perceptron_update(&beam, SP_EARLY_UPDATE, outcome);
        sp_weights_update(&model->pool, &model->weights, &workspace->gradient);
    } else if (gold.hash) {
        report_shifts(&beam, sp_force(&beam));
        outcome->reward = workspace->result.readings.count > 0;
    }
}

const sp_family SP_SHIFT_REDUCE_FAMILY = {
    " shift-reduce ", sizeof(query_model), sizeof(sp_lexical_search), start, NULL, parse, train};
