/* GeoPar (Evang 2018): the seven actions of section 2.7, and its oracle. */
#include "transition/families.h"
#include "transition/query_features.h"

enum { MAX_STACK = 6 };

typedef struct {
    sp_query query;
    uint64_t names[SP_MAX_LITERALS], hash;
} gold_query;

static uint64_t name_of(const sp_lexical_choice *c) {
    return c->entry->name + (c->mention ? sp_hash(c->mention->constant) : 0);
}

static sp_features features_after(const sp_beam *beam, const query_item *from) {
    beam->search->workspace->result.featurized++;
    return (sp_features){.weights = &beam->search->model->weights, .score = from->item.score};
}

/* The oracle. It binds variables as soon as it can, and shifts and embeds only as the right form
   has it. */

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
    variables below = sp_variables_of(beam, q, element(q, 1)),
              top = sp_variables_of(beam, q, element(q, 0));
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
            sp_fire_coref(beam, from, a, b, &f);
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
            sp_fire_embedding(beam, from, ACTION(kind, id, goal), &f);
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
        sp_fire_shift(beam, from, c, &f);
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
        sp_fire_reading(beam, from, &f);
        sp_make_offer(beam, at + 1,
                      (sp_offer){item, NULL, f.score + beam->search->skips[at], SKIP});
        if (q->size < MAX_STACK && q->count < SP_MAX_LITERALS) offer_shifts(beam, from, f.score);
    } else if (q->size == 1 && !has_empty_goal(q) && (!beam->is_forced || is_right(beam, item))) {
        sp_fire_finish(beam, q, &f);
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

static const sp_transition_system SYSTEM = {sizeof(query_item),   expand,   apply,
                                            sp_fire_query_action, is_right, describe};

static void start(sp_model *model) { sp_read_beam_model(model, false); }

static sp_beam start_beam(const sp_model *model, sp_workspace *workspace, sp_string sentence) {
    query_item *initial = SP_TAKE_ZEROED(&workspace->arena, query_item, 1);
    push(&initial->query, sp_literal_for(sp_pattern_of(NULL, NULL, 0)));
    return sp_start_beam(&SYSTEM, &initial->item, model, workspace, sentence);
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    sp_beam beam = start_beam(model, workspace, request->question);
    sp_items finished = sp_search_until_finished(&beam);
    sp_rival *rivals = SP_TAKE(&workspace->arena, sp_rival, finished.count);
    for (uint32_t i = 0; i < finished.count; i++)
        rivals[i] = (sp_rival){hash_of(&beam, &((const query_item *)finished.at[i])->query),
                               finished.at[i]->score};
    sp_share_probability(rivals, finished.count, ((const sp_beam_model *)model->own)->temperature);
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
    " shift-reduce ", sizeof(sp_beam_model), sizeof(sp_lexical_search), start, NULL, parse, train};
