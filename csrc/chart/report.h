/* From the roots of a search to the readings of a result. */
#pragma once

#include "chart/chart.h"
#include "model/model.h"

/* The roots that give one answer. */
typedef struct {
    const sp_root *best;
    double share; /* of the probability of all roots */
} sp_candidate;

typedef struct {
    sp_candidate *at;
    uint32_t count;
} sp_candidates;

/* Groups the roots by answer, and puts the `wanted` best groups first: by their best root, or by
   their share if `by_share`. Scores are divided by `temperature`. */
sp_candidates sp_rank_answers(sp_executor *executor, const sp_roots *roots, float temperature,
                              bool by_share, uint32_t wanted);

sp_reading *sp_report_form(sp_workspace *workspace, sp_executor *executor, const sp_form *form,
                           sp_set answer);
/* Gives a form's text to the plug-in that is about to be called. */
void sp_add_form_argument(sp_workspace *workspace, sp_executor *executor, const sp_form *form);
/* Fires the features that plug-ins give for a root. */
void sp_fire_plugins(const sp_model *model, sp_workspace *workspace, sp_string question,
                     sp_executor *executor, const sp_form *form, sp_features *features);

/* Describes a derivation for the last reading. */
void sp_report_derivation(sp_workspace *workspace, sp_executor *executor, const sp_grammar *grammar,
                          const sp_derivation *derivation);
