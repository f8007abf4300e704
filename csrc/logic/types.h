/* Types with subtypes and type variables (Zhao and Huang 2015, section 3), flattened so that
   applying one to another takes a few instructions and no term need be built.

   A shape is a simple type over e and t. Each e in it is a slot, and each slot holds a variable.
   A variable stands for any type under its bound, which is a set with a bit for each type in the
   hierarchy. So ('a -> t) -> ('a -> i) -> 'a has four slots, of which three hold one variable. */
#pragma once

#include "base/string.h"

enum { SP_MAX_TYPE_SLOTS = 8 };

/* In prefix order from the low end, two bits each: 1 for e, 2 for t, 3 for an arrow. */
typedef uint64_t sp_shape;
enum { SP_PREDICATE_SHAPE = 3 | 1 << 2 | 2 << 4 };

typedef struct {
    sp_shape shape, parameter; /* the latter is 0 unless it is a function */
    uint8_t slot_count;
    uint8_t variables[SP_MAX_TYPE_SLOTS]; /* each is known by the first slot that holds it */
    uint32_t bounds[SP_MAX_TYPE_SLOTS];   /* by slot */
} sp_type;

/* Reads a shape such as ">>et>>eee", and then for each slot a space, its variable, a colon and its
   bound. False if it is malformed. */
bool sp_read_type(sp_string text, sp_type *type);

/* The type of an application whose shapes fit. Each slot of the parameter is unified with the
   argument's, and their bounds meet. False if some bound becomes empty. */
bool sp_apply_type(const sp_type *function, const sp_type *argument, sp_type *result);

/* The two sides of a function's arrow; 0 for any other shape. */
sp_shape sp_parameter_of(sp_shape shape);
sp_shape sp_result_of(sp_shape shape);

/* As (s->t)->s. `names` has each type's name and then its set, all parted by spaces. */
void sp_print_type(sp_pool *pool, sp_bytes *out, const sp_type *type, sp_string names);
