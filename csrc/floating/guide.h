/* An example about a table may give its logical form. That keeps forms that are right by accident
   out of training, and lets the base grammar find even a long form at once. */
#pragma once

#include "logic/execute.h"

typedef struct {
    uint64_t whole, parts[256]; /* hashes */
    uint32_t count;
} sp_form_guide;

/* The same for forms that differ only in the order within `and` and `or`. */
uint64_t sp_hash_form(const sp_form *form);
void sp_guide_by(sp_executor *executor, sp_string form, sp_form_guide *out);
/* Whether a form is a part of the guide's, or a relation that such a part uses. */
bool sp_is_on_the_way(const sp_form_guide *guide, const sp_form *form);
