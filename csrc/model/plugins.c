#include "model/plugins.h"

#include <math.h>

enum { MAX_ARGUMENTS = 8, MAX_EMISSIONS = 65535 };

const sp_plugin *sp_find_plugin(sp_pool *pool, const sp_plugins *plugins, sp_string name) {
    for (uint32_t i = 0; i < plugins->count; i++)
        if (plugins->at[i].name == sp_hash(name) && !plugins->at[i].is_feature)
            return &plugins->at[i];
    sp_fail(pool->error, SP_INVALID,
            "the grammar uses the semantic function \"%.*s\", which was not supplied",
            SP_SHOW(name));
}

void sp_add_argument(sp_pool *pool, sp_emissions *emissions, sp_string text) {
    sp_append(pool, &emissions->arguments.bytes, text);
    sp_strings_add(pool, &emissions->arguments, (sp_string){"", 1});
}

void sp_begin_call(sp_pool *pool, sp_emissions *emissions, sp_string question) {
    emissions->arguments.bytes.count = emissions->arguments.ends.count = 0;
    sp_add_argument(pool, emissions, question);
}

typedef struct {
    semparse_call call;
    sp_pool *pool;
    sp_emissions *emissions;
    sp_error error;
} running_call;

/* An entry point of its own, so that no failure unwinds through the plug-in's frames. */
static int emit(semparse_call *call, const char *text, double value) {
    running_call *running = (running_call *)call;
    SP_GUARD(running->pool, &running->error);
    if (!text || !(fabs(value) < 1e9))
        sp_fail(&running->error, SP_CALLBACK,
                "a plug-in gave no text, or a value that is not a modest number");
    if (running->emissions->values.count == MAX_EMISSIONS)
        sp_fail(&running->error, SP_LIMIT, "a plug-in gave more than %d results", MAX_EMISSIONS);
    sp_strings_add(running->pool, &running->emissions->texts, (sp_string){text, strlen(text)});
    SP_PUSH(running->pool, running->emissions->values, (float)value);
    return 0;
}

void sp_call_plugin(sp_pool *pool, const sp_plugin *plugin, sp_emissions *emissions) {
    const char *arguments[MAX_ARGUMENTS] = {0};
    uint32_t count = SP_MIN(emissions->arguments.ends.count, MAX_ARGUMENTS);
    for (uint32_t i = 0; i < count; i++) arguments[i] = sp_string_at(&emissions->arguments, i).at;
    emissions->texts.bytes.count = emissions->texts.ends.count = emissions->values.count = 0;
    running_call running = {
        {arguments[0], arguments[1], arguments + 2, count - 2, emit}, pool, emissions};
    sp_error *error = pool->error;
    int status = plugin->function(&running.call, plugin->context);
    pool->error = error;
    if (running.error.status) sp_fail(error, running.error.status, "%s", running.error.message);
    if (status) sp_fail(error, SP_CALLBACK, "a plug-in reported failure (%d)", status);
}
