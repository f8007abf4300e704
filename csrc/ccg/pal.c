/* PAL (Krishnamurthy 2016): the independent, coupled and coupled log-linear models of sections 3.2
   to 3.4, trained by EM (3.5), and the lexicon entries of each example's best tree (3.6).

   In the log-linear model, a word depends on a nonterminal's constants, and the choice of a rule on
   patterns. Its first two parts have one feature for each outcome, so their M-step is exact; the
   choice among binary rules takes a step of iterative scaling. None of these lowers the
   likelihood. */
#include "ccg/pal.h"

#include <math.h>

#include "ccg/inside_outside.h"

typedef enum { INDEPENDENT, COUPLED, LOGLINEAR } model_kind;
enum { SKIP = 1, WORD, CONDITION, STOPS, GOES_ON, SPLIT, UNION_SPLIT, PAIRED, PAIRED_WORD };

typedef struct {
    double value; /* a count from the last E-step or, for a split, e to its weight */
    double observed, expected;
    bool is_weight, is_settled;
} parameter;

/* One of an example's forms. */
typedef struct {
    sp_derivation_grammar grammar;
    float *fractions; /* #(f, j, L, |w|), for the independent model */
    double log_trees;
} labelled_form;

typedef struct {
    sp_word_lexicon lexicon; /* just the names */
    uint32_t constants;
    double smoothing, association;
    SP_VECTOR(labelled_form) forms;
    sp_ids form_ends; /* by example */
    sp_map vocabulary, places;
    SP_VECTOR(parameter) parameters;

} aligner;

static void start(sp_model *model) {
    aligner *a = model->own;
    sp_read_lexicon(model, true, &a->lexicon);
    a->constants = (uint32_t)sp_setting(model, "word_constants", 1, 8);
    a->association = sp_setting(model, "association", 0, 10);
    a->smoothing = sp_setting(model, "smoothing", 0, 100);
}

static double value_of(const aligner *a, uint64_t key) {
    uint32_t place = sp_map_get(&a->places, key);
    return place == SP_NONE ? 0 : a->parameters.at[place].value;
}

static parameter *parameter_for(sp_model *model, uint64_t key) {
    aligner *a = model->own;
    SP_RESERVE(&model->pool, a->parameters, (size_t)a->parameters.count + 1);
    uint32_t place = sp_map_intern(&model->pool, &a->places, key, a->parameters.count);
    if (place == a->parameters.count) SP_PUSH(&model->pool, a->parameters, (parameter){0});
    return &a->parameters.at[place];
}

/* P(f -> w), as a smoothed table. */
static double word_probability(const aligner *a, uint64_t condition, double total, uint64_t word) {
    double count = total ? value_of(a, sp_mix3(WORD, condition, word)) : 0,
           words = a->vocabulary.used;
    return total + a->smoothing ? (count + a->smoothing) / (total + a->smoothing * words)
                                : 1 / words;
}

static uint64_t condition_of(const sp_nonterminal *n, model_kind kind) {
    return kind == LOGLINEAR ? n->lexeme : n->general;
}

/* Every model's table is counted, so that any can start from the one before. */
static void count_word(sp_model *model, const sp_nonterminal *n, uint64_t word, double count) {
    uint64_t conditions[] = {n ? n->general : SKIP, n ? n->lexeme : 0};
    for (int i = 0; i < 1 + !!n && count > 1e-12; i++) {
        parameter_for(model, sp_mix3(WORD, conditions[i], word))->observed += count;
        parameter_for(model, sp_mix(CONDITION, conditions[i]))->observed += count;
    }
}

static double skip_probability(const aligner *a, uint64_t word) {
    return fmax(word_probability(a, SKIP, value_of(a, sp_mix(CONDITION, SKIP)), word), 1e-12);
}

static uint64_t split_feature(const sp_derivation_grammar *g, uint32_t r) {
    sp_split_rule rule = g->rules[r / 2];
    uint32_t first = g->nonterminals[rule.first].pattern,
             second = g->nonterminals[rule.second].pattern;
    if (!rule.is_union) return sp_mix3(SPLIT, first, r % 2);
    return sp_mix3(UNION_SPLIT, r % 2 ? second : first, 0);
}

