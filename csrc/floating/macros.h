/* Macro grammars (Zhang, Pasupat and Liang 2017, sections 3.1 to 3.3).

   A macro and a macro rule are both small programs. Step i fills register i: it either binds a slot
   to each derivation of some category in turn, or applies a rule of the base grammar to earlier
   registers. A register that is read twice is a merged leaf. Since only base rules build anything,
   a derivation has the same tree, features and score under either grammar. */
#pragma once

#include "floating/search.h"

enum { SP_MAX_STEPS = 32 };

typedef enum {
    SP_BIND_LEAF,      /* `what` is a category of the base grammar */
    SP_BIND_SUB_MACRO, /* `what` is a macro rule */
    SP_APPLY,          /* `what` is a base rule */
} sp_step_kind;

typedef struct {
    uint32_t kind : 2, what : 30;
    uint8_t input[SP_MAX_SLOTS];
} sp_step;

/* Distinct programs, numbered in order of arrival. */
typedef struct {
    SP_VECTOR(sp_step) steps;
    sp_ids ends;
    sp_map ids;
} sp_programs;

static inline const sp_step *sp_steps_of(const sp_programs *programs, uint32_t id,
                                         uint32_t *count) {
    uint32_t start = id ? programs->ends.at[id - 1] : 0;
    *count = programs->ends.at[id] - start;
    return programs->steps.at + start;
}

typedef struct {
    sp_programs macros;
    sp_programs rules; /* the macros, decomposed; a sub-macro is one rule, however many share it */
    sp_ids root_rules; /* for each macro, the rule that gives its roots */
    uint64_t shared;   /* as in sp_search_options */
    bool decompose;    /* if not, each macro is the single rule (7) */
} sp_macro_grammar;

/* Extracts the macro of a derivation and adds its rules. Gives SP_NONE if it is too large. */
uint32_t sp_add_macro(sp_pool *pool, sp_macro_grammar *macros, const sp_grammar *base,
                      const sp_derivation *root);

/* Adds a macro of another macro grammar over the same base. */
uint32_t sp_copy_macro(sp_pool *pool, sp_macro_grammar *macros, const sp_grammar *base,
                       const sp_macro_grammar *other, uint32_t id);

/* Adds to the search's roots those of each macro in `chosen`. */
void sp_search_macros(sp_search *search, const sp_macro_grammar *macros, sp_ids chosen);

/* As a logical form with slots: ((reverse {Column#1}) ({Column#2} {Entity#3})). */
void sp_print_macro(sp_arena *arena, sp_bytes *out, const sp_grammar *base,
                    const sp_macro_grammar *macros, uint32_t id);
/* Its rules, a line each, innermost first: M4 -> (count {M2#1}). */
void sp_print_macro_rules(sp_arena *arena, sp_bytes *out, const sp_grammar *base,
                          const sp_macro_grammar *macros, uint32_t id);

void sp_macros_transfer(sp_archive *archive, sp_macro_grammar *macros, const sp_grammar *base);
