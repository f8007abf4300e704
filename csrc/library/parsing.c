/* The C API's models and results. */
#include <stdlib.h>

#include "library/handles.h"

semparse_status semparse_model_create(const void *file, size_t size, semparse_model **model,
                                      semparse_error *error) {
    SP_REQUIRE_OUTPUT(model);
    SP_REQUIRE(file);
    semparse_model *made = calloc(1, sizeof *made);
    SP_REQUIRE_MEMORY(made);
    if (!(made->file = calloc(1, size | 1))) {
        free(made);
        return sp_refuse(error, SEMPARSE_NO_MEMORY, "out of memory");
    }
    sp_error failure;
    sp_string copy = {memcpy(made->file, file, size), size};
    sp_status status = sp_model_open(&made->model, copy, SP_STRING(""), SP_STRING(""), &failure);
    if (status) semparse_model_free(made);
    else *model = made;
    return sp_pass_on(status, &failure, error);
}

semparse_status semparse_model_open(const char *path, semparse_model **model,
                                    semparse_error *error) {
    SP_REQUIRE_OUTPUT(model);
    SP_REQUIRE(path);
    sp_string file = {0};
    semparse_status status = sp_map_file(path, &file, error);
    if (!status) status = semparse_model_create(file.at, file.size, model, error);
    sp_unmap(file);
    return status;
}

void semparse_model_free(semparse_model *model) {
    if (!model) return;
    sp_pool_free(&model->model.pool);
    free(model->file);
    free(model);
}

semparse_status semparse_model_plug_in(semparse_model *model, const char *name, int is_feature,
                                       semparse_plugin plugin, void *context,
                                       semparse_error *error) {
    SP_REQUIRE(model);
    SP_REQUIRE(plugin);
    SP_REQUIRE_TEXT(name);
    sp_error failure;
    return sp_pass_on(
        sp_model_plug_in(&model->model, sp_from_c(name), is_feature, plugin, context, &failure),
        &failure, error);
}

semparse_status semparse_result_create(semparse_result **result, semparse_error *error) {
    SP_REQUIRE(result);
    SP_REQUIRE_MEMORY(*result = calloc(1, sizeof **result));
    return SEMPARSE_OK;
}

void semparse_result_free(semparse_result *result) {
    if (result) sp_pool_free(&result->workspace.pool);
    free(result);
}

semparse_status semparse_result_set_budget(semparse_result *result, uint64_t max_actions,
                                           double max_ms, semparse_error *error) {
    SP_REQUIRE(result);
    if (!(max_ms >= 0)) return sp_refuse(error, SEMPARSE_INVALID, "max_ms must not be negative");
    result->max_actions = max_actions;
    result->max_ms = max_ms;
    return SEMPARSE_OK;
}

static sp_status terminate_texts(semparse_result *result, sp_error *failure) {
    sp_pool *pool = &result->workspace.pool;
    const sp_strings *texts = &result->workspace.result.texts;
    SP_GUARD(pool, failure);
    result->starts.count = result->terminated.count = 0;
    for (uint32_t i = 0; i < texts->ends.count; i++) {
        SP_PUSH(pool, result->starts, result->terminated.count);
        sp_append(pool, &result->terminated, sp_string_at(texts, i));
        SP_PUSH(pool, result->terminated, 0);
    }
    return SP_OK;
}

static void empty(semparse_result *result) {
    sp_pool_free(&result->workspace.pool);
    *result = (semparse_result){.max_actions = result->max_actions, .max_ms = result->max_ms};
}

semparse_status semparse_parse(const semparse_model *model, const semparse_source *source,
                               const char *question, semparse_result *result,
                               semparse_error *error) {
    SP_REQUIRE(result);
    sp_result_clear(&result->workspace.result);
    SP_REQUIRE(model);
    SP_REQUIRE_TEXT(question);
    if (result->workspace.family != model->model.family) empty(result);
    sp_request request = {sp_from_c(question), source ? source->source : (sp_source){0},
                          .readings = 1, .max_actions = result->max_actions,
                          .max_ms = result->max_ms};
    sp_error failure;
    sp_status status = sp_model_parse(&model->model, &result->workspace, &request, &failure);
    if (!status) status = terminate_texts(result, &failure);
    if (status) empty(result);
    return sp_pass_on(status, &failure, error);
}

static const char *text_of(const semparse_result *result, uint32_t text) {
    return result->terminated.at + result->starts.at[text];
}

semparse_status semparse_result_summary(const semparse_result *result, semparse_summary *summary,
                                        semparse_error *error) {
    SP_REQUIRE(result);
    SP_REQUIRE(summary);
    const sp_result *found = &result->workspace.result;
    *summary = (semparse_summary){
        .actions = found->actions, .featurized = found->featurized, .ms = found->ms};
    if (found->readings.count) {
        summary->logical_form = text_of(result, found->readings.at[0].form);
        summary->value_count = found->readings.at[0].value_count;
        summary->confidence = found->readings.at[0].confidence;
    }
    return SEMPARSE_OK;
}

semparse_status semparse_result_value(const semparse_result *result, size_t index,
                                      semparse_value *value, semparse_error *error) {
    SP_REQUIRE(result);
    SP_REQUIRE(value);
    const sp_result *found = &result->workspace.result;
    if (!found->readings.count || index >= found->readings.at[0].value_count)
        return sp_refuse(error, SEMPARSE_INVALID, "the answer has no such value");
    sp_value held = found->values.at[found->readings.at[0].first_value + index];
    *value = held.type == SP_NUMBER_VALUE ? (semparse_value){NULL, held.number}
                                          : (semparse_value){text_of(result, held.text), 0};
    return SEMPARSE_OK;
}