static double stop_probability(const aligner *a, uint32_t pattern) {
    double stops = value_of(a, sp_mix(STOPS, pattern)),
           goes_on = value_of(a, sp_mix(GOES_ON, pattern));
    return stops + goes_on + a->smoothing
               ? (stops + a->smoothing) / (stops + goes_on + 2 * a->smoothing)
               : 0.5;
}

/* The rules of one parent are 2 * first up to 2 * the result. */
static uint32_t end_of_group(const sp_derivation_grammar *g, uint32_t first) {
    uint32_t end = first;
    while (end < g->rule_count && g->rules[end].parent == g->rules[first].parent) end++;
    return end;
}

static void weigh_rules(const aligner *a, sp_pal_chart *chart) {
    const sp_derivation_grammar *g = chart->grammar;
    for (uint32_t first = 0, end; first < g->rule_count; first = end) {
        const sp_nonterminal *parent = &g->nonterminals[g->rules[first].parent];
        double stop = parent->is_lexical ? stop_probability(a, parent->pattern) : 0, sum = 0;
        end = end_of_group(g, first);
        for (uint32_t r = 2 * first; r < 2 * end; r++) {
            double weight = value_of(a, split_feature(g, r));
            sum += chart->rules[r] = weight ? weight : 1;
        }
        for (uint32_t r = 2 * first; r < 2 * end; r++) chart->rules[r] *= (1 - stop) / sum;
        for (uint32_t j = 0; j < g->token_count; j++)
            chart->leaves[g->rules[first].parent * g->token_count + j] *= stop;
    }
}

/* IBM Model 1 in the other direction: the probability of a constant, given a word. */
static double constant_probability(const aligner *a, uint64_t constant, uint64_t word) {
    double total = value_of(a, sp_mix(PAIRED_WORD, word));
    return total ? (value_of(a, sp_mix3(PAIRED, constant, word)) + 0.001) / (total + 0.1) : 1;
}

static void expect_constants(sp_model *model, const sp_derivation_grammar *g, double share) {
    for (uint32_t c = 0; c < g->constant_count; c++) {
        double chances[SP_MAX_WORDS], sum = 0;
        for (uint32_t j = 0; j < g->token_count; j++)
            sum += chances[j] =
                constant_probability(model->own, g->constants[c], g->tokens[j].word);
        for (uint32_t j = 0; j < g->token_count; j++) {
            parameter_for(model, sp_mix3(PAIRED, g->constants[c], g->tokens[j].word))->observed +=
                share * chances[j] / sum;
            parameter_for(model, sp_mix(PAIRED_WORD, g->tokens[j].word))->observed +=
                share * chances[j] / sum;
        }
    }
}

/* A fixed prior on each terminal rule, which the paper does not have: a word should predict each of
   its constants. Without it, EM often settles on giving "river" the superlative of "longest
   river". */
static void weigh_by_association(const aligner *a, sp_pal_chart *chart) {
    const sp_derivation_grammar *g = chart->grammar;
    for (uint32_t j = 0; j < g->token_count && a->association; j++) {
        double factors[64];
        for (uint32_t c = 0; c < g->constant_count; c++)
            factors[c] =
                pow(constant_probability(a, g->constants[c], g->tokens[j].word), a->association);
        for (uint32_t f = 0; f < g->nonterminal_count; f++) {
            double *leaf = &chart->leaves[f * g->token_count + j];
            if (*leaf)
                SP_EACH_BIT(c, g->nonterminals[f].constants) *leaf *= factors[c];
            *leaf *= 0.3;
        }
    }
}

/* The chart of a form under the current parameters. `log_skips` gets the log probability of
   skipping all. */
