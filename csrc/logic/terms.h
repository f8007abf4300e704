/* Lambda terms, hash-consed and always in normal form.

   Variables are de Bruijn indices and a conjunction's hash ignores its order, so two terms have one
   hash exactly when they are equal up to variable names and the order of conjuncts. */
#pragma once

#include "base/map.h"
#include "base/string.h"

enum { SP_MAX_TERM_DEPTH = 200, SP_MAX_TERM_SIZE = 2000, SP_MAX_TERM_BINDERS = 60 };

typedef enum { SP_CONSTANT, SP_BOUND_VARIABLE, SP_ABSTRACTION, SP_APPLICATION } sp_term_kind;

/* The letters that stand for these in the wire format are in quotes. */
typedef enum {
    SP_PLAIN,              /* 'c' */
    SP_CONJUNCTION_SYMBOL, /* '&' */
    SP_DISJUNCTION,        /* '|' */
    SP_QUANTIFIER,         /* 'E', the existential */
    SP_GLUE,               /* 'g', another symbol of logic that needs no word of its own */
    SP_PLACEHOLDER,        /* '#', for whatever a name in the sentence names */
} sp_symbol_role;

typedef struct sp_lambda {
    uint64_t hash;
    uint64_t free; /* a bit for each enclosing binder that it uses */
    uint8_t kind, role;
    uint16_t count;     /* of `parts`; or a variable's index */
    uint16_t size;      /* its nodes */
    uint16_t constants; /* how many are plain or placeholders */
    sp_string text;     /* a constant's name, or the type of an abstraction's variable */
    const struct sp_lambda
        *parts[]; /* an abstraction's body; an application's head and arguments */
} sp_lambda;

/* Terms of different stores may be mixed, as long as each store outlives its use. */
typedef struct {
    sp_arena *arena;
    sp_map places;
    SP_VECTOR(const sp_lambda *) terms;
    uint32_t depth, reductions; /* of the rewriting under way */
} sp_term_store;

void sp_store_reset(sp_term_store *store, sp_arena *arena);

const sp_lambda *sp_constant(sp_term_store *store, sp_symbol_role role, sp_string name);
const sp_lambda *sp_variable(sp_term_store *store, uint32_t index);
const sp_lambda *sp_abstract(sp_term_store *store, sp_string type, const sp_lambda *body);
/* Applies parts[0] to the rest, and reduces. A conjunction is flattened and loses its repeats. */
const sp_lambda *sp_application(sp_term_store *store, const sp_lambda *const *parts,
                                uint32_t count);
const sp_lambda *sp_apply(sp_term_store *store, const sp_lambda *function,
                          const sp_lambda *argument);
/* Of two predicates, the one that holds where both do. NULL if either is no abstraction. */
const sp_lambda *sp_conjoin(sp_term_store *store, const sp_lambda *conjunction, const sp_lambda *a,
                            const sp_lambda *b);

/* Gives the free variable i the index `indices[i]`. */
const sp_lambda *sp_rename(sp_term_store *store, const sp_lambda *term, const uint8_t *indices);
const sp_lambda *sp_replace_constant(sp_term_store *store, const sp_lambda *term,
                                     const sp_lambda *old, const sp_lambda *replacement);

static inline bool sp_is_applied(const sp_lambda *term, sp_symbol_role role) {
    return term->kind == SP_APPLICATION && term->parts[0]->kind == SP_CONSTANT &&
           term->parts[0]->role == role;
}
static inline uint32_t sp_part_count(const sp_lambda *term) {
    return term->kind >= SP_ABSTRACTION ? term->count : 0;
}

/* The wire format, in which terms pass to and from Python and lie in a model: the nodes in prefix
   order, parted by \x1f. Each is a letter and a text: a role and a name, 'V' and an index, 'L' and
   a type, or 'A' and a count of parts. The term borrows `wire`. */
const sp_lambda *sp_read_wire(sp_term_store *store, sp_string wire);
void sp_write_wire(sp_pool *pool, sp_bytes *out, const sp_lambda *term);
