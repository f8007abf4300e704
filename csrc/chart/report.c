#include "chart/report.h"

/* A root this far below the best, after the temperature, adds nothing to any share. */
static const float NEGLIGIBLE = 9;

sp_candidates sp_rank_answers(sp_executor *executor, const sp_roots *roots, float temperature,
                              bool by_share, uint32_t wanted) {
    sp_candidates groups = {SP_TAKE(executor->arena, sp_candidate, roots->count), 0};
    if (!roots->count) return groups;
    uint64_t *hashes = SP_TAKE(executor->arena, uint64_t, roots->count);
    float top = sp_best_root(roots, 0, 1)->score;
    double total = 0;
    for (const sp_root *root = roots->at; root < roots->at + roots->count; root++) {
        float gap = (top - root->score) / temperature;
        if (gap > NEGLIGIBLE && wanted == 1) continue;
        uint64_t hash = sp_hash_set(executor, root->answer);
        uint32_t at = 0;
        while (at < groups.count && hashes[at] != hash) at++;
        if (at == groups.count)
            hashes[at] = hash, groups.at[groups.count++] = (sp_candidate){root, 0};
        if (root->score > groups.at[at].best->score) groups.at[at].best = root;
        if (gap > NEGLIGIBLE) continue;
        groups.at[at].share += expf(-gap);
        total += expf(-gap);
    }
    for (uint32_t i = 0; i < groups.count; i++) groups.at[i].share /= total;
    for (uint32_t i = 0; i < SP_MIN(groups.count, SP_MAX(wanted, 2)); i++)
        for (uint32_t j = i + 1; j < groups.count; j++) {
            sp_candidate a = groups.at[i], b = groups.at[j];
            bool is_better =
                b.best->score != a.best->score ? b.best->score > a.best->score : b.best < a.best;
            if (by_share && a.share != b.share ? b.share > a.share : is_better)
                groups.at[i] = b, groups.at[j] = a;
        }
    return groups;
}

sp_reading *sp_report_form(sp_workspace *workspace, sp_executor *executor, const sp_form *form,
                           sp_set answer) {
    sp_pool *pool = &workspace->pool;
    sp_result *result = &workspace->result;
    sp_print_form(pool, &result->draft, form, sp_name_in_source, executor);
    sp_reading *reading = sp_result_add_reading(pool, result);
    reading->has_answer = answer.kind != SP_FAILED;
    for (uint32_t i = 0; i < answer.count; i++) {
        double item = sp_item(answer, i);
        switch (answer.kind) {
        case SP_CELLS:
            sp_result_add_text(pool, result, sp_string_at(&executor->table->texts, answer.ids[i]));
            break;
        case SP_NODES:
            sp_result_add_text(pool, result, sp_node_name(executor->graph, answer.ids[i]));
            break;
        case SP_DATES: sp_result_add_number(pool, result, SP_DATE_VALUE, item); break;
        case SP_TRUTHS: sp_result_add_number(pool, result, SP_TRUTH_VALUE, item); break;
        default:
            sp_result_add_number(pool, result, SP_NUMBER_VALUE, item + (answer.kind == SP_ROWS));
        }
    }
    return reading;
}

static void describe(sp_workspace *workspace, sp_executor *executor, const sp_grammar *grammar,
                     const sp_derivation *derivation, int depth) {
    sp_pool *pool = &workspace->pool;
    sp_bytes *out = &workspace->result.draft;
    sp_appendf(pool, out, "%*s", SP_MIN(depth, 200), "");
    sp_append(pool, out, grammar->categories.at[grammar->rules.at[derivation->rule].category]);
    sp_appendf(pool, out, "\t");
    sp_print_form(pool, out, derivation->form, sp_name_in_source, executor);
    sp_end_derivation_line(pool, out, derivation->score);
    for (int i = 0; i < SP_MAX_SLOTS && derivation->child[i]; i++)
        describe(workspace, executor, grammar, derivation->child[i], depth + 1);
}

void sp_report_derivation(sp_workspace *workspace, sp_executor *executor, const sp_grammar *grammar,
                          const sp_derivation *derivation) {
    sp_result *result = &workspace->result;
    describe(workspace, executor, grammar, derivation, 0);
    result->readings.at[result->readings.count - 1].derivation =
        sp_result_keep_draft(&workspace->pool, result);
}

void sp_add_form_argument(sp_workspace *workspace, sp_executor *executor, const sp_form *form) {
    sp_print_form(&workspace->pool, &workspace->emissions.arguments.bytes, form, sp_name_in_source,
                  executor);
    sp_add_argument(&workspace->pool, &workspace->emissions, SP_STRING(""));
}

void sp_fire_plugins(const sp_model *model, sp_workspace *workspace, sp_string question,
                     sp_executor *executor, const sp_form *form, sp_features *features) {
    sp_emissions *out = &workspace->emissions;
    for (uint32_t i = 0; i < model->plugins.count; i++) {
        const sp_plugin *plugin = &model->plugins.at[i];
        if (!plugin->is_feature) continue;
        sp_begin_call(&workspace->pool, out, question);
        sp_add_argument(&workspace->pool, out, SP_STRING(""));
        sp_add_form_argument(workspace, executor, form);
        sp_call_plugin(&workspace->pool, plugin, out);
        for (uint32_t j = 0; j < out->values.count; j++)
            sp_fire_by(features, sp_mix(plugin->name, sp_hash(sp_string_at(&out->texts, j))),
                       out->values.at[j]);
    }
}
