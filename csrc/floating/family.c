/* `floating` and `macro` (Zhang, Pasupat and Liang 2017). `learn_with_macros` is Algorithm 1. */
#include "floating/family.h"

#include "chart/objective.h"
#include "chart/report.h"
#include "floating/confidence.h"
#include "floating/features.h"
#include "floating/macros.h"
#include "floating/sample.h"
#include "floating/triggers.h"

/* The reward of a form that gives the right answer but is not the given one: too little to be
   learned from, yet enough not to be learned against. */
static const float NOT_BLAMED = 1e-3f;

typedef struct {
    sp_grammar grammar;
    sp_search_options options;
    sp_objective objective;
    bool sums_answers;
    float lead; /* a right form that leads by this much teaches nothing */

    sp_calibration calibration;
    sp_weights judged; /* while calibrating: the weights as they would be saved */

    bool uses_macros, is_holistic;
    uint32_t neighbors;      /* K */
    uint32_t fallback_limit; /* T */
    float common;            /* the share of S above which a macro is always triggered, or 0 */
    sp_macro_grammar macros;
    sp_triggers triggers;
} table_model;

/* A shared category must be made of those before it, so that one pass in order builds them all. */
static uint64_t shared_categories(sp_model *model, const sp_grammar *grammar) {
    uint64_t shared = 0;
    for (sp_string names = sp_setting_text(model, "shared"); names.size;) {
        sp_string name = sp_split(&names, ',');
        for (uint32_t category = 1; category < grammar->categories.count; category++)
            shared |= (uint64_t)sp_equal(grammar->categories.at[category], name) << category;
    }
    for (uint32_t id = 0; id < grammar->rules.count; id++)
        for (uint32_t i = 0;
             shared >> grammar->rules.at[id].category & 1 && i < grammar->rules.at[id].arity; i++)
            if (grammar->rules.at[id].child[i] >= grammar->rules.at[id].category)
                sp_fail(model->pool.error, SP_INVALID,
                        "the shared category %.*s can be made only of those that come before it",
                        SP_SHOW(grammar->categories.at[grammar->rules.at[id].category]));
    return shared;
}

static void start(sp_model *model) {
    table_model *m = model->own;
    sp_read_grammar(&model->arena, sp_view(model->grammar), SP_TABLE_FUNCTIONS, 0, &m->grammar);
    for (uint32_t i = 0; i < m->grammar.rules.count; i++) {
        const sp_rule *rule = &m->grammar.rules.at[i];
        if (rule->arity ? rule->function != SP_FILL_TEMPLATE : rule->category == SP_ROOT)
            sp_fail(model->pool.error, SP_INVALID, "rule %u needs %s", i + 1,
                    rule->arity ? "a template, as it has children"
                                : "children, as it makes a Root");
    }
    m->options = (sp_search_options){
        .beam = (uint32_t)sp_setting(model, "beam", 1, 10000),
        .max_size = (uint32_t)sp_setting(model, "max_size", 2, 40),
        .max_anchors = (uint32_t)sp_setting(model, "max_anchors", 1, SP_MAX_ANCHORS),
        .max_answers = (uint32_t)sp_setting(model, "max_answers", 1, 4e9),
        .sample_rows = (uint32_t)sp_setting(model, "sample_rows", 1, 4e9),
        .margin = sp_setting(model, "margin", 0, 1e9) ? (float)sp_setting(model, "margin", 0, 1e9)
                                                      : INFINITY,
        .temperature = (float)sp_setting(model, "temperature", 0.01, 1000),
        .structure = sp_setting(model, "structure", 0, 1),
        .is_strict = sp_setting(model, "strict", 0, 1),
        .shared = m->macros.shared = shared_categories(model, &m->grammar),
        .vectors = sp_setting(model, "loose_matching", 0, 1) ? &model->vectors : NULL,
    };
    m->objective = sp_setting_choice(model, "objective", SP_OBJECTIVES);
    m->lead =
        sp_setting(model, "lead", 0, 1e9) ? (float)sp_setting(model, "lead", 0, 1e9) : INFINITY;
    m->calibration.caution = sp_setting(model, "caution", 1, 100);
    m->sums_answers = sp_setting(model, "sum_answers", 0, 1);
    m->uses_macros = sp_is(sp_setting_text(model, "parser"), "macro");
    m->is_holistic = sp_setting(model, "holistic", 0, 1);
    m->neighbors = (uint32_t)sp_setting(model, "neighbors", 1, SP_MAX_NEIGHBORS);
    m->fallback_limit = (uint32_t)sp_setting(model, "fallback_limit", 0, 1e9);
    m->common = (float)sp_setting(model, "common", 0, 1);
    m->macros.decompose = sp_setting(model, "decompose", 0, 1);
}

