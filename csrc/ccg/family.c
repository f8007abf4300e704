/* The log-linear CCG chart parser that uses PAL's lexicon (Krishnamurthy 2016, section 4.2). It has
   forward and backward application, the conjunction of two nouns, and skipping at a learned
   cost. */
#include "ccg/family.h"

#include <math.h>

#include "ccg/guides.h"

typedef struct {
    sp_word_lexicon lexicon;
    uint32_t beam, choices, word_constants;
    float temperature, margin;
    sp_map steps; /* only while training */
} ccg_model;

/* Best first. Scores leave out the skipped words, and count each used word against its skipping. */
typedef struct {
    const sp_meaning **at;
    uint32_t count;
} cell;

typedef struct {
    sp_lexical_search *search;
    const sp_guide *guide;
    uint32_t beam;
    float margin; /* a cell drops what is this far below its best */
} chart;

static void start(sp_model *model) {
    ccg_model *m = model->own;
    sp_read_lexicon(model, true, &m->lexicon);
    m->beam = (uint32_t)sp_setting(model, "beam", 1, 1000);
    m->choices = (uint32_t)sp_setting(model, "choices", 1, 1000);
    m->word_constants = (uint32_t)sp_setting(model, "word_constants", 1, 8);
    m->temperature = (float)sp_setting(model, "temperature", 0.01, 1000);
    m->margin = (float)sp_setting(model, "margin", 0, 1e9);
}

static cell new_cell(const chart *c) {
    return (cell){SP_TAKE(&c->search->workspace->arena, const sp_meaning *, c->beam), 0};
}

static float floor_of(const chart *c, const cell *into) {
    return into->count == c->beam ? into->at[into->count - 1]->score : -INFINITY;
}

/* The place for a newcomer that beats the floor, or NULL if its like is there with a better
   score. */
static const sp_meaning **make_room(const chart *c, cell *into, const sp_meaning *m) {
    uint32_t at = 0;
    while (at < into->count &&
           (into->at[at]->identity != m->identity || into->at[at]->remaining != m->remaining ||
            (m->remaining && into->at[at]->head != m->head)))
        at++;
    if (at < into->count && into->at[at]->score >= m->score) return NULL;
    if (at == into->count) at = into->count < c->beam ? into->count++ : at - 1;
    for (; at && into->at[at - 1]->score < m->score; at--) into->at[at] = into->at[at - 1];
    return &into->at[at];
}

static void add(const chart *c, cell *into, const sp_meaning *m) {
    const sp_meaning **place = m->score > floor_of(c, into) ? make_room(c, into, m) : NULL;
    if (!place) return;
    *place = memcpy(SP_TAKE(&c->search->workspace->arena, sp_meaning, 1), m, sizeof *m);
    c->search->workspace->result.actions++;
}

static void combine_cells(const chart *c, const cell *lefts, const cell *rights, cell *into) {
    for (uint32_t i = 0; i < lefts->count; i++)
        for (uint32_t j = 0; j < rights->count; j++) {
            const sp_meaning *left = lefts->at[i], *right = rights->at[j];
            if (left->score + right->score + c->margin < floor_of(c, into)) break;
            sp_meaning both;
            for (sp_combinator how = SP_APPLY_RIGHT; how <= SP_UNION; how++)
                if (sp_fits(how, left, right, true) &&
                    sp_combine_meanings(c->search, how, left, right, c->guide, &both))
                    add(c, into, &both);
        }
}

static void add_words(const chart *c, uint32_t start, uint32_t end, uint32_t most, cell *into) {
    const sp_lexical_search *search = c->search;
    for (uint32_t i = search->choice_ends[start]; i < search->choice_ends[start + 1] && most; i++) {
        const sp_lexical_choice *choice = &search->choices.at[i];
        if (choice->end != end || (c->guide && !choice->gold)) continue;
        sp_meaning m = sp_lexical_meaning(choice);
        for (uint32_t at = start; at < end; at++) m.score -= search->skips[at];
        add(c, into, &m);
        most--;
    }
}