static sp_pal_chart weigh(const aligner *a, sp_arena *arena, const sp_derivation_grammar *g,
                          model_kind kind, double *log_skips) {
    sp_pal_chart chart = sp_uniform_chart(arena, g);
    double skips[SP_MAX_WORDS];
    *log_skips = 0;
    for (uint32_t j = 0; j < g->token_count; j++)
        *log_skips +=
            log(skips[j] = g->names >> j & 1 ? 1 : skip_probability(a, g->tokens[j].word));
    for (uint32_t f = 0; f < g->nonterminal_count; f++) {
        if (!g->nonterminals[f].is_lexical) continue;
        uint64_t condition = condition_of(&g->nonterminals[f], kind);
        double total = value_of(a, sp_mix(CONDITION, condition)),
               *leaves = chart.leaves + f * g->token_count;
        for (uint32_t j = 0; j < g->token_count; j++)
            if (leaves[j])
                leaves[j] = word_probability(a, condition, total, g->tokens[j].word) / skips[j];
    }
    weigh_by_association(a, &chart);
    if (kind == LOGLINEAR) weigh_rules(a, &chart);
    return chart;
}

/* Turns the leaves' weights into expected counts, each token on its own. Gives the log of the
   sum. */
static double expect_independently(sp_pal_chart *chart, const float *fractions) {
    const sp_derivation_grammar *g = chart->grammar;
    uint32_t n = g->token_count, size = g->nonterminal_count * n;
    double log_total = 0;
    for (uint32_t j = 0; j < n; j++) {
        double skipped = 1, sum = 0;
        for (uint32_t at = j; at < size; at += n)
            skipped -= fractions[at], sum += chart->leaves[at] *= fractions[at];
        sum += g->names >> j & 1 ? 0 : fmax(skipped, 0);
        for (uint32_t at = j; at < size && sum; at += n) chart->leaves[at] /= sum;
        log_total += log(sum);
    }
    return log_total;
}

static void count_rules(sp_model *model, const sp_pal_chart *chart, const double *probabilities,
                        double share) {
    const sp_derivation_grammar *g = chart->grammar;
    for (uint32_t first = 0, end; first < g->rule_count; first = end) {
        uint32_t f = g->rules[first].parent;
        double splits = 0, stops = 0, mass = 0;
        end = end_of_group(g, first);
        for (uint32_t r = 2 * first; r < 2 * end; r++)
            splits += share * chart->rules[r], mass += probabilities[r];
        for (uint32_t j = 0; j < g->token_count; j++)
            stops += share * chart->leaves[f * g->token_count + j];
        if (g->nonterminals[f].is_lexical) {
            parameter_for(model, sp_mix(STOPS, g->nonterminals[f].pattern))->observed += stops;
            parameter_for(model, sp_mix(GOES_ON, g->nonterminals[f].pattern))->observed += splits;
        }
        for (uint32_t r = 2 * first; r < 2 * end && splits > 1e-9; r++) {
            parameter *p = parameter_for(model, split_feature(g, r));
            p->observed += share * chart->rules[r];
            p->expected += splits * probabilities[r] / mass;
            if (!p->is_weight) p->is_weight = true, p->value = 1;
        }
    }
}

static void count_words(sp_model *model, const sp_pal_chart *chart, double share) {
    const sp_derivation_grammar *g = chart->grammar;
    for (uint32_t j = 0; j < g->token_count; j++) {
        double skipped = 1;
        for (uint32_t f = 0; f < g->nonterminal_count; f++) {
            double count = chart->leaves[f * g->token_count + j];
            if (count) count_word(model, &g->nonterminals[f], g->tokens[j].word, share * count);
            skipped -= count;
        }
        if (!(g->names >> j & 1)) count_word(model, NULL, g->tokens[j].word, share * skipped);
    }
}

/* The E-step on one example. Gives its log-likelihood, up to a constant. */
static double expect(sp_model *model, sp_workspace *workspace, const labelled_form *forms,
                     uint32_t count, model_kind kind) {
    sp_arena *arena = &workspace->arena;
    sp_pal_chart *charts = SP_TAKE(arena, sp_pal_chart, count);
    double *logs = SP_TAKE(arena, double, count), **probabilities = SP_TAKE(arena, double *, count),
           top = -INFINITY, sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        size_t size = 2 * forms[i].grammar.rule_count * sizeof(double);
        charts[i] = weigh(model->own, arena, &forms[i].grammar, kind, &logs[i]);
        probabilities[i] = memcpy(sp_take(arena, size), charts[i].rules, size);
        sp_mark mark = arena->mark;
        if (kind == INDEPENDENT) {
            logs[i] += expect_independently(&charts[i], forms[i].fractions);
        } else {
            sp_inside(arena, &charts[i], false);
            sp_outside(arena, &charts[i]);
            logs[i] += log(charts[i].total) - (kind == COUPLED ? forms[i].log_trees : 0);
        }
        arena->mark = mark;
        top = fmax(top, logs[i]);
    }
    for (uint32_t i = 0; i < count; i++) sum += exp(logs[i] - top);
    for (uint32_t i = 0; i < count && isfinite(top); i++) {
        count_words(model, &charts[i], exp(logs[i] - top) / sum);
        if (kind == LOGLINEAR)
            count_rules(model, &charts[i], probabilities[i], exp(logs[i] - top) / sum);
    }
    return top + log(sum);
}

