#include "floating/macros.h"

typedef struct {
    sp_step steps[SP_MAX_STEPS];
    uint32_t count;
} program;

static uint32_t intern(sp_pool *pool, sp_programs *programs, const program *p) {
    SP_RESERVE(pool, programs->steps, (size_t)programs->steps.count + p->count);
    SP_RESERVE(pool, programs->ends, (size_t)programs->ends.count + 1);
    uint64_t hash = sp_hash_bytes((const char *)p->steps, p->count * sizeof *p->steps);
    uint32_t id = sp_map_intern(pool, &programs->ids, hash, programs->ends.count);
    if (id == programs->ends.count) {
        memcpy(programs->steps.at + programs->steps.count, p->steps, p->count * sizeof *p->steps);
        programs->ends.at[programs->ends.count++] = programs->steps.count += p->count;
    }
    return id;
}

static uint32_t arity_of(const sp_grammar *base, sp_step step) {
    return step.kind == SP_APPLY ? base->rules.at[step.what].arity : 0;
}

/* Section 3.1: leaves become slots, and equal leaves one slot. Gives the register of `d`. */
static uint32_t extract(program *p, const sp_derivation **held, const sp_grammar *base,
                        uint64_t shared, const sp_derivation *d) {
    const sp_rule *rule = &base->rules.at[d->rule];
    uint32_t arity = shared >> rule->category & 1 ? 0 : rule->arity;
    sp_step step = arity ? (sp_step){SP_APPLY, d->rule} : (sp_step){SP_BIND_LEAF, rule->category};
    for (uint32_t i = 0; !arity && i < p->count; i++)
        if (held[i] == d) return i;
    for (uint32_t i = 0; i < arity; i++)
        step.input[i] = (uint8_t)extract(p, held, base, shared, d->child[i]);
    if (p->count == SP_MAX_STEPS) return SP_NONE;
    held[p->count] = d;
    p->steps[p->count] = step;
    return p->count++;
}

typedef struct {
    sp_pool *pool;
    sp_macro_grammar *macros;
    const sp_grammar *base;
    const program *macro;
    uint32_t below[SP_MAX_STEPS]; /* each step and all that it reads, directly or not */
} decomposer;

/* Section 3.3: a sub-macro meets the rest of the macro only through its root. */
static bool is_sub_macro(const decomposer *d, uint32_t root) {
    uint32_t inside = d->below[root] & ~(1u << root);
    for (uint32_t at = 0; at < d->macro->count; at++)
        for (uint32_t i = 0;
             !(d->below[root] >> at & 1) && i < arity_of(d->base, d->macro->steps[at]); i++)
            if (inside >> d->macro->steps[at].input[i] & 1) return false;
    return inside;
}

static uint32_t rule_for(decomposer *d, uint32_t root);

static uint8_t copy_step(decomposer *d, program *rule, uint8_t *copies, uint32_t at, bool is_root) {
    sp_step step = d->macro->steps[at];
    if (copies[at]) return copies[at] - 1;
    if (!is_root && d->macros->decompose && is_sub_macro(d, at))
        step = (sp_step){SP_BIND_SUB_MACRO, rule_for(d, at)};
    for (uint32_t i = 0; i < arity_of(d->base, step); i++)
        step.input[i] = copy_step(d, rule, copies, step.input[i], false);
    rule->steps[rule->count] = step;
    copies[at] = (uint8_t)++rule->count;
    return copies[at] - 1;
}

static uint32_t rule_for(decomposer *d, uint32_t root) {
    program rule = {0};
    uint8_t copies[SP_MAX_STEPS] = {0};
    copy_step(d, &rule, copies, root, true);
    return intern(d->pool, &d->macros->rules, &rule);
}

static uint32_t add_program(sp_pool *pool, sp_macro_grammar *macros, const sp_grammar *base,
                            const program *macro) {
    decomposer d = {pool, macros, base, macro};
    for (uint32_t at = 0; at < macro->count; at++) {
        d.below[at] = 1u << at;
        for (uint32_t i = 0; i < arity_of(base, macro->steps[at]); i++)
            d.below[at] |= d.below[macro->steps[at].input[i]];
    }
    uint32_t root_rule = rule_for(&d, macro->count - 1);
    SP_RESERVE(pool, macros->root_rules, (size_t)macros->root_rules.count + 1);
    uint32_t id = intern(pool, &macros->macros, macro);
    if (id == macros->root_rules.count)
        macros->root_rules.at[macros->root_rules.count++] = root_rule;
    return id;
}

uint32_t sp_add_macro(sp_pool *pool, sp_macro_grammar *macros, const sp_grammar *base,
                      const sp_derivation *root) {
    program macro = {0};
    const sp_derivation *held[SP_MAX_STEPS];
    return extract(&macro, held, base, macros->shared, root) == SP_NONE
               ? SP_NONE
               : add_program(pool, macros, base, &macro);
}

/* Whether the steps make one tree of base rules, with a Root on top and only leaves shared. */
static bool is_sound(const program *macro, const sp_grammar *base) {
    uint8_t categories[SP_MAX_STEPS];
    uint32_t read = 0;
    for (uint32_t at = 0; at < macro->count; at++) {
        sp_step step = macro->steps[at];
        bool applies = step.kind == SP_APPLY && step.what < base->rules.count &&
                       base->rules.at[step.what].arity;
        if (!applies && (step.kind != SP_BIND_LEAF || step.what >= base->categories.count ||
                         step.what == SP_ROOT))
            return false;
        categories[at] = applies ? base->rules.at[step.what].category : (uint8_t)step.what;
        for (uint32_t i = 0; i < SP_MAX_SLOTS; i++) {
            uint32_t input = step.input[i];
            if (i >= arity_of(base, step)) {
                if (input) return false;
                continue;
            }
            if (input >= at || categories[input] != base->rules.at[step.what].child[i])
                return false;
            if (read >> input & 1 && macro->steps[input].kind == SP_APPLY) return false;
            read |= 1u << input;
        }
    }
    return macro->count && categories[macro->count - 1] == SP_ROOT &&
           read == (1u << (macro->count - 1)) - 1;
}

uint32_t sp_copy_macro(sp_pool *pool, sp_macro_grammar *macros, const sp_grammar *base,
                       const sp_macro_grammar *other, uint32_t id) {
    program macro;
    const sp_step *steps = sp_steps_of(&other->macros, id, &macro.count);
    memcpy(macro.steps, steps, macro.count * sizeof *steps);
    return add_program(pool, macros, base, &macro);
}

void sp_macros_transfer(sp_archive *archive, sp_macro_grammar *macros, const sp_grammar *base) {
    sp_programs saved = macros->macros;
    SP_TRANSFER(archive, "macro steps", saved.steps);
    SP_TRANSFER(archive, "macro ends", saved.ends);
    if (archive->out) return;
    sp_archive_check_ends(archive, saved.ends, saved.ends.count, saved.steps.count, "macros");
    for (uint32_t id = 0; id < saved.ends.count; id++) {
        program macro;
        const sp_step *steps = sp_steps_of(&saved, id, &macro.count);
        sp_archive_require(archive, macro.count <= SP_MAX_STEPS, "a macro is too long");
        memcpy(macro.steps, steps, macro.count * sizeof *steps);
        sp_archive_require(archive,
                           is_sound(&macro, base) &&
                               add_program(archive->pool, macros, base, &macro) == id,
                           "a macro does not fit the grammar");
    }
}
