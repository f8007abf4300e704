#include "api/engine.h"

#include "agenda/family.h"
#include "ccg/family.h"
#include "ccg/pal.h"
#include "chart/report.h"
#include "floating/family.h"
#include "prolog/queries.h"
#include "prolog/solve.h"
#include "transition/families.h"

static const sp_family *const FAMILIES[] = {&SP_FLOATING_FAMILY, &SP_AGENDA_FAMILY,
                                            &SP_PAL_FAMILY,      &SP_CCG_FAMILY,
                                            &SP_TYPED_FAMILY,    &SP_SHIFT_REDUCE_FAMILY};

/* Of a budget of time. The rest is left for ranking and running what the search found. */
static const double SEARCH_SHARE = 0.7;

static void start(sp_model *model) {
    sp_string parser = sp_setting_text(model, "parser");
    for (size_t i = 0; i < SP_COUNT_OF(FAMILIES); i++)
        if (sp_find_word(FAMILIES[i]->parsers, parser)) model->family = FAMILIES[i];
    if (!model->family)
        sp_fail(model->pool.error, SP_INVALID, "unknown parser \"%.*s\"", SP_SHOW(parser));
    sp_arena_reset(&model->arena, &model->pool);
    model->own = sp_allocate(&model->pool, 1, model->family->model_size);
    model->family->start(model);
}

static void unfreeze(sp_model *model) {
    sp_weights_unfreeze(&model->pool, &model->weights, (float)sp_setting(model, "rate", 0, 100),
                        (float)sp_setting(model, "l1", 0, 1),
                        (float)sp_setting(model, "inertia", 0, 1e9));
}

static void replace(sp_model *model, sp_bytes *text, sp_string replacement) {
    if (!replacement.size) return;
    *text = (sp_bytes){0};
    sp_append(&model->pool, text, replacement);
}

sp_status sp_model_create(sp_model *model, sp_string settings, sp_string grammar, sp_error *error) {
    SP_GUARD(&model->pool, error);
    replace(model, &model->settings, settings);
    replace(model, &model->grammar, grammar);
    start(model);
    unfreeze(model);
    return SP_OK;
}

static void transfer_givens(sp_archive *archive, sp_model *model) {
    SP_TRANSFER(archive, "settings", model->settings);
    SP_TRANSFER(archive, "grammar", model->grammar);
    sp_vectors_transfer(archive, &model->vectors);
}

sp_status sp_model_open(sp_model *model, sp_string file, sp_string settings, sp_string grammar,
                        sp_error *error) {
    SP_GUARD(&model->pool, error);
    sp_archive archive = sp_archive_open(&model->pool, "model", file);
    transfer_givens(&archive, model);
    replace(model, &model->settings, settings);
    replace(model, &model->grammar, grammar);
    start(model);
    sp_weights_transfer(&archive, "weights", &model->weights);
    if (!model->family->parse) sp_fail(error, SP_DAMAGED, "the model is of no parser");
    if (model->family->transfer) model->family->transfer(model, &archive);
    return SP_OK;
}

sp_status sp_model_unfreeze(sp_model *model, sp_error *error) {
    SP_GUARD(&model->pool, error);
    unfreeze(model);
    return SP_OK;
}

sp_status sp_model_plug_in(sp_model *model, sp_string name, bool is_feature,
                           semparse_plugin function, void *context, sp_error *error) {
    SP_GUARD(&model->pool, error);
    SP_PUSH(&model->pool, model->plugins,
            (sp_plugin){sp_hash(name), is_feature, function, context});
    return SP_OK;
}

static void begin(sp_workspace *workspace, const sp_family *family) {
    if (family && workspace->family != family) {
        workspace->own = sp_allocate(&workspace->pool, 1, family->workspace_size);
        workspace->family = family;
    }
    sp_arena_reset(&workspace->arena, &workspace->pool);
    sp_result_clear(&workspace->result);
    workspace->last_action = UINT64_MAX;
    workspace->deadline = 0;
}

/* Takes a copy of the model's header, to swap the weights and to fail into the caller's error. */
static void save(sp_model model, sp_workspace *workspace, bool as_checkpoint) {
    sp_pool *pool = &workspace->pool;
    model.pool.error = pool->error;
    if (model.weights.states.count && !as_checkpoint)
        model.weights =
            sp_weights_freeze(pool, &model.weights, sp_setting(&model, "averaged", 0, 1),
                              (float)sp_setting(&model, "least_weight", 0, 1e9));
    sp_archive archive = sp_archive_create(pool, "model", &workspace->result.draft);
    transfer_givens(&archive, &model);
    sp_weights_transfer(&archive, "weights", &model.weights);
    if (model.family->transfer) model.family->transfer(&model, &archive);
    sp_archive_seal(&archive);
}

sp_status sp_model_save(const sp_model *model, sp_workspace *workspace, bool as_checkpoint,
                        sp_error *error) {
    SP_GUARD(&workspace->pool, error);
    begin(workspace, NULL);
    save(*model, workspace, as_checkpoint);
    return SP_OK;
}

