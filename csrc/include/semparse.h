/* The C API of pysemparse. It needs no Python. docs/embedding.md has an example.

   Failure.  Every call that can fail returns a status and, if `error` is not NULL, a message.
             After a failure, nothing new is left to free and every handle is still usable.
   Owning.   Whatever `_open` or `_create` gives, the caller frees with the matching `_free`, which
             takes NULL too. The library copies all that it is given.
   Text.     UTF-8, ending in a NUL.
   Threads.  Any number of threads may share a model and a source, once all plug-ins are in.
             A result is used by one thread at a time. */
#ifndef SEMPARSE_H
#define SEMPARSE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Rises when calls are added. A library serves programs built for its version or a lower one. */
#define SEMPARSE_ABI_VERSION 1
int semparse_abi_version(void);

typedef enum {
    SEMPARSE_OK,
    SEMPARSE_NO_MEMORY,
    SEMPARSE_INVALID,       /* input that makes no sense, or a file that cannot be read */
    SEMPARSE_DAMAGED,       /* a model or graph file that fails its checks */
    SEMPARSE_LIMIT,         /* input or work past a stated limit */
    SEMPARSE_PLUGIN_FAILED, /* a plug-in reported failure */
} semparse_status;

typedef struct {
    char message[256];
} semparse_error;

typedef struct semparse_model semparse_model;
typedef struct semparse_source semparse_source; /* a table, a graph or a fact base */
typedef struct semparse_result semparse_result;

/* Models, of any of the parsers. */

semparse_status semparse_model_open(const char *path, semparse_model **model,
                                    semparse_error *error);
semparse_status semparse_model_create(const void *file, size_t size, semparse_model **model,
                                      semparse_error *error);
void semparse_model_free(semparse_model *model);

/* What a plug-in is asked. Its texts last only for the call. */
typedef struct semparse_call {
    const char *question;
    const char *phrase;       /* the words of the span, in lower case; "" for a feature */
    const char *const *forms; /* the children's logical forms; for a feature, the root's */
    size_t form_count;
    /* Gives one result, and returns 0 unless memory ran out. A semantic function gives a logical
       form, in which $1 and $2 stand for the children, and a score. A feature gives a name and a
       value. */
    int (*emit)(struct semparse_call *call, const char *text, double value);
} semparse_call;

/* Runs in the thread that parses. Returns 0, or anything else to make the parse fail. */
typedef int (*semparse_plugin)(semparse_call *call, void *context);

/* Supplies a semantic function or a feature that the model was trained with. `context` stays the
   caller's, and must outlive the model. */
semparse_status semparse_model_plug_in(semparse_model *model, const char *name, int is_feature,
                                       semparse_plugin plugin, void *context,
                                       semparse_error *error);

/* Sources. */

/* `cells` holds rows * columns texts, row by row. NULL is a missing cell. */
semparse_status semparse_table_create(const char *const *names, size_t columns,
                                      const char *const *cells, size_t rows,
                                      semparse_source **table, semparse_error *error);
/* Opens a UTF-8 file of RFC 4180 records, of which the first names the columns. */
semparse_status semparse_table_open(const char *path, char separator, semparse_source **table,
                                    semparse_error *error);
/* `terms` holds a subject, a property and an object for each fact. Facts of `name_property` name
   their subjects, and those of `type_property` give their types; either may be NULL. */
semparse_status semparse_graph_create(const char *const *terms, size_t facts,
                                      const char *name_property, const char *type_property,
                                      semparse_source **graph, semparse_error *error);
/* Maps a file that Graph.save wrote, which must not be changed in place while it is open. */
semparse_status semparse_graph_open(const char *path, semparse_source **graph,
                                    semparse_error *error);
semparse_status semparse_facts_create(const char *prolog, semparse_source **facts,
                                      semparse_error *error);
void semparse_source_free(semparse_source *source);

/* Parsing. A result keeps its memory from parse to parse, so use one again and again. */

semparse_status semparse_result_create(semparse_result **result, semparse_error *error);
void semparse_result_free(semparse_result *result);

/* Caps the search of each later parse into this result; 0 lifts a cap. */
semparse_status semparse_result_set_budget(semparse_result *result, uint64_t max_actions,
                                           double max_ms, semparse_error *error);
/* `source` may be NULL for a model that learned from logical forms. A question that has no reading
   is no failure. */
semparse_status semparse_parse(const semparse_model *model, const semparse_source *source,
                               const char *question, semparse_result *result,
                               semparse_error *error);

/* The texts in these two last until the result is next used or freed. */
typedef struct {
    const char *logical_form; /* NULL where nothing parsed */
    size_t value_count;       /* in the answer */
    double confidence;
    uint64_t actions, featurized;
    double ms;
} semparse_summary;

typedef struct {
    const char *text; /* NULL for a computed number */
    double number;
} semparse_value;

semparse_status semparse_result_summary(const semparse_result *result, semparse_summary *summary,
                                        semparse_error *error);
semparse_status semparse_result_value(const semparse_result *result, size_t index,
                                      semparse_value *value, semparse_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
