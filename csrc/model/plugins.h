/* Semantic functions and features that the user supplies. */
#pragma once

#include "base/string.h"
#include "include/semparse.h"

typedef struct {
    uint64_t name;
    bool is_feature;
    semparse_plugin function;
    void *context;
} sp_plugin;

typedef SP_VECTOR(sp_plugin) sp_plugins;

/* What one call gave. */
typedef struct {
    sp_strings arguments; /* the question, the phrase and the forms, each ending in a NUL */
    sp_strings texts;
    SP_VECTOR(float) values;
} sp_emissions;

/* The semantic function of that name. Fails if none was supplied. */
const sp_plugin *sp_find_plugin(sp_pool *pool, const sp_plugins *plugins, sp_string name);

/* Starts a call, and then adds each argument after the question. */
void sp_begin_call(sp_pool *pool, sp_emissions *emissions, sp_string question);
void sp_add_argument(sp_pool *pool, sp_emissions *emissions, sp_string text);
/* Fails if the plug-in does. */
void sp_call_plugin(sp_pool *pool, const sp_plugin *plugin, sp_emissions *emissions);