/* With `settles`, the parameters so far never change again. */
static void maximize(aligner *a, bool settles) {
    for (parameter *p = a->parameters.at; p && p < a->parameters.at + a->parameters.count; p++) {
        if (p->is_settled) continue;
        double damping = a->smoothing + 1e-9;
        double value = p->is_weight ? p->value * (p->observed + damping) / (p->expected + damping)
                                    : p->observed;
        *p = (parameter){.value = value, .is_weight = p->is_weight, .is_settled = settles};
    }
}

static void *keep(sp_model *model, const void *items, size_t size) {
    return memcpy(sp_take(&model->arena, size), items, size);
}

static void add_form(sp_model *model, sp_workspace *workspace, sp_derivation_grammar g) {
    aligner *a = model->own;
    sp_pal_chart chart = sp_uniform_chart(&workspace->arena, &g);
    sp_inside(&workspace->arena, &chart, false);
    sp_outside(&workspace->arena, &chart);
    size_t size = (size_t)g.nonterminal_count * g.token_count;
    float *fractions = SP_TAKE(&model->arena, float, size);
    for (size_t i = 0; i < size; i++) fractions[i] = (float)chart.leaves[i];
    for (uint32_t j = 0; j < g.token_count; j++)
        sp_map_intern(&model->pool, &a->vocabulary, g.tokens[j].word, 0);
    g.tokens = keep(model, g.tokens, g.token_count * sizeof *g.tokens);
    g.nonterminals = keep(model, g.nonterminals, g.nonterminal_count * sizeof *g.nonterminals);
    g.rules = keep(model, g.rules, g.rule_count * sizeof *g.rules);
    g.constants = keep(model, g.constants, g.constant_count * sizeof *g.constants);
    g.terms = NULL;
    SP_PUSH(&model->pool, a->forms, (labelled_form){g, fractions, log(chart.total)});
}

typedef struct {
    sp_lexical_search *search;
    sp_derivation_grammar grammar;
} extraction;

/* A reading whose form is the entry's wire, and whose answer is its word and its slashes. */
static void report_entry(void *context, uint32_t nonterminal, uint32_t at, sp_string slashes) {
    const extraction *e = context;
    sp_lexical_search *search = e->search;
    sp_pool *pool = &search->workspace->pool;
    sp_result *result = &search->workspace->result;
    sp_pal_token token = e->grammar.tokens[at];
    const sp_lambda *term = e->grammar.terms[nonterminal];
    if (token.mention)
        term = sp_replace_constant(&search->store, term,
                                   sp_constant(&search->store, SP_PLAIN, token.mention->constant),
                                   search->lexicon->placeholder);
    sp_write_wire(pool, &result->draft, term);
    sp_report_word(search, token.mention, token.start);
    sp_result_add_text(pool, result, slashes);
}

/* Reports the entries of the best tree of the best form. The reward is that form's place. */
static void extract(sp_model *model, sp_lexical_search *search, const sp_example *example,
                    model_kind kind, sp_outcome *outcome) {
    aligner *a = model->own;
    sp_arena *arena = &search->workspace->arena;
    double best = -INFINITY, log_skips;
    for (uint32_t i = 0; i < example->answer_count; i++) {
        extraction e = {search};
        sp_mark mark = arena->mark;
        if (sp_split_form(search, sp_read_wire(&search->store, example->answer[i]), a->constants,
                          &e.grammar)) {
            sp_pal_chart chart = weigh(a, arena, &e.grammar, kind, &log_skips);
            sp_inside(arena, &chart, true);
            if (log_skips + log(chart.total) > best) {
                best = log_skips + log(chart.total);
                outcome->reward = (float)i;
                sp_result_clear(&search->workspace->result);
                sp_visit_best_tree(&chart, report_entry, &e);
            }
        }
        arena->mark = mark;
        sp_store_reset(&search->store, arena);
    }
}

