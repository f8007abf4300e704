#include "logic/types.h"

static unsigned bits_in(sp_shape shape) { return (unsigned)(65 - __builtin_clzll(shape)) & ~1u; }

sp_shape sp_parameter_of(sp_shape shape) {
    unsigned bits = 0;
    for (int open = (shape & 3) == 3; open; bits += 2)
        open += (shape >> (bits + 2) & 3) == 3 ? 1 : -1;
    return shape >> 2 & (SP_BIT(bits) - 1);
}

sp_shape sp_result_of(sp_shape shape) {
    return (shape & 3) == 3 ? shape >> (2 + bits_in(sp_parameter_of(shape))) : 0;
}

static void set_shape(sp_type *type, sp_shape shape) {
    type->shape = shape;
    type->parameter = sp_parameter_of(shape);
}

bool sp_read_type(sp_string text, sp_type *type) {
    sp_string letters = sp_split(&text, ' ');
    sp_shape shape = 0;
    int open = 1;
    *type = (sp_type){0};
    for (size_t i = 0; i < letters.size; i++) {
        char letter = letters.at[i];
        if (!open || i == 31 || (letter == 'e' && type->slot_count == SP_MAX_TYPE_SLOTS))
            return false;
        shape |= (sp_shape)(letter == 'e' ? 1 : letter == 't' ? 2 : 3) << 2 * i;
        open += letter == 'e' || letter == 't' ? -1 : 1;
        if (letter != 'e') continue;
        sp_string slot = sp_split(&text, ' ');
        double variable = sp_to_number(sp_split(&slot, ':')), bound = sp_to_number(slot);
        if (!(variable >= 0 && variable <= type->slot_count && bound >= 1 && bound <= UINT32_MAX))
            return false;
        type->variables[type->slot_count] = (uint8_t)variable;
        type->bounds[type->slot_count++] = (uint32_t)bound;
    }
    if (!open) set_shape(type, shape);
    return !open;
}

bool sp_apply_type(const sp_type *function, const sp_type *argument, sp_type *result) {
    sp_type joint = *function;
    uint32_t taken = argument->slot_count;
    for (uint32_t i = 0; i < taken; i++) {
        uint8_t own = joint.variables[i], other = joint.variables[argument->variables[i]];
        uint32_t bound =
            joint.bounds[i] & argument->bounds[i] & joint.bounds[argument->variables[i]];
        if (!bound) return false;
        for (uint32_t j = 0; j < SP_MAX_TYPE_SLOTS; j++)
            if (joint.variables[j] == own || joint.variables[j] == other)
                joint.variables[j] = other, joint.bounds[j] = bound;
    }
    *result = (sp_type){.slot_count = (uint8_t)(function->slot_count - taken)};
    for (uint8_t i = 0; i < result->slot_count; i++) {
        uint8_t first = 0;
        while (joint.variables[taken + first] != joint.variables[taken + i]) first++;
        result->variables[i] = first;
        result->bounds[i] = joint.bounds[taken + i];
    }
    set_shape(result, function->shape >> (2 + bits_in(function->parameter)));
    return true;
}

typedef struct {
    sp_pool *pool;
    sp_bytes *out;
    const sp_type *type;
    sp_string names;
    uint32_t slot;
} printer;

static void put_slot(printer *p) {
    uint32_t slot = p->slot++, bound = p->type->bounds[slot], sharers = 0, narrowest = 33;
    sp_string best = SP_STRING("e");
    for (uint32_t i = 0; i < p->type->slot_count; i++)
        sharers += p->type->variables[i] == p->type->variables[slot];
    for (sp_string names = p->names; names.size;) {
        sp_string name = sp_split(&names, ' ');
        double number = sp_to_number(sp_split(&names, ' '));
        uint32_t set = number >= 1 && number <= UINT32_MAX ? (uint32_t)number : 0;
        if (!(bound & ~set) && (uint32_t)__builtin_popcount(set) < narrowest)
            narrowest = (uint32_t)__builtin_popcount(set), best = name;
    }
    if (bound == UINT32_MAX && sharers > 1)
        sp_appendf(p->pool, p->out, "'%c", 'a' + p->type->variables[slot]);
    else sp_append(p->pool, p->out, best);
}

static void put_shape(printer *p, sp_shape shape, bool is_parameter) {
    if (shape == 1) put_slot(p);
    if (shape == 2) sp_appendf(p->pool, p->out, "t");
    if (shape < 3) return;
    sp_appendf(p->pool, p->out, "%s", is_parameter ? "(" : "");
    put_shape(p, sp_parameter_of(shape), true);
    sp_appendf(p->pool, p->out, "->");
    put_shape(p, sp_result_of(shape), false);
    sp_appendf(p->pool, p->out, "%s", is_parameter ? ")" : "");
}

void sp_print_type(sp_pool *pool, sp_bytes *out, const sp_type *type, sp_string names) {
    put_shape(&(printer){pool, out, type, names, 0}, type->shape, false);
}
