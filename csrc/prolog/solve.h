/* The Prolog executor: depth-first resolution with cut, negation, arithmetic and findall. */
#pragma once

#include "model/result.h"
#include "prolog/facts.h"

typedef struct sp_choice sp_choice;

/* Starts zeroed, and is kept from query to query. */
typedef struct {
    sp_bindings bindings;
    sp_arena heap; /* rewound on backtracking */
    sp_arena kept; /* what findall has found */
    SP_VECTOR(sp_choice) choices;
    SP_VECTOR(sp_prolog *) found;
    sp_bytes query;
    const sp_facts *facts;
    uint64_t builtin_keys[32];
    char problem[160]; /* why the last query could not be run */
} sp_solver;

/* Runs the solver's `query`, and adds the distinct values of its answer variable to the result's
   last reading. The query is answer(Variable, Goal), or else a goal in which `answer_variable`, or
   failing that the first variable, is the answer. An entity such as city(oslo, norway) is given by
   its first name. False if it meets an unknown predicate or bad arithmetic. */
bool sp_solve_query(sp_pool *pool, sp_solver *solver, const sp_facts *facts,
                    sp_string answer_variable, sp_result *result);
/* The same, for a parser's guess: one that takes too much work just has no answer. */
void sp_try_query(sp_pool *pool, sp_solver *solver, const sp_facts *facts,
                  sp_string answer_variable, sp_result *result);
