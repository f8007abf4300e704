/* libFuzzer targets, one for each reader of outside bytes. tests/fuzz/run builds and runs them. */
#include <stdlib.h>

#include "library/handles.h"
#include "source/records.h"

static semparse_source *table, *graph, *facts;
static semparse_model *models[4];

static const char *const QUESTIONS[] = {"which cabin did Omar Said book?", "who wrote Book 7",
                                        "which ships visit oslo"};

static void ask(const semparse_model *model, const semparse_source *source, const char *question) {
    semparse_result *result;
    if (semparse_result_create(&result, NULL)) return;
    semparse_result_set_budget(result, 2000, 100, NULL);
    semparse_parse(model, source, question, result, NULL);
    semparse_result_free(result);
}

static void run(sp_string form, const semparse_source *source) {
    sp_workspace workspace = {0};
    sp_error error;
    sp_run_form(&workspace, form, source->source, &error);
    sp_pool_free(&workspace.pool);
}

/* A build for fuzzing ignores the checksum. A model holds settings, grammars and lexicons too. */
void fuzz_model(sp_string input) {
    semparse_model *model;
    if (semparse_model_create(input.at, input.size, &model, NULL)) return;
    ask(model, table, QUESTIONS[0]), ask(model, graph, QUESTIONS[1]),
        ask(model, facts, QUESTIONS[2]);
    semparse_model_free(model);
}

void fuzz_graph(sp_string input) {
    semparse_source opened = {.source.graph = &opened.graph};
    sp_error error;
    if (!sp_graph_open(&opened.graph, input, &error)) ask(models[1], &opened, QUESTIONS[1]);
    sp_pool_free(&opened.graph.pool);
}

void fuzz_table(sp_string input) {
    semparse_source read = {.source.table = &read.table};
    sp_error error;
    if (!sp_table_read_records(&read.table, input, ',', &error))
        ask(models[0], &read, QUESTIONS[0]);
    sp_pool_free(&read.table.pool);
}

void fuzz_question(sp_string input) {
    const semparse_source *sources[] = {table, graph, facts, facts};
    for (int i = 0; i < 4; i++) ask(models[i], sources[i], input.at);
}

/* Lambda DCS, Prolog queries, and the wires of lambda terms. */
void fuzz_form(sp_string input) { run(input, table), run(input, graph), run(input, facts); }

void fuzz_facts(sp_string input) {
    semparse_source *read;
    if (!semparse_facts_create(input.at, &read, NULL)) ask(models[3], read, QUESTIONS[2]);
    semparse_source_free(read);
}

static void load(void) {
    const char *const files[] = {FIXTURES "/v1/macro.model", FIXTURES "/v1/agenda.model",
                                 FIXTURES "/v1/typed.model", FIXTURES "/v1/shift-reduce.model"};
    for (int i = 0; i < 4; i++)
        if (semparse_model_open(files[i], &models[i], NULL)) abort();
    if (semparse_table_open(FIXTURES "/rentals.csv", ',', &table, NULL) ||
        semparse_graph_open(FIXTURES "/v1/library.graph", &graph, NULL) ||
        semparse_facts_create("ship(skua). visits(skua, oslo). port(oslo).", &facts, NULL))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!table) load();
    char *copy = memcpy(calloc(size + 1, 1), data, size); /* aligned, and ended with a NUL */
    TARGET((sp_string){copy, size});
    free(copy);
    return 0;
}
