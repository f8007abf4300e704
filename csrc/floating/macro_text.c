/* Macros and their rules in readable form. */
#include <stdio.h>

#include "floating/macros.h"

static const sp_form *substitute(sp_arena *arena, const sp_form *template,
                                 const sp_form **registers, sp_step step) {
    if (template->op == SP_SLOT) return registers[step.input[template->id]];
    sp_form *node = SP_TAKE(arena, sp_form, 1);
    *node = *template;
    for (int i = 0; i < 3 && node->child[i]; i++)
        node->child[i] = substitute(arena, node->child[i], registers, step);
    return node;
}

/* The one form that a category's terminal rules can give, if there is just one. */
static const sp_form *only_form(const sp_grammar *base, uint32_t category) {
    const sp_form *form = NULL;
    uint32_t count = 0;
    for (const sp_rule *rule = base->rules.at; rule < base->rules.at + base->rules.count; rule++)
        if (rule->category == category && !rule->arity) form = rule->template, count++;
    return count == 1 ? form : NULL;
}

static sp_string slot_name(const void *names, const sp_form *slot) {
    const char *name = ((const char (*)[96])names)[slot->id];
    return (sp_string){name, strlen(name)};
}

static void print_program(sp_arena *arena, sp_bytes *out, const sp_grammar *base,
                          const sp_programs *programs, uint32_t id) {
    const sp_form *registers[SP_MAX_STEPS];
    sp_form slots[SP_MAX_STEPS];
    char names[SP_MAX_STEPS][96];
    uint32_t count, used = 0;
    const sp_step *steps = sp_steps_of(programs, id, &count);
    for (uint32_t at = 0; at < count; at++) {
        sp_step step = steps[at];
        registers[at] = step.kind == SP_APPLY
                            ? substitute(arena, base->rules.at[step.what].template, registers, step)
                        : step.kind == SP_BIND_LEAF ? only_form(base, step.what)
                                                    : NULL;
        if (registers[at]) continue;
        if (step.kind == SP_BIND_LEAF)
            snprintf(names[used], sizeof *names, "{%.*s#%u}",
                     SP_SHOW(base->categories.at[step.what]), used + 1);
        else snprintf(names[used], sizeof *names, "{M%u#%u}", step.what + 1u, used + 1);
        slots[used] = (sp_form){SP_SLOT, .id = used};
        registers[at] = &slots[used++];
    }
    sp_print_form(arena->pool, out, registers[count - 1], slot_name, names);
}

void sp_print_macro(sp_arena *arena, sp_bytes *out, const sp_grammar *base,
                    const sp_macro_grammar *macros, uint32_t id) {
    print_program(arena, out, base, &macros->macros, id);
}

static void print_rule(sp_arena *arena, sp_bytes *out, const sp_grammar *base,
                       const sp_programs *rules, uint32_t id) {
    uint32_t count;
    const sp_step *steps = sp_steps_of(rules, id, &count);
    for (uint32_t at = 0; at < count; at++)
        if (steps[at].kind == SP_BIND_SUB_MACRO)
            print_rule(arena, out, base, rules, steps[at].what);
    if (base->rules.at[steps[count - 1].what].category == SP_ROOT)
        sp_appendf(arena->pool, out, "Root -> ");
    else sp_appendf(arena->pool, out, "M%u -> ", id + 1);
    print_program(arena, out, base, rules, id);
    sp_appendf(arena->pool, out, "\n");
}

void sp_print_macro_rules(sp_arena *arena, sp_bytes *out, const sp_grammar *base,
                          const sp_macro_grammar *macros, uint32_t id) {
    print_rule(arena, out, base, &macros->rules, macros->root_rules.at[id]);
}