static void transfer(sp_model *model, sp_archive *archive) {
    table_model *m = model->own;

    sp_weights_transfer(archive, "confidence", &m->calibration.weights);
    sp_macros_transfer(archive, &m->macros, &m->grammar);
    sp_triggers_transfer(archive, &m->triggers, m->macros.root_rules.count,
                         model->weights.states.count);
}

static sp_search *start_search(const sp_model *model, const sp_weights *weights,
                               sp_workspace *workspace, const sp_request *request) {
    const table_model *m = model->own;
    sp_search *search = workspace->own;
    search->model = model;
    search->grammar = &m->grammar;
    search->weights = weights;
    search->options = m->options;
    search->workspace = workspace;
    sp_search_start(search, request);
    return search;
}

static sp_sequence sequence_of(const table_model *m, const sp_search *search) {
    uint16_t *buffer = SP_TAKE(&search->workspace->arena, uint16_t, SP_MAX_SEQUENCE);
    return sp_trigger_sequence(&m->triggers, &search->workspace->sentence,
                               m->options.structure ? search->question.masked : NULL, buffer);
}

static bool needs_a_word(const table_model *m, uint32_t macro) {
    uint32_t count;
    const sp_step *steps = sp_steps_of(&m->macros.macros, macro, &count);
    for (uint32_t i = 0; i < count; i++)
        if (steps[i].kind == SP_APPLY && m->grammar.rules.at[steps[i].what].words.count)
            return true;
    return false;
}

/* An unfamiliar wording has the wrong neighbours. So the commonest macros are always tried, and
   rarer ones too if they cost nothing unless the question has a word such as "median". */
