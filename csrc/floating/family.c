/* `floating` and `macro` (Zhang, Pasupat and Liang 2017): their settings, files and entry points.
 */
#include "floating/family.h"

#include "floating/learning.h"
#include "floating/sample.h"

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
    sp_table_model *m = model->own;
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
    sp_table_model *m = model->own;

    sp_weights_transfer(archive, "confidence", &m->calibration.weights);
    sp_macros_transfer(archive, &m->macros, &m->grammar);
    sp_triggers_transfer(archive, &m->triggers, m->macros.root_rules.count,
                         model->weights.states.count);
}

static sp_search *start_search(const sp_model *model, const sp_weights *weights,
                               sp_workspace *workspace, const sp_request *request) {
    const sp_table_model *m = model->own;
    sp_search *search = workspace->own;
    search->model = model;
    search->grammar = &m->grammar;
    search->weights = weights;
    search->options = m->options;
    search->workspace = workspace;
    sp_search_start(search, request);
    return search;
}

static sp_candidates rank_answers(const sp_table_model *m, sp_search *search, uint32_t wanted) {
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
    const sp_table_model *m = model->own;
    sp_search *search = start_search(model, &model->weights, workspace, request);
    sp_find_roots(m, search, SP_NONE);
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

static void judge(sp_model *model, sp_workspace *workspace, const sp_example *example,
                  sp_outcome *outcome) {
    sp_table_model *m = model->own;
    if (!m->judged.buckets.count)
        m->judged =
            sp_weights_freeze(&model->pool, &model->weights, sp_setting(model, "averaged", 0, 1),
                              (float)sp_setting(model, "least_weight", 0, 1e9));
    sp_search *search = start_search(model, &m->judged, workspace, &example->request);
    sp_target target = sp_read_target(workspace, example);
    sp_find_roots(m, search, SP_NONE);
    sp_candidates ranked = rank_answers(m, search, 1);
    if (!ranked.count) return;
    const sp_form *form = ranked.at[0].best->derivation->form;
    outcome->reward = target.count && sp_is_consistent(&search->executor, &target,
                                                       sp_run_in_full(&search->executor, &form));
    sp_calibration_observe(&model->pool, &m->calibration, search, ranked, outcome->reward);
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    sp_table_model *m = model->own;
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
        sp_learn_example(model, search, example, sp_is(stage, "learn or fall back"), outcome);
    }
}

/* Each macro, with its frequency as its score, and its rules as its derivation. */
static void list(const sp_model *model, sp_workspace *workspace) {
    const sp_table_model *m = model->own;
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
    sp_table_model *m = model->own;
    const sp_table_model *other = part->own;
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
    sizeof(sp_table_model),
    sizeof(sp_search),
    start,
    transfer,
    parse,
    train,
    list,
    merge,
};
