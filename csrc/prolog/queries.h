/* Lambda terms are executed as the Prolog queries that they translate to.

   A predicate is the fact base's predicate of that name, without its type, and a function is the
   predicate with one more argument for its value. The constant new_york:s is the atom new_york or
   'new york', whichever the facts use; or, if the fact base defines constant/3, whatever X
   constant('new york', s, X) gives. */
#pragma once

#include "logic/notations.h"
#include "prolog/facts.h"

/* Writes answer(Variable, Goal), whose solutions are the term's values. */
void sp_term_to_query(sp_pool *pool, sp_bytes *out, const sp_lambda *term, const sp_facts *facts);
