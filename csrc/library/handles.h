/* What stands behind the handles of include/semparse.h, and the checks that its calls share. */
#pragma once

#include "api/engine.h"
#include "include/semparse.h"
#include "prolog/facts.h"
#include "source/graph.h"
#include "source/table.h"

struct semparse_model {
    sp_model model;
    char *file;
};

struct semparse_source {
    sp_source source; /* points to one of the three below */
    sp_table table;
    sp_graph graph;
    sp_facts facts;
    sp_string mapping; /* of an opened graph's file */
};

struct semparse_result {
    sp_workspace workspace;
    uint64_t max_actions;
    double max_ms;
    sp_ids starts; /* of the result's texts in `terminated` */
    sp_bytes terminated;
};

/* Passes an entry point's status on, with its message. */
semparse_status sp_pass_on(sp_status status, const sp_error *failure, semparse_error *error);
semparse_status sp_refuse(semparse_error *error, semparse_status status, const char *message);
bool sp_is_utf8(sp_string text);
/* Maps a whole file for reading. It ends with sp_unmap. */
semparse_status sp_map_file(const char *path, sp_string *mapping, semparse_error *error);
void sp_unmap(sp_string mapping);

static inline sp_string sp_from_c(const char *text) {
    return text ? (sp_string){text, strlen(text)} : SP_STRING("");
}

#define SP_REQUIRE(argument)                                                                       \
    if (!(argument)) return sp_refuse(error, SEMPARSE_INVALID, #argument " is NULL")
#define SP_REQUIRE_OUTPUT(handle)                                                                  \
    SP_REQUIRE(handle);                                                                            \
    *(handle) = NULL
#define SP_REQUIRE_TEXT(argument)                                                                  \
    SP_REQUIRE(argument);                                                                          \
    if (!sp_is_utf8(sp_from_c(argument)))                                                          \
    return sp_refuse(error, SEMPARSE_INVALID, #argument " is not UTF-8")
#define SP_REQUIRE_MEMORY(pointer)                                                                 \
    if (!(pointer)) return sp_refuse(error, SEMPARSE_NO_MEMORY, "out of memory")
