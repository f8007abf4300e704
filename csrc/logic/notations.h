/* A lambda term as text.

   A constant's name may end in \x1e and a type that was inferred for it, which is never shown. */
#pragma once

#include "logic/terms.h"

typedef enum {
    SP_TYPED_LAMBDA,  /* (lambda $0:e (river:<r,t> $0)) */
    SP_SPACED_LAMBDA, /* ( argmin $0 ( flight $0 ) ( fare $0 ) ) */
    SP_PROLOG_QUERY,  /* answer(A,(river(A),loc(A,B))) */
    SP_PROLOG_GOAL,   /* job ( ANS ) , area ( ANS , x ) */
} sp_notation_kind;

#define SP_NOTATIONS " typed-lambda spaced-lambda prolog-query prolog-goal "

typedef struct {
    sp_notation_kind kind;
    bool is_spaced;            /* with a space around each bracket and comma */
    sp_string answer_variable; /* in a bare goal */
} sp_notation;

void sp_print_term(sp_pool *pool, sp_bytes *out, const sp_lambda *term, sp_notation notation);
/* A, B, ... Z, A1, ...; in a bare goal the first is the answer variable. */
void sp_print_prolog_variable(sp_pool *pool, sp_bytes *out, uint32_t number, sp_notation notation);
/* Writes text in which each bracket and comma outside quotes is spaced as the notation has it. */
void sp_print_marks(sp_pool *pool, sp_bytes *out, sp_string text, sp_notation notation);

static inline sp_string sp_shown_name(const sp_lambda *constant) {
    sp_string name = constant->text;
    return sp_split(&name, '\x1e');
}
