/* A Prolog query under construction: the stack of GeoPar's parse item (Evang 2018, section 2.7).

   A literal is written as a pattern in which \1 stands for a variable, \2 for a goal and \3 for
   what a name names: "largest(\1,\2)". Each literal is on the stack or inside a goal of another. */
#pragma once

#include "lexical/choices.h"

enum { SP_MAX_LITERALS = 24, SP_LITERAL_VARIABLES = 3, SP_LITERAL_GOALS = 2, SP_NOWHERE = 255 };

typedef struct {
    uint16_t choice;      /* in the search; unused for the first literal, answer(_, _) */
    uint8_t parent, goal; /* the literal and which of its goals it is in; SP_NOWHERE on the stack */
    uint8_t root;         /* the literal on the stack that it is, or is inside */
    uint8_t variable_count, goal_count;
    uint8_t variables[SP_LITERAL_VARIABLES]; /* equal where they are bound together */
} sp_literal;

typedef struct {
    sp_literal literals[SP_MAX_LITERALS]; /* in the order of their words */
    uint8_t stack[SP_MAX_LITERALS], count, size;
    uint8_t uses[SP_MAX_LITERALS * SP_LITERAL_VARIABLES]; /* of each variable */
} sp_query;

/* Counts the marks of a pattern. */
sp_literal sp_literal_for(sp_string pattern);
sp_string sp_pattern_of(const sp_lexical_search *search, const sp_query *query, uint32_t literal);

/* Writes one literal with all that is inside it. With `hides_singles`, a variable that occurs once
   is _. */
void sp_print_literal(const sp_lexical_search *search, const sp_query *query, uint32_t literal,
                      bool hides_singles, sp_bytes *out);
/* Writes a finished query in the lexicon's notation. */
void sp_print_query(const sp_lexical_search *search, const sp_query *query, sp_bytes *out);
/* Writes the argument numbers that lead from the stack to a literal's nth variable or goal:
   [2,1]. */
void sp_print_address(const sp_lexical_search *search, const sp_query *query, uint32_t literal,
                      char mark, uint32_t nth, sp_bytes *out);

/* Equal for queries that are equal up to the names of variables and the order of conjuncts.
   `names` has a hash of each literal's text. */
uint64_t sp_hash_query(const sp_query *query, const uint64_t *names);
