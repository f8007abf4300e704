/* Forced decoding's first half, for `ccg` and `typed`: which steps lead to an example's forms. */
#pragma once

#include "lexical/meanings.h"

/* Adds to `steps` each lexical choice and combination that is part of some derivation of one of the
   example's forms, given as wires in its answer. False if the lexicon derives none. */
bool sp_make_guide(sp_pool *pool, sp_map *steps, sp_lexical_search *search,
                   const sp_example *example, uint32_t word_constants);

/* Whether a meaning's term is one of the forms that the guide leads to. */
bool sp_is_right(sp_lexical_search *search, sp_guide guide, const sp_meaning *meaning);
