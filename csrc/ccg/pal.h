#pragma once

#include "model/model.h"

/* The lexicon learner, as the parser "pal". It is only ever trained: its outcome is a lexicon. */
extern const sp_family SP_PAL_FAMILY;