static void add_root(const chart *c, sp_complete_meaning *roots, uint32_t *count,
                     const sp_meaning *m) {
    if (m->remaining ||
        !(c->guide ? sp_is_whole(*c->guide, m->gold) : sp_can_be_root(c->search, m)))
        return;
    sp_features f = {.weights = &c->search->model->weights, .score = m->score};
    sp_fire_root_meaning(c->search, m, &f);
    if (*count == c->beam && f.score <= roots[*count - 1].score) return;
    uint32_t at = *count < c->beam ? (*count)++ : *count - 1;
    for (; at && roots[at - 1].score < f.score; at--) roots[at] = roots[at - 1];
    roots[at] = (sp_complete_meaning){m, f.score, m};
}

/* CKY. exact[i] holds the constituents from word i to the word now reached, and open[i][k] those
   from word i that end by word k, with the words after them skipped. Gives the roots, best
   first. */
static sp_complete_meaning *parse_chart(const ccg_model *m, sp_lexical_search *search,
                                        const sp_guide *guide, uint32_t *count) {
    chart c = {search, guide, guide ? 2 * m->beam : m->beam, guide ? INFINITY : m->margin};
    sp_arena *arena = &search->workspace->arena;
    uint32_t n = search->utterance.count;
    cell *open = SP_TAKE_ZEROED(arena, cell, n * (n + 1)), exact[SP_MAX_WORDS];
    sp_complete_meaning *roots = SP_TAKE(arena, sp_complete_meaning, c.beam);
    *count = 0;
    for (uint32_t end = 1; end <= n && !sp_is_out_of_budget(search->workspace); end++)
        for (uint32_t start = end; start--;) {
            cell *from_start = open + start * (n + 1), *into = &exact[start];
            *into = new_cell(&c);
            add_words(&c, start, end, guide ? UINT32_MAX : m->choices, into);
            for (uint32_t middle = start + 1; middle < end; middle++)
                combine_cells(&c, &from_start[middle], &exact[middle], into);
            for (uint32_t i = 0; i < into->count; i++) add_root(&c, roots, count, into->at[i]);
            from_start[end] = from_start[end - 1];
            if (!into->count) continue;
            cell earlier = from_start[end], *merged = &from_start[end];
            *merged = new_cell(&c);
            for (uint32_t i = 0, j = 0;
                 merged->count < c.beam && (i < earlier.count || j < into->count);)
                merged->at[merged->count++] =
                    j == into->count ||
                            (i < earlier.count && earlier.at[i]->score > into->at[j]->score)
                        ? earlier.at[i++]
                        : into->at[j++];
        }
    return roots;
}

static void describe_category(sp_pool *pool, sp_bytes *out, const sp_meaning *m) {
    sp_shape shape = m->type.shape;
    const char *names[SP_MAX_ARGUMENTS + 1];
    for (uint32_t i = 0; i <= m->remaining; i++) {
        sp_shape part = i < m->remaining ? sp_parameter_of(shape) : shape;
        names[i] = part == 1                                  ? "NP"
                   : part == 2                                ? "S"
                   : part == SP_PREDICATE_SHAPE               ? "N"
                   : sp_result_of(part) == SP_PREDICATE_SHAPE ? "(N|NP)"
                                                              : "(NP|NP)";
        shape = sp_result_of(shape);
    }
    sp_appendf(pool, out, "%s", names[m->remaining]);
    for (uint32_t i = m->remaining; i--;)
        sp_appendf(pool, out, "%c%s", m->head->entry->slashes.at[m->taken + i], names[i]);
}

