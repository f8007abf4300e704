/* Prolog terms: their reader, unification, copying and order. */
#pragma once

#include "base/string.h"

enum { SP_MAX_PROLOG_DEPTH = 400, SP_MAX_PROLOG_VARIABLES = 256 };

/* In the standard order of terms. An atom is a compound with no arguments. */
typedef enum { SP_PROLOG_VARIABLE, SP_PROLOG_NUMBER, SP_PROLOG_COMPOUND } sp_prolog_kind;

typedef struct sp_prolog {
    uint8_t kind;
    bool is_ground; /* known to be */
    uint32_t arity; /* for a variable that was read, its number in its clause */
    uint64_t key;   /* a hash of the name and arity, or of the number; 0 for a variable */
    union {
        sp_string name;
        double number;
        struct sp_prolog *binding;
    };
    struct sp_prolog *arguments[];
} sp_prolog;

static inline uint64_t sp_functor_key(sp_string name, uint32_t arity) {
    return sp_mix(sp_hash(name), arity) | 1;
}

static inline sp_prolog *sp_resolve(sp_prolog *term) {
    while (term->kind == SP_PROLOG_VARIABLE && term->binding) term = term->binding;
    return term;
}

static inline bool sp_has_functor(const sp_prolog *term, const char *name, uint32_t arity) {
    return term->kind == SP_PROLOG_COMPOUND && term->arity == arity && sp_is(term->name, name);
}

sp_prolog *sp_new_variable(sp_arena *arena, uint32_t number);
sp_prolog *sp_new_number(sp_arena *arena, double number);
sp_prolog *sp_new_compound(sp_arena *arena, sp_string name, uint32_t arity,
                           sp_prolog *const *arguments);

typedef struct {
    sp_arena *arena;
    sp_string text; /* which the terms borrow */
    size_t at;
    uint32_t depth, variable_count;
    sp_string names[SP_MAX_PROLOG_VARIABLES]; /* of the last clause's variables */
    sp_prolog *variables[SP_MAX_PROLOG_VARIABLES];
} sp_prolog_reader;

/* The next clause, up to its full stop or the end of the text; NULL if there is none. */
sp_prolog *sp_read_clause(sp_prolog_reader *reader);

/* Fails with the line that the reader is at. */
_Noreturn void sp_reject_prolog(const sp_prolog_reader *reader, sp_status status,
                                const char *problem);

/* What the operations below share: the bindings to undo, and a bound on their work. */
typedef struct {
    sp_pool *pool;
    SP_VECTOR(sp_prolog *) trail;
    uint64_t steps;
} sp_bindings;

/* Counts a step, and fails past the limit on steps or on `depth`. */
void sp_prolog_step(sp_bindings *bindings, uint32_t depth);
bool sp_unify(sp_bindings *bindings, sp_prolog *a, sp_prolog *b, uint32_t depth);
void sp_undo(sp_bindings *bindings, uint32_t trail_size);
int sp_compare_terms(sp_bindings *bindings, sp_prolog *a, sp_prolog *b, uint32_t depth);
/* A copy with fresh variables. For a stored clause, `fresh` starts as NULLs and holds them by
   number; for a live term it is NULL, and each unbound variable becomes a new one. */
sp_prolog *sp_copy_term(sp_bindings *bindings, sp_arena *arena, sp_prolog *term, sp_prolog **fresh,
                        uint32_t depth);
