/* The C API's tables, graphs and fact bases. */
#include <stdlib.h>

#include "library/handles.h"
#include "source/records.h"

void semparse_source_free(semparse_source *source) {
    if (!source) return;
    sp_pool_free(&source->table.pool);
    sp_pool_free(&source->graph.pool);
    sp_pool_free(&source->facts.pool);
    sp_unmap(source->mapping);
    free(source);
}

/* Opens a constructor: declares `made`, a new source of this kind, and `failure`. */
#define START_SOURCE(kind)                                                                         \
    sp_error failure;                                                                              \
    semparse_source *made = calloc(1, sizeof *made);                                               \
    SP_REQUIRE_MEMORY(made);                                                                       \
    made->source.kind = &made->kind

/* Closes one: hands the source over if it was built, and else frees it. */
static semparse_status deliver(semparse_source *made, semparse_source **out,
                               semparse_status status) {
    if (status) semparse_source_free(made);
    else *out = made;
    return status;
}

static semparse_status check_texts(const char *const *texts, size_t rows, size_t columns,
                                   semparse_error *error) {
    if (rows > UINT32_MAX || columns > SP_MAX_COLUMNS)
        return sp_refuse(error, SEMPARSE_LIMIT, "too many rows or columns");
    for (size_t i = 0; i < rows * columns; i++)
        if (!texts || !sp_is_utf8(sp_from_c(texts[i])))
            return sp_refuse(error, SEMPARSE_INVALID,
                             texts ? "a text is not UTF-8" : "the texts are NULL");
    return SEMPARSE_OK;
}

static sp_status fill_table(sp_table *table, const char *const *names, size_t columns,
                            const char *const *cells, size_t rows, sp_string *row,
                            sp_error *failure) {
    sp_status status = SP_OK;
    for (size_t i = 0; i < columns && !status; i++)
        status = sp_table_add_column(table, sp_from_c(names[i]), 0, 0, failure);
    for (size_t at = 0; at < rows && !status; at++) {
        for (size_t i = 0; i < columns; i++) row[i] = sp_from_c(cells[at * columns + i]);
        status = sp_table_add_row(table, row, failure);
    }
    return status ? status : sp_table_finish(table, 0, failure);
}

semparse_status semparse_table_create(const char *const *names, size_t columns,
                                      const char *const *cells, size_t rows,
                                      semparse_source **table, semparse_error *error) {
    SP_REQUIRE_OUTPUT(table);
    semparse_status status = check_texts(names, 1, columns, error);
    if (status || (status = check_texts(cells, rows, columns, error))) return status;
    START_SOURCE(table);
    sp_string *row = calloc(columns + 1, sizeof *row);
    status = row ? sp_pass_on(fill_table(&made->table, names, columns, cells, rows, row, &failure),
                              &failure, error)
                 : sp_refuse(error, SEMPARSE_NO_MEMORY, "out of memory");
    free(row);
    return deliver(made, table, status);
}

semparse_status semparse_table_open(const char *path, char separator, semparse_source **table,
                                    semparse_error *error) {
    SP_REQUIRE_OUTPUT(table);
    SP_REQUIRE(path);
    START_SOURCE(table);
    sp_string text = {0};
    semparse_status status = sp_map_file(path, &text, error);
    if (!status && !sp_is_utf8(text))
        status = sp_refuse(error, SEMPARSE_INVALID, "the file is not UTF-8");
    if (!status)
        status = sp_pass_on(sp_table_read_records(&made->table, text, separator, &failure),
                            &failure, error);
    sp_unmap(text);
    return deliver(made, table, status);
}

static sp_status fill_graph(sp_graph *graph, const char *const *terms, size_t facts,
                            const char *name_property, const char *type_property,
                            sp_error *failure) {
    sp_status status = SP_OK;
    for (size_t i = 0; i < facts && !status; i++, terms += 3) {
        sp_string fact[] = {sp_from_c(terms[0]), sp_from_c(terms[1]), sp_from_c(terms[2])};
        status = name_property && sp_is(fact[1], name_property)
                     ? sp_graph_add_name(graph, fact[0], fact[2], 0, failure)
                     : sp_graph_add_fact(graph, fact,
                                         type_property && sp_is(fact[1], type_property), failure);
    }
    return status ? status : sp_graph_finish(graph, SP_STRING("{}"), failure);
}

semparse_status semparse_graph_create(const char *const *terms, size_t facts,
                                      const char *name_property, const char *type_property,
                                      semparse_source **graph, semparse_error *error) {
    SP_REQUIRE_OUTPUT(graph);
    semparse_status status = check_texts(terms, facts, 3, error);
    if (status) return status;
    for (size_t i = 0; i < 3 * facts; i++)
        if (!terms[i] || !*terms[i])
            return sp_refuse(error, SEMPARSE_INVALID, "a term is NULL or empty");
    START_SOURCE(graph);
    return deliver(
        made, graph,
        sp_pass_on(fill_graph(&made->graph, terms, facts, name_property, type_property, &failure),
                   &failure, error));
}

semparse_status semparse_graph_open(const char *path, semparse_source **graph,
                                    semparse_error *error) {
    SP_REQUIRE_OUTPUT(graph);
    SP_REQUIRE(path);
    START_SOURCE(graph);
    semparse_status status = sp_map_file(path, &made->mapping, error);
    if (!status)
        status = sp_pass_on(sp_graph_open(&made->graph, made->mapping, &failure), &failure, error);
    return deliver(made, graph, status);
}

semparse_status semparse_facts_create(const char *prolog, semparse_source **facts,
                                      semparse_error *error) {
    SP_REQUIRE_OUTPUT(facts);
    SP_REQUIRE_TEXT(prolog);
    START_SOURCE(facts);
    return deliver(
        made, facts,
        sp_pass_on(sp_facts_read(&made->facts, sp_from_c(prolog), &failure), &failure, error));
}