static void describe(sp_lexical_search *search, const sp_meaning *m, int depth) {
    sp_pool *pool = &search->workspace->pool;
    sp_bytes *out = &search->workspace->result.draft;
    sp_appendf(pool, out, "%*s", depth, "");
    for (uint32_t at = m->start; !m->left && at < m->end; at++)
        sp_appendf(pool, out, "%.*s%s", SP_SHOW(search->utterance.texts[at]),
                   at + 1 < m->end ? " " : " := ");
    describe_category(pool, out, m);
    sp_appendf(pool, out, "\t");
    sp_draft_term(search, sp_term_of(search, m), false);
    sp_end_derivation_line(pool, out, m->score);
    if (m->left) describe(search, m->left, depth + 1), describe(search, m->right, depth + 1);
}

static void explain(sp_lexical_search *search, const void *meaning) {
    describe(search, meaning, 0);
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    const ccg_model *m = model->own;
    uint32_t count;
    sp_lexical_search_start(workspace->own, model, &m->lexicon, workspace, request->question);
    const sp_complete_meaning *roots = parse_chart(m, workspace->own, NULL, &count);
    sp_report_meanings(workspace->own, roots, count, request, m->temperature, explain);
}

static void fire_tree(const sp_lexical_search *search, const sp_meaning *m, sp_features *f) {
    if (m->left) {
        sp_fire_combination(search, m->combinator, m->left, m->right, f);
        fire_tree(search, m->left, f);
        fire_tree(search, m->right, f);
        return;
    }
    sp_features against = {.gradient = f->gradient, .scale = -f->scale};
    sp_fire_choice(search, m->head, f);
    for (uint32_t at = m->start; at < m->end; at++) sp_fire_skip(search, at, &against);
}

/* A step up the log-likelihood of the right forms, among them and the wrong ones that the beam
   found. */
static void learn(sp_model *model, sp_lexical_search *search, sp_guide guide, sp_outcome *outcome) {
    uint32_t right_count, found_count;
    sp_follow_guide(search, guide);
    const sp_complete_meaning *right = parse_chart(model->own, search, &guide, &right_count);
    if (!right_count) return;
    const sp_complete_meaning *found = parse_chart(model->own, search, NULL, &found_count);
    bool *is_right = SP_TAKE(&search->workspace->arena, bool, found_count);
    float top = found_count ? fmaxf(right->score, found->score) : right->score, cost = 2;
    double right_mass = 0, wrong_mass = 0;
    for (uint32_t i = 0; i < right_count; i++) right_mass += exp(right[i].score - right->score);
    for (uint32_t i = 0; i < found_count; i++)
        if (!(is_right[i] = sp_is_right(search, guide, found[i].meaning)))
            wrong_mass += exp(found[i].score + cost - top);
    double all = wrong_mass + right_mass * exp(right->score - top);
    *outcome = (sp_outcome){found_count && is_right[0], 1};
    for (uint32_t i = 0; i < right_count + found_count; i++) {
        sp_complete_meaning root = i < right_count ? right[i] : found[i - right_count];
        double share = i < right_count
                           ? exp(root.score - right->score) / right_mass * wrong_mass / all
                       : is_right[i - right_count] ? 0
                                                   : -exp(root.score + cost - top) / all;
        sp_features f = {.gradient = &search->workspace->gradient, .scale = (float)share};
        if (fabs(share) < 1e-3) continue;
        sp_fire_root_meaning(search, root.meaning, &f);
        fire_tree(search, root.meaning, &f);
    }
    sp_weights_update(&model->pool, &model->weights, &search->workspace->gradient);
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    ccg_model *m = model->own;
    sp_lexical_search_start(workspace->own, model, &m->lexicon, workspace,
                            example->request.question);
    if (sp_is(stage, "guide"))
        outcome->reward =
            sp_make_guide(&model->pool, &m->steps, workspace->own, example, m->word_constants);
    else learn(model, workspace->own, (sp_guide){&m->steps, example->id}, outcome);
}

const sp_family SP_CCG_FAMILY = {
    " ccg ", sizeof(ccg_model), sizeof(sp_lexical_search), start, NULL, parse, train};