sp_status sp_model_parse(const sp_model *model, sp_workspace *workspace, const sp_request *request,
                         sp_error *error) {
    SP_GUARD(&workspace->pool, error);
    double started = sp_now();
    begin(workspace, model->family);
    if (request->max_actions) workspace->last_action = request->max_actions;
    if (request->max_ms > 0) workspace->deadline = started + request->max_ms * SEARCH_SHARE;
    model->family->parse(model, workspace, request);
    workspace->result.ms = sp_now() - started;
    return SP_OK;
}

sp_status sp_model_list(const sp_model *model, sp_workspace *workspace, sp_error *error) {
    SP_GUARD(&workspace->pool, error);
    begin(workspace, model->family);
    if (model->family->list) model->family->list(model, workspace);
    return SP_OK;
}

static void run_form(sp_workspace *workspace, sp_string text, sp_source source) {
    sp_executor *executor = SP_TAKE(&workspace->arena, sp_executor, 1);
    sp_executor_start(executor, &workspace->arena, source.table, source.graph);
    const sp_form *form = sp_execute(executor, sp_read_form(&workspace->arena, text, 0));
    sp_set set = sp_list(executor, form);
    if (set.kind == SP_FAILED)
        sp_fail(workspace->pool.error, SP_INVALID, "the logical form cannot be run: %s",
                executor->failure);
    sp_report_form(workspace, executor, form, sp_distinct(executor, set))->confidence = 1;
}

/* The text is a Prolog query, or else \x1f and the wire of a lambda term. */
static void run_on_facts(sp_workspace *workspace, sp_string text, const sp_facts *facts) {
    sp_pool *pool = &workspace->pool;
    sp_solver *solver = SP_TAKE_ZEROED(&workspace->arena, sp_solver, 1);
    sp_term_store store = {.arena = &workspace->arena};
    if (sp_starts_with(text, "\x1f"))
        sp_term_to_query(pool, &solver->query, sp_read_wire(&store, sp_slice(text, 1, text.size)),
                         facts);
    else sp_append(pool, &solver->query, text);
    sp_result_add_reading(pool, &workspace->result);
    if (!sp_solve_query(pool, solver, facts, SP_STRING("ANS"), &workspace->result))
        sp_fail(pool->error, SP_INVALID, "the logical form cannot be run: %s", solver->problem);
}

sp_status sp_run_form(sp_workspace *workspace, sp_string form, sp_source source, sp_error *error) {
    SP_GUARD(&workspace->pool, error);
    begin(workspace, NULL);
    if (source.facts) run_on_facts(workspace, form, source.facts);
    else run_form(workspace, form, source);
    return SP_OK;
}

sp_status sp_check_template(sp_workspace *workspace, sp_string text, uint32_t slots,
                            sp_error *error) {
    SP_GUARD(&workspace->pool, error);
    begin(workspace, NULL);
    sp_read_form(&workspace->arena, text, SP_MIN(slots, SP_MAX_SLOTS));
    return SP_OK;
}

sp_status sp_model_train(sp_model *model, sp_workspace *workspace, sp_string stage,
                         const sp_example *example, sp_outcome *outcome, sp_error *error) {
    model->pool.error = error;
    SP_GUARD(&workspace->pool, error);
    if (!model->weights.states.count)
        sp_fail(error, SP_INVALID, "the model is not open for training");
    *outcome = (sp_outcome){0};
    begin(workspace, model->family);
    sp_gradient_clear(&workspace->gradient, &workspace->pool);
    model->family->train(model, workspace, stage, example, outcome);
    return SP_OK;
}

static void mix(sp_model *model, const sp_model *const *parts, uint32_t count) {
    const sp_weights **weights = SP_TAKE(&model->arena, const sp_weights *, count);
    for (uint32_t i = 0; i < count; i++) {
        if (!model->family->merge || parts[i]->family != model->family ||
            !sp_equal(sp_view(parts[i]->grammar), sp_view(model->grammar)))
            sp_fail(model->pool.error, SP_INVALID, "these models cannot be mixed");
        weights[i] = &parts[i]->weights;
        model->family->merge(model, parts[i], i, count);
    }
    sp_weights_mix(&model->pool, &model->weights, weights, count);
}

sp_status sp_model_mix(sp_model *model, const sp_model *const *parts, uint32_t count,
                       sp_error *error) {
    SP_GUARD(&model->pool, error);
    mix(model, parts, count);
    return SP_OK;
}

sp_status sp_read_prolog(sp_workspace *workspace, sp_string text, sp_prolog_reader *reader,
                         sp_prolog **term, sp_error *error) {
    SP_GUARD(&workspace->pool, error);
    begin(workspace, NULL);
    reader->arena = &workspace->arena, reader->text = text, reader->at = 0;
    if (!(*term = sp_read_clause(reader))) sp_fail(error, SP_INVALID, "it is empty");
    if (sp_trim(sp_slice(text, reader->at, text.size)).size)
        sp_reject_prolog(reader, SP_INVALID, "text follows the full stop");
    return SP_OK;
}
