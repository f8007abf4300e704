/* A model of any parser, and the workspace in which one thread uses it.

   An opened model never changes, so threads may share it. All that a parse writes is in the
   workspace. A family is the code behind some parsers; the model hands each call on to its own. */
#pragma once

#include "base/machine.h"
#include "model/features.h"
#include "model/plugins.h"
#include "model/result.h"
#include "model/vectors.h"

#include "text/sentence.h"

typedef struct {
    const struct sp_table *table;
    const struct sp_graph *graph;
    const struct sp_facts *facts;
} sp_source;

typedef struct {
    sp_string question;
    sp_source source;
    uint32_t readings;    /* how many to report, each with a different answer */
    bool explain;         /* report derivations and the chart too */
    uint64_t max_actions; /* 0 for no limit, as below */
    double max_ms;
} sp_request;

typedef struct {
    uint32_t id; /* its place in the training set */
    sp_request request;
    const sp_string *answer;
    uint32_t answer_count;
    sp_string form; /* a table parser's logical form, if it is given */
} sp_example;

/* What training saw of an example, before it learned from it. */
typedef struct {
    float reward;      /* of the best-scoring candidate, from 0 to 1 */
    float best_reward; /* of any candidate */
    bool fell_back;    /* to the base grammar */
} sp_outcome;

typedef struct {
    sp_pool pool;
    sp_arena arena;
    sp_sentence sentence;
    sp_tokens tokens; /* scratch, as is `found` */
    sp_ids found;
    sp_gradient gradient;
    sp_result result;
    uint64_t last_action; /* the budget, which drops to 0 when the time is up */
    uint32_t budget_checks;
    double deadline; /* on sp_now's clock, or 0 */
    sp_emissions emissions;
    const struct sp_family *family;
    void *own; /* the family's part */
} sp_workspace;

typedef struct {
    sp_pool pool;
    sp_arena arena;
    sp_bytes settings; /* a line "name=value" for each */
    sp_bytes grammar;
    sp_weights weights;
    sp_word_vectors vectors;
    sp_plugins plugins;
    const struct sp_family *family;
    void *own;
} sp_model;

typedef struct sp_family {
    const char *parsers; /* their names, with a space before and after each */
    size_t model_size, workspace_size;
    /* Reads the settings and the grammar. */
    void (*start)(sp_model *model);
    /* Saves or loads what was learned, beyond the weights. */
    void (*transfer)(sp_model *model, sp_archive *archive);
    void (*parse)(const sp_model *model, sp_workspace *workspace, const sp_request *request);
    /* One step of a stage of training. A stage that takes no example is given an empty one. */
    void (*train)(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome);
    /* Reports what was learned in readable form, as readings with a text and a score. */
    void (*list)(const sp_model *model, sp_workspace *workspace);
    /* Takes in what a copy learned, beyond the weights, from every `stride`th example from
       `first`. */
    void (*merge)(sp_model *model, const sp_model *part, uint32_t first, uint32_t stride);
} sp_family;

/* Whether the search must stop, and give the best that it has. */
static inline bool sp_is_out_of_budget(sp_workspace *workspace) {
    if (workspace->deadline && ++workspace->budget_checks % 32 == 0 &&
        sp_now() > workspace->deadline)
        workspace->last_action = 0;
    return workspace->result.actions >= workspace->last_action;
}

/* The text of a setting; empty if the model has none such. */
sp_string sp_setting_text(const sp_model *model, const char *name);
/* A numeric setting, which must lie in its range. An absent one is `least`, so a setting that is
   added later must mean the older behaviour there. */
double sp_setting(sp_model *model, const char *name, double least, double most);
/* The place of a setting's value among `choices`; the first if it is absent. */
int sp_setting_choice(sp_model *model, const char *name, const char *choices);