static sp_ids with_likely_macros(const table_model *m, sp_search *search, sp_ids chosen) {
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

/* Steps 1 and 2, or the floating parser. `example` is the one that is being learned from, or
 * SP_NONE. */
static void find_roots(const table_model *m, sp_search *search, uint32_t example) {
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

static sp_candidates rank_answers(const table_model *m, sp_search *search, uint32_t wanted) {
    return sp_rank_answers(&search->executor, &search->roots, m->options.temperature,
                           m->sums_answers, wanted);
}

/* A line for each category and size that has derivations, with their count. */
static void report_chart(sp_search *search) {
    sp_pool *pool = &search->workspace->pool;
    sp_result *result = &search->workspace->result;
    for (uint32_t at = 0; at < SP_SIZES_SHOWN * SP_MAX_CATEGORIES; at++)
        if (search->tally[at])
            sp_appendf(pool, &result->draft, "%.*s\t%u\t%u\n",
                       SP_SHOW(search->grammar->categories.at[at % SP_MAX_CATEGORIES]),
                       at / SP_MAX_CATEGORIES, search->tally[at]);
    result->chart = sp_result_keep_draft(pool, result);
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    const table_model *m = model->own;
    sp_search *search = start_search(model, &model->weights, workspace, request);
    find_roots(m, search, SP_NONE);
    sp_executor *executor = &search->executor;
    sp_candidates ranked = rank_answers(m, search, request->readings);
    double confidence = ranked.count ? sp_confidence(&m->calibration, search, ranked) : 0;
    for (uint32_t i = 0; i < SP_MIN(ranked.count, request->readings); i++) {
        const sp_root *root = ranked.at[i].best;
        const sp_form *form = root->derivation->form;
        sp_set answer = sp_run_in_full(executor, &form);
        sp_reading *reading = sp_report_form(workspace, executor,
                                             answer.kind ? form : root->derivation->form, answer);
        reading->confidence =
            answer.kind
                ? fmin(confidence * ranked.at[i].share / ranked.at[0].share, i ? 1 - confidence : 1)
                : 0;
        reading->score = root->score;
        if (request->explain)
            sp_report_derivation(workspace, executor, &m->grammar, root->derivation);
    }
    if (request->explain) report_chart(search);
}

static void update(sp_model *model, sp_search *search) {
    const table_model *m = model->own;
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

/* Algorithm 1; or for the floating parser, just its search and update. */
static void learn(sp_model *model, sp_search *search, const sp_example *example, bool may_fall_back,
                  sp_outcome *outcome) {
    table_model *m = model->own;
    sp_target target = sp_read_target(search->workspace, example);
    find_roots(m, search, example->id);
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

static void judge(sp_model *model, sp_workspace *workspace, const sp_example *example,
                  sp_outcome *outcome) {
    table_model *m = model->own;
    if (!m->judged.buckets.count)
        m->judged =
            sp_weights_freeze(&model->pool, &model->weights, sp_setting(model, "averaged", 0, 1),
                              (float)sp_setting(model, "least_weight", 0, 1e9));
    sp_search *search = start_search(model, &m->judged, workspace, &example->request);
    sp_target target = sp_read_target(workspace, example);
    find_roots(m, search, SP_NONE);
    sp_candidates ranked = rank_answers(m, search, 1);
    if (!ranked.count) return;
    const sp_form *form = ranked.at[0].best->derivation->form;
    outcome->reward = target.count && sp_is_consistent(&search->executor, &target,
                                                       sp_run_in_full(&search->executor, &form));
    sp_calibration_observe(&model->pool, &m->calibration, search, ranked, outcome->reward);
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    table_model *m = model->own;
    if (sp_is(stage, "count nouns")) {
        sp_read_question(&workspace->pool, example->request.question, &workspace->sentence);
        sp_triggers_count_nouns(&model->pool, &m->triggers, &workspace->sentence);
    } else if (sp_is(stage, "choose nouns")) {
        sp_triggers_choose_nouns(&model->pool, &m->triggers);
    } else if (sp_is(stage, "judge")) {
        judge(model, workspace, example, outcome);
    } else if (sp_is(stage, "calibrate")) {
        sp_calibration_fit(&model->pool, &m->calibration, &workspace->gradient);
    } else {
        sp_search *search = start_search(model, &model->weights, workspace, &example->request);
        SP_RESERVE(&workspace->pool, search->roots, 1u);
        learn(model, search, example, sp_is(stage, "learn or fall back"), outcome);
    }
}

/* Each macro, with its frequency as its score, and its rules as its derivation. */
static void list(const sp_model *model, sp_workspace *workspace) {
    const table_model *m = model->own;
    sp_pool *pool = &workspace->pool;
    sp_result *result = &workspace->result;
    for (uint32_t id = 0; id < m->macros.root_rules.count; id++) {
        sp_print_macro(&workspace->arena, &result->draft, &m->grammar, &m->macros, id);
        sp_reading *reading = sp_result_add_reading(pool, result);
        sp_print_macro_rules(&workspace->arena, &result->draft, &m->grammar, &m->macros, id);
        reading->derivation = sp_result_keep_draft(pool, result);
    }
    for (uint32_t id = 0; id < m->triggers.frequencies.count; id++)
        result->readings.at[id].score = m->triggers.frequencies.at[id];
}

static void merge(sp_model *model, const sp_model *part, uint32_t first, uint32_t stride) {
    table_model *m = model->own;
    const table_model *other = part->own;
    const sp_triggers *solved = &other->triggers;
    for (uint32_t example = first; example < solved->solved_as.count; example += stride) {
        uint32_t place = solved->solved_as.at[example];
        if (!place--) continue;
        uint32_t start = place ? solved->ends.at[place - 1] : 0;
        sp_triggers_associate(
            &model->pool, &m->triggers, example,
            (sp_sequence){solved->symbols.at + start, solved->ends.at[place] - start},
            sp_copy_macro(&model->pool, &m->macros, &m->grammar, &other->macros,
                          solved->macros.at[place]));
    }
}

const sp_family SP_FLOATING_FAMILY = {
    " floating macro ",
    sizeof(table_model),
    sizeof(sp_search),
    start,
    transfer,
    parse,
    train,
    list,
    merge,
};
