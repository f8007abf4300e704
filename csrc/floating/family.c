/* `floating` and `macro` (Zhang, Pasupat and Liang 2017). `learn_with_macros` is Algorithm 1. */
#include "floating/family.h"

#include "chart/objective.h"
#include "chart/report.h"
#include "floating/features.h"
#include "floating/macros.h"
#include "floating/triggers.h"

typedef struct {
    sp_grammar grammar;
    sp_search_options options;
    sp_objective objective;
    float temperature;
    bool sums_answers;

    bool uses_macros, is_holistic;
    uint32_t neighbors;      /* K */
    uint32_t fallback_limit; /* T */
    sp_macro_grammar macros;
    sp_triggers triggers;
} table_model;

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
        .structure = sp_setting(model, "structure", 0, 1),
    };
    m->objective = sp_setting_choice(model, "objective", SP_OBJECTIVES);
    m->temperature = (float)sp_setting(model, "temperature", 0.01, 1000);
    m->sums_answers = sp_setting(model, "sum_answers", 0, 1);
    m->uses_macros = sp_is(sp_setting_text(model, "parser"), "macro");
    m->is_holistic = sp_setting(model, "holistic", 0, 1);
    m->neighbors = (uint32_t)sp_setting(model, "neighbors", 1, SP_MAX_NEIGHBORS);
    m->fallback_limit = (uint32_t)sp_setting(model, "fallback_limit", 0, 1e9);
    m->macros.decompose = sp_setting(model, "decompose", 0, 1);
}

static void transfer(sp_model *model, sp_archive *archive) {
    table_model *m = model->own;
    sp_macros_transfer(archive, &m->macros, &m->grammar);
    sp_triggers_transfer(archive, &m->triggers, m->macros.root_rules.count,
                         model->weights.states.count);
}

static sp_search *start_search(const sp_model *model, sp_workspace *workspace,
                               const sp_request *request) {
    const table_model *m = model->own;
    sp_search *search = workspace->own;
    search->grammar = &m->grammar;
    search->weights = &model->weights;
    search->options = m->options;
    search->workspace = workspace;
    sp_search_start(search, request);
    return search;
}

/* Steps 1 and 2. `example` is the one that is being learned from, or SP_NONE. */
static void search_with_macros(const table_model *m, sp_search *search, uint32_t example) {
    sp_arena *arena = &search->workspace->arena;
    uint32_t macro_count = m->macros.root_rules.count;
    uint16_t buffer[SP_MAX_SEQUENCE], *votes = SP_TAKE_ZEROED(arena, uint16_t, macro_count);
    sp_ids chosen = {0};
    if (m->is_holistic) {
        sp_sequence sequence =
            sp_trigger_sequence(&m->triggers, &search->workspace->sentence, buffer);
        chosen = sp_trigger_macros(arena, &m->triggers, sequence, m->neighbors, example, votes);
    } else {
        for (chosen.at = SP_TAKE(arena, uint32_t, macro_count); chosen.count < macro_count;
             chosen.count++)
            chosen.at[chosen.count] = chosen.count;
    }
    sp_search_macros(search, &m->macros, chosen);
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    const table_model *m = model->own;
    sp_search *search = start_search(model, workspace, request);
    if (m->uses_macros) search_with_macros(m, search, SP_NONE);
    else sp_search_floating(search, NULL, 0);
    sp_executor *executor = &search->executor;
    sp_candidates ranked = sp_rank_answers(executor, &search->roots, m->temperature,
                                           m->sums_answers, request->readings);
    for (uint32_t i = 0; i < SP_MIN(ranked.count, request->readings); i++) {
        const sp_root *root = ranked.at[i].best;
        sp_reading *reading =
            sp_report_form(workspace, executor, root->derivation->form, root->answer);
        reading->confidence = ranked.at[i].share;
        reading->score = root->score;
        if (request->explain)
            sp_report_derivation(workspace, executor, &m->grammar, root->derivation);
    }
}

static void update(sp_model *model, sp_search *search) {
    const table_model *m = model->own;
    sp_gradient *gradient = &search->workspace->gradient;
    if (sp_add_gradient(m->objective, &search->roots, sp_featurize_root, search, gradient))
        sp_weights_update(&model->pool, &model->weights, gradient);
}

static void learn_with_base_grammar(sp_model *model, sp_search *search, const sp_target *target,
                                    sp_outcome *outcome) {
    sp_search_floating(search, NULL, 0);
    sp_reward_roots(search, target, 0);
    sp_note_outcome(&search->roots, outcome);
    update(model, search);
}

static void learn_with_macros(sp_model *model, sp_search *search, const sp_target *target,
                              uint32_t example, bool may_fall_back, sp_outcome *outcome) {
    table_model *m = model->own;
    search_with_macros(m, search, example);
    bool is_solved = sp_reward_roots(search, target, 0);
    sp_note_outcome(&search->roots, outcome);
    if (is_solved) {
        update(model, search);
    } else if (may_fall_back) {
        outcome->fell_back = true;
        search->roots.count = 0;
        sp_search_floating(search, target, m->fallback_limit);
    }
    const sp_root *best = sp_best_root(&search->roots, 1, 1);
    uint32_t macro =
        best ? sp_add_macro(&model->pool, &m->macros, &m->grammar, best->derivation) : SP_NONE;
    if (macro == SP_NONE) return;
    uint16_t buffer[SP_MAX_SEQUENCE];
    sp_sequence sequence = sp_trigger_sequence(&m->triggers, &search->workspace->sentence, buffer);
    sp_triggers_associate(&model->pool, &m->triggers, example, sequence, macro);
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    table_model *m = model->own;
    if (sp_is(stage, "count nouns")) {
        sp_read_question(&workspace->pool, example->request.question, &workspace->sentence);
        sp_triggers_count_nouns(&model->pool, &m->triggers, &workspace->sentence);
    } else if (sp_is(stage, "choose nouns")) {
        sp_triggers_choose_nouns(&model->pool, &m->triggers);
    } else {
        sp_search *search = start_search(model, workspace, &example->request);
        sp_target target = sp_read_target(workspace, example);
        if (m->uses_macros)
            learn_with_macros(model, search, &target, example->id,
                              sp_is(stage, "learn or fall back"), outcome);
        else learn_with_base_grammar(model, search, &target, outcome);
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
    for (uint32_t i = 0; i < m->triggers.macros.count; i++)
        result->readings.at[m->triggers.macros.at[i]].score++;
}

const sp_family SP_FLOATING_FAMILY = {
    " floating macro ", sizeof(table_model), sizeof(sp_search), start, transfer, parse, train, list,
};
