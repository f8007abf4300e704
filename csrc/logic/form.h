/* Lambda DCS (Liang 2013), in the notation of the WikiTableQuestions annotations.
   docs/tables.md lists the operators. */
#pragma once

#include "base/string.h"

/* Features hash these values and derivations keep them in a 64-bit mask: add at the end. */
typedef enum {
    /* Leaves */
    SP_SLOT,     /* $1, in a rule's template */
    SP_VARIABLE, /* id counts the binders between it and its own */
    SP_NUMBER,
    SP_DATE,
    SP_CELL,
    SP_ENTITY,
    SP_ALL_ROWS,
    /* Relations */
    SP_EDGE, /* a property of a graph */
    SP_COLUMN,
    SP_NUMBER_OF,
    SP_SECOND_NUMBER_OF,
    SP_DATE_OF,
    SP_YEAR_OF,
    SP_MONTH_OF,
    SP_TRUTH_OF,
    SP_PART_OF,
    SP_INDEX,
    SP_NEXT,
    SP_LESS,
    SP_GREATER,
    SP_AT_MOST,
    SP_AT_LEAST,
    SP_DIFFERENT,
    SP_REVERSE,
    SP_LAMBDA,
    /* Operations */
    SP_JOIN,         /* (relation, objects) -> subjects */
    SP_REVERSE_JOIN, /* (relation, subjects) -> objects */
    SP_AND,
    SP_OR,
    SP_MARK,
    SP_IF_ANY,
    SP_TYPE, /* all the subjects of a relation */
    SP_COUNT,
    SP_MINIMUM,
    SP_MAXIMUM,
    SP_SUM,
    SP_AVERAGE,
    SP_MEDIAN,
    SP_EXISTS,
    SP_SUBTRACT,
    SP_ADD,
    SP_MULTIPLY,
    SP_DIVIDE,
    SP_ARGMAX, /* (set, key, ranks or NULL) */
    SP_ARGMIN,
    SP_RANKS, /* (first, how many) */
    SP_OPERATOR_COUNT
} sp_operator;

/* Features hash these values. */
typedef enum {
    SP_FAILED,
    SP_UNLISTED, /* a relation, or a set that can only be tested, such as (> 5) */
    SP_ROWS,     /* ids, sorted and distinct */
    SP_NODES,    /* ids, sorted and distinct */
    SP_CELLS,    /* ids */
    SP_NUMBERS,  /* doubles, as are the kinds below */
    SP_DATES,
    SP_TRUTHS,
} sp_kind;

/* A denotation. It is a list, so that sums and averages see repeats. */
typedef struct {
    uint8_t kind;
    bool is_distinct; /* known to be; may be false even so */
    uint16_t column;  /* one more than the column that its items came from, or 0 */
    uint32_t count;
    union {
        const uint32_t *ids;
        const double *numbers;
        const char *name; /* in a form that is read but not yet bound to a source */
    };
} sp_set;

typedef enum {
    SP_BOUND,
    SP_QUOTED, /* c."Costa Rica" */
    SP_SLUG,   /* c.costa_rica */
} sp_naming;

typedef struct sp_form {
    uint8_t op, naming;
    uint16_t free; /* a bit for each enclosing binder whose variable it uses */
    uint32_t id;   /* of the slot, variable, cell, column, node or property */
    const struct sp_form *child[3];
    sp_set set; /* its denotation, once executed, unless it has free variables */
} sp_form;

enum { SP_MAX_NESTING = 200, SP_MAX_BINDERS = 16, SP_MAX_SLOTS = 4 };

typedef struct {
    const char *name; /* NULL where the notation has no single word */
    uint8_t arity;
} sp_operator_syntax;

extern const sp_operator_syntax SP_SYNTAX[SP_OPERATOR_COUNT];

static inline bool sp_is_relation(const sp_form *form) {
    return form->op >= SP_EDGE && form->op <= SP_LAMBDA;
}
static inline bool sp_is_property(unsigned op) { return op >= SP_NUMBER_OF && op <= SP_TRUTH_OF; }
static inline bool sp_is_comparison(unsigned op) { return op >= SP_LESS && op <= SP_DIFFERENT; }
static inline bool sp_is_join(unsigned op) { return op == SP_JOIN || op == SP_REVERSE_JOIN; }
static inline bool sp_is_aggregate(unsigned op) { return op >= SP_COUNT && op <= SP_MEDIAN; }
static inline bool sp_is_superlative(unsigned op) { return op == SP_ARGMAX || op == SP_ARGMIN; }

/* What stands before the name of a leaf that has one; else NULL. */
static inline const char *sp_name_prefix(unsigned op) {
    return op == SP_CELL     ? "c."
           : op == SP_COLUMN ? "r."
           : op == SP_ENTITY ? "e."
           : op == SP_EDGE   ? "p."
                             : NULL;
}

/* The binders that a form uses, from those that its children use. */
static inline uint16_t sp_free_variables(const sp_form *form) {
    unsigned free = form->op == SP_VARIABLE ? 1u << form->id : 0;
    for (int i = 0; i < 3 && form->child[i]; i++) free |= form->child[i]->free;
    return (uint16_t)(form->op == SP_LAMBDA || form->op == SP_MARK ? free >> 1 : free);
}

/* Reads a form that may use $1 to $`slots`. Its names point into `text` or the arena. */
const sp_form *sp_read_form(sp_arena *arena, sp_string text, uint32_t slots);

/* Gives the text of a bound name or a slot. */
typedef sp_string (*sp_namer)(const void *context, const sp_form *leaf);
void sp_print_form(sp_pool *pool, sp_bytes *out, const sp_form *form, sp_namer namer,
                   const void *context);
