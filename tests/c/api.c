/* Tests of the C API, which .ci/native runs under the sanitizers and on aarch64: api FIXTURES

   Linked with --wrap=calloc,realloc, so that each allocation can be made to fail. */
#include <pthread.h>
#include <semparse.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))

static _Thread_local long allocations_left = -1; /* the one that finds 0 fails */

void *__real_calloc(size_t count, size_t size), *__real_realloc(void *memory, size_t size);
void *__wrap_calloc(size_t count, size_t size) {
    return allocations_left-- ? __real_calloc(count, size) : NULL;
}
void *__wrap_realloc(void *memory, size_t size) {
    return allocations_left-- ? __real_realloc(memory, size) : NULL;
}

/* Runs a call with its first allocation failing, then its second, and so on until it succeeds. */
#define FAILING_EACH(call)                                                                         \
    for (long nth = 0;; nth++) {                                                                   \
        allocations_left = nth;                                                                    \
        semparse_status status = call;                                                             \
        int has_failed = allocations_left < 0;                                                     \
        allocations_left = -1;                                                                     \
        CHECK(status == (has_failed ? SEMPARSE_NO_MEMORY : SEMPARSE_OK));                          \
        if (!has_failed) break;                                                                    \
    }

typedef enum { TABLE, GRAPH, FACTS } asks;

typedef struct {
    const char *file;
    asks asks;
    const char *question, *answer;
    semparse_model *model;
    semparse_source *source;
} trial;

static semparse_status open_source(asks kind, semparse_source **source) {
    return kind == TABLE ? semparse_table_open("rentals.csv", ',', source, NULL)
           : kind == GRAPH
               ? semparse_graph_open("v1/library.graph", source, NULL)
               : semparse_facts_create("ship(skua). visits(skua, oslo). port(oslo).", source, NULL);
}

static void check_answer(const trial *t, const semparse_result *result) {
    semparse_summary summary;
    semparse_value value;
    CHECK(!semparse_result_summary(result, &summary, NULL) && summary.value_count == 1);
    CHECK(summary.logical_form && summary.actions && summary.confidence > 0);
    CHECK(!semparse_result_value(result, 0, &value, NULL) && !strcmp(value.text, t->answer));
    CHECK(semparse_result_value(result, 1, &value, NULL) == SEMPARSE_INVALID);
}

static void *parse_often(void *context) {
    const trial *t = context;
    semparse_result *result;
    CHECK(!semparse_result_create(&result, NULL));
    for (int i = 0; i < 50; i++) {
        CHECK(!semparse_parse(t->model, t->source, t->question, result, NULL));
        check_answer(t, result);
    }
    semparse_result_free(result);
    return NULL;
}

static void test_parser(trial t) {
    semparse_result *result;
    FAILING_EACH(semparse_model_open(t.file, &t.model, NULL));
    FAILING_EACH(open_source(t.asks, &t.source));
    FAILING_EACH(semparse_result_create(&result, NULL));
    FAILING_EACH(semparse_parse(t.model, t.source, t.question, result, NULL));
    check_answer(&t, result);

    semparse_error error;
    CHECK(semparse_parse(t.model, t.source, "caf\xe9", result, &error) == SEMPARSE_INVALID);
    CHECK(strstr(error.message, "UTF-8"));
    CHECK(semparse_parse(NULL, t.source, t.question, result, &error) == SEMPARSE_INVALID);
    CHECK(semparse_parse(t.model, t.source, NULL, result, &error) == SEMPARSE_INVALID);
    CHECK(semparse_parse(t.model, t.source, t.question, NULL, &error) == SEMPARSE_INVALID);
    CHECK(!semparse_parse(t.model, NULL, t.question, result, &error) == (t.asks == FACTS));

    pthread_t threads[4];
    for (int i = 0; i < 4; i++) CHECK(!pthread_create(&threads[i], NULL, parse_often, &t));
    for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
    semparse_result_free(result);
    semparse_source_free(t.source);
    semparse_model_free(t.model);
}

static int refuse(semparse_call *call, void *context) { return call != context; }

static void test_building(void) {
    const char *names[] = {"Name", "Size"}, *cells[] = {"a", "1,5", "b", NULL};
    const char *terms[] = {"b1", "label", "Book 7", "b1", "author", "Ivo"};
    semparse_source *table, *graph;
    semparse_model *model;
    semparse_result *result;
    semparse_error error;
    FAILING_EACH(semparse_table_create(names, 2, cells, 2, &table, NULL));
    FAILING_EACH(semparse_graph_create(terms, 2, "label", NULL, &graph, NULL));
    CHECK(semparse_model_open("rentals.csv", &model, &error) && !model);
    CHECK(!semparse_model_open("v1/agenda.model", &model, NULL));
    FAILING_EACH(semparse_model_plug_in(model, "refuse", 1, refuse, NULL, NULL));
    CHECK(!semparse_result_create(&result, NULL));
    CHECK(semparse_parse(model, graph, "who wrote Book 7", result, &error) ==
          SEMPARSE_PLUGIN_FAILED);
    semparse_result_free(result);
    semparse_model_free(model);
    semparse_source_free(graph);
    semparse_source_free(table);
}

int main(int argc, char **argv) {
    CHECK(argc == 2 && !chdir(argv[1]) && semparse_abi_version() == SEMPARSE_ABI_VERSION);
    const trial trials[] = {
        {"v1/macro.model", TABLE, "which cabin did Omar Said book?", "Kite"},
        {"v1/floating.model", TABLE, "which cabin did Omar Said book?", "Kite"},
        {"v1/agenda.model", GRAPH, "who wrote Book 7", "Writer 7"},
        {"v1/beam.model", GRAPH, "who wrote Book 7", "Writer 7"},
        {"v1/ccg.model", FACTS, "which ships visit oslo", "skua"},
        {"v1/typed.model", FACTS, "which ships visit oslo", "skua"},
        {"v1/shift-reduce.model", FACTS, "which ships visit oslo", "skua"},
    };
    for (size_t i = 0; i < sizeof trials / sizeof *trials; i++) test_parser(trials[i]);
    test_building();
    puts("the C API passed");
}