static void add_example(sp_model *model, sp_lexical_search *search, const sp_example *example,
                        sp_outcome *outcome) {
    aligner *a = model->own;
    sp_arena *arena = &search->workspace->arena;
    for (uint32_t i = 0; i < example->answer_count; i++) {
        sp_derivation_grammar grammar;
        sp_mark mark = arena->mark;
        if (sp_split_form(search, sp_read_wire(&search->store, example->answer[i]), a->constants,
                          &grammar)) {
            add_form(model, search->workspace, grammar);
            outcome->reward = 1;
        }
        arena->mark = mark;
        sp_store_reset(&search->store, arena);
    }
    SP_PUSH(&model->pool, a->form_ends, a->forms.count);
}

/* The binary rules, and then each lexical nonterminal with its expected count at each token under
   uniform trees: what the tests hold to enumeration. */
static void show_grammar(const aligner *a, sp_lexical_search *search, const sp_example *example) {
    sp_pool *pool = &search->workspace->pool;
    sp_arena *arena = &search->workspace->arena;
    sp_result *result = &search->workspace->result;
    sp_derivation_grammar g;
    if (!example->answer_count ||
        !sp_split_form(search, sp_read_wire(&search->store, *example->answer), a->constants, &g))
        return;
    sp_pal_chart chart = sp_uniform_chart(arena, &g);
    sp_inside(arena, &chart, false);
    sp_outside(arena, &chart);
    for (uint32_t f = 0; f < g.nonterminal_count; f++) {
        sp_draft_term(search, g.terms[f], false);
        sp_reading *reading = sp_result_add_reading(pool, result);
        reading->has_answer = true;
        reading->score = chart.total;
        for (uint32_t j = 0; j < g.token_count; j++)
            sp_result_add_number(pool, result, SP_NUMBER_VALUE,
                                 chart.leaves[f * g.token_count + j]);
        for (const sp_split_rule *rule = g.rules; rule < g.rules + g.rule_count; rule++)
            if (rule->parent == f)
                sp_appendf(pool, &result->draft, "%u %u\n", rule->first, rule->second);
        reading->derivation = sp_result_keep_draft(pool, result);
    }
}

/* The stages are "add", "expect constants", "expect MODEL", "maximize", "settle", "extract MODEL"
   and "show". An example's answer is the wires of its forms. */
static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    aligner *a = model->own;
    sp_string verb = sp_split(&stage, ' ');
    int kind = SP_MAX(sp_word_index(" independent coupled loglinear ", stage), 0);
    if (sp_is(verb, "maximize") || sp_is(verb, "settle")) {
        maximize(a, sp_is(verb, "settle"));
    } else if (sp_is(verb, "expect") && example->id < a->form_ends.count) {
        uint32_t first = example->id ? a->form_ends.at[example->id - 1] : 0,
                 count = a->form_ends.at[example->id] - first;
        for (uint32_t i = 0; i < count && sp_is(stage, "constants"); i++)
            expect_constants(model, &a->forms.at[first + i].grammar, 1.0 / count);
        if (count && !sp_is(stage, "constants"))
            outcome->reward = (float)expect(model, workspace, a->forms.at + first, count, kind);
    } else {
        sp_lexical_search_start(workspace->own, model, &a->lexicon, workspace,
                                example->request.question);
        if (sp_is(verb, "add")) add_example(model, workspace->own, example, outcome);
        else if (sp_is(verb, "extract")) extract(model, workspace->own, example, kind, outcome);
        else show_grammar(a, workspace->own, example);
    }
}

const sp_family SP_PAL_FAMILY = {" pal ", sizeof(aligner), sizeof(sp_lexical_search), start,
                                 .train = train};
