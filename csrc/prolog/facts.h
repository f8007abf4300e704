/* A fact base: Prolog facts and rules, indexed by predicate and first argument. */
#pragma once

#include "base/map.h"
#include "prolog/terms.h"

typedef struct {
    sp_prolog *head, *body; /* the body is NULL for a fact */
    uint32_t variable_count;
    uint32_t next,
        next_alike; /* clause of its predicate, and of those the next with its first argument */
} sp_clause;

typedef struct {
    uint32_t first, last;
    bool is_indexed; /* no clause has a variable as its first argument */
} sp_chain;

typedef struct sp_facts {
    sp_pool pool;
    sp_arena arena;
    sp_bytes text;
    SP_VECTOR(sp_clause) clauses;
    uint32_t own_clauses; /* the user's, which the library's follow */
    SP_VECTOR(sp_chain) chains;
    sp_map chain_ids; /* by predicate, or by predicate and first argument */
    sp_map atoms;     /* those that its facts have as arguments */
} sp_facts;

sp_status sp_facts_read(sp_facts *facts, sp_string text, sp_error *error);

/* NULL if there is none. */
const sp_chain *sp_find_chain(const sp_facts *facts, uint64_t key);
