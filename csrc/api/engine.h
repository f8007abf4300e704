/* The entry points that the bindings call. Each object starts zeroed and ends with sp_pool_free. */
#pragma once

#include "model/model.h"
#include "prolog/terms.h"

/* An untrained model. The setting "parser" says of which parser. */
sp_status sp_model_create(sp_model *model, sp_string settings, sp_string grammar, sp_error *error);
/* Opens a file's bytes, which must outlive the model. Unless empty, `settings` and `grammar`
   replace the file's own. */
sp_status sp_model_open(sp_model *model, sp_string file, sp_string settings, sp_string grammar,
                        sp_error *error);
/* Lets an opened model be trained further. */
sp_status sp_model_unfreeze(sp_model *model, sp_error *error);
/* Supplies a semantic function that the grammar names, or a feature of roots. Only before the
   model is shared. */
sp_status sp_model_plug_in(sp_model *model, sp_string name, bool is_feature,
                           semparse_plugin function, void *context, sp_error *error);
/* Writes the file into the workspace's draft. A checkpoint keeps the optimiser's state too. */
sp_status sp_model_save(const sp_model *model, sp_workspace *workspace, bool as_checkpoint,
                        sp_error *error);

/* These three leave their outcome in the workspace's result. */
sp_status sp_model_parse(const sp_model *model, sp_workspace *workspace, const sp_request *request,
                         sp_error *error);
sp_status sp_model_list(const sp_model *model, sp_workspace *workspace, sp_error *error);
sp_status sp_run_form(sp_workspace *workspace, sp_string form, sp_source source, sp_error *error);

/* Fails unless `text` reads as a rule's template with so many slots. */
sp_status sp_check_template(sp_workspace *workspace, sp_string text, uint32_t slots,
                            sp_error *error);

sp_status sp_model_train(sp_model *model, sp_workspace *workspace, sp_string stage,
                         const sp_example *example, sp_outcome *outcome, sp_error *error);

/* Takes in copies of the model, of which the ith has learned from the examples whose ids are i
   modulo `count`. */
sp_status sp_model_mix(sp_model *model, const sp_model *const *parts, uint32_t count,
                       sp_error *error);

/* Reads one term, which lives in the workspace. */
sp_status sp_read_prolog(sp_workspace *workspace, sp_string text, sp_prolog_reader *reader,
                         sp_prolog **term, sp_error *error);
