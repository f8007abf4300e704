#include "prolog/terms.h"

enum { MAX_STEPS = 50000000 };

static sp_prolog *new_term(sp_arena *arena, const sp_prolog *node, uint32_t arguments) {
    sp_prolog *term = sp_take(arena, sizeof *node + arguments * sizeof *node->arguments);
    *term = *node;
    return term;
}

sp_prolog *sp_new_variable(sp_arena *arena, uint32_t number) {
    return new_term(arena, &(sp_prolog){.arity = number}, 0);
}

sp_prolog *sp_new_number(sp_arena *arena, double number) {
    return new_term(
        arena,
        &(sp_prolog){SP_PROLOG_NUMBER, true, 0, sp_hash_number(number) | 1, .number = number}, 0);
}

sp_prolog *sp_new_compound(sp_arena *arena, sp_string name, uint32_t arity,
                           sp_prolog *const *arguments) {
    sp_prolog *term = new_term(
        arena,
        &(sp_prolog){SP_PROLOG_COMPOUND, true, arity, sp_functor_key(name, arity), .name = name},
        arity);
    for (uint32_t i = 0; i < arity; i++)
        term->is_ground &= (term->arguments[i] = arguments[i])->is_ground;
    return term;
}

void sp_prolog_step(sp_bindings *bindings, uint32_t depth) {
    if (++bindings->steps > MAX_STEPS || depth > SP_MAX_PROLOG_DEPTH)
        sp_fail(bindings->pool->error, SP_LIMIT,
                "the query takes too much work: the limits are %d steps and %d levels", MAX_STEPS,
                SP_MAX_PROLOG_DEPTH);
}

/* The loops below go on with the last argument in place, so that a long list takes no stack. */

bool sp_unify(sp_bindings *bindings, sp_prolog *a, sp_prolog *b, uint32_t depth) {
    for (;; a = a->arguments[a->arity - 1], b = b->arguments[b->arity - 1]) {
        a = sp_resolve(a), b = sp_resolve(b);
        if (a == b) return true;
        if (a->kind == SP_PROLOG_VARIABLE || b->kind == SP_PROLOG_VARIABLE) {
            sp_prolog *variable = b->kind == SP_PROLOG_VARIABLE ? b : a;
            SP_PUSH(bindings->pool, bindings->trail, variable);
            variable->binding = variable == a ? b : a;
            return true;
        }
        if (a->key != b->key || a->arity != b->arity) return false;
        if (!a->arity) return true;
        sp_prolog_step(bindings, depth);
        for (uint32_t i = 0; i + 1 < a->arity; i++)
            if (!sp_unify(bindings, a->arguments[i], b->arguments[i], depth + 1)) return false;
    }
}

void sp_undo(sp_bindings *bindings, uint32_t trail_size) {
    while (bindings->trail.count > trail_size)
        bindings->trail.at[--bindings->trail.count]->binding = NULL;
}

int sp_compare_terms(sp_bindings *bindings, sp_prolog *a, sp_prolog *b, uint32_t depth) {
    for (;; a = a->arguments[a->arity - 1], b = b->arguments[b->arity - 1]) {
        a = sp_resolve(a), b = sp_resolve(b);
        sp_prolog_step(bindings, depth);
        if (a->kind != b->kind) return a->kind - b->kind;
        if (a->kind == SP_PROLOG_VARIABLE)
            return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
        if (a->kind == SP_PROLOG_NUMBER) return (a->number > b->number) - (a->number < b->number);
        if (a->arity != b->arity) return a->arity < b->arity ? -1 : 1;
        int order = a->key == b->key
                        ? 0
                        : memcmp(a->name.at, b->name.at, SP_MIN(a->name.size, b->name.size));
        if (!order && a->key != b->key) order = a->name.size < b->name.size ? -1 : 1;
        for (uint32_t i = 0; !order && i + 1 < a->arity; i++)
            order = sp_compare_terms(bindings, a->arguments[i], b->arguments[i], depth + 1);
        if (order || !a->arity) return order;
    }
}

sp_prolog *sp_copy_term(sp_bindings *bindings, sp_arena *arena, sp_prolog *term, sp_prolog **fresh,
                        uint32_t depth) {
    sp_prolog *copy, **link = &copy;
    for (;; term = term->arguments[term->arity - 1]) {
        term = sp_resolve(term);
        if (term->kind == SP_PROLOG_VARIABLE) {
            if (fresh && !fresh[term->arity]) fresh[term->arity] = sp_new_variable(arena, 0);
            *link = fresh ? fresh[term->arity] : sp_new_variable(arena, 0);
            return copy;
        }
        if (term->is_ground && fresh) {
            *link = term;
            return copy;
        }
        sp_prolog_step(bindings, depth);
        sp_prolog *node = *link = new_term(arena, term, term->arity);
        if (!term->arity) return copy;
        for (uint32_t i = 0; i + 1 < term->arity; i++)
            node->arguments[i] =
                sp_copy_term(bindings, arena, term->arguments[i], fresh, depth + 1);
        link = &node->arguments[term->arity - 1];
    }
}
