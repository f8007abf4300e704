#include "logic/terms.h"

enum { MAX_PARTS = 64, MAX_REDUCTIONS = 100000 };
static const char ROLES[] = "c&|Eg#";

static _Noreturn void too_large(sp_term_store *store) {
    sp_fail(
        store->arena->pool->error, SP_LIMIT,
        "the term is too large: the limits are %d nodes, %d levels, %d variables and %d arguments",
        SP_MAX_TERM_SIZE, SP_MAX_TERM_DEPTH, SP_MAX_TERM_BINDERS, MAX_PARTS - 1);
}

void sp_store_reset(sp_term_store *store, sp_arena *arena) {
    store->arena = arena;
    store->terms.count = store->depth = 0;
    sp_map_clear(&store->places);
}

static const sp_lambda *intern(sp_term_store *store, sp_lambda *node,
                               const sp_lambda *const *parts) {
    uint32_t count = sp_part_count(node), size = 1;
    bool is_unordered = node->kind == SP_APPLICATION && (parts[0]->role == SP_CONJUNCTION_SYMBOL ||
                                                         parts[0]->role == SP_DISJUNCTION);
    uint64_t hash = sp_mix(node->text.size ? sp_hash(node->text) : node->count, node->kind);
    for (uint32_t i = 0; i < count; i++) {
        hash = is_unordered ? hash + sp_mix(parts[i]->hash, 1) : sp_mix(hash, parts[i]->hash);
        node->free |= parts[i]->free >> (node->kind == SP_ABSTRACTION);
        node->constants += parts[i]->constants;
        size += parts[i]->size;
    }
    if (size > SP_MAX_TERM_SIZE) too_large(store);
    node->hash = hash;
    node->size = (uint16_t)size;
    uint32_t place = sp_map_get(&store->places, hash);
    if (place != SP_NONE) return store->terms.at[place];
    sp_lambda *term = sp_take(store->arena, sizeof *node + count * sizeof *parts);
    *term = *node;
    for (uint32_t i = 0; i < count; i++) term->parts[i] = parts[i];
    SP_PUSH(store->arena->pool, store->terms, term);
    sp_map_intern(store->arena->pool, &store->places, hash, store->terms.count - 1);
    return term;
}

const sp_lambda *sp_constant(sp_term_store *store, sp_symbol_role role, sp_string name) {
    return intern(store,
                  &(sp_lambda){.kind = SP_CONSTANT,
                               .role = (uint8_t)role,
                               .constants = role == SP_PLAIN || role == SP_PLACEHOLDER,
                               .text = name},
                  NULL);
}

const sp_lambda *sp_variable(sp_term_store *store, uint32_t index) {
    if (index >= 64) too_large(store);
    return intern(
        store,
        &(sp_lambda){.free = SP_BIT(index), .kind = SP_BOUND_VARIABLE, .count = (uint16_t)index},
        NULL);
}

const sp_lambda *sp_abstract(sp_term_store *store, sp_string type, const sp_lambda *body) {
    return intern(store, &(sp_lambda){.kind = SP_ABSTRACTION, .count = 1, .text = type}, &body);
}

/* What to do to the leaves of a term. */
typedef struct {
    const uint8_t *indices;      /* rename the free variables so; or */
    const sp_lambda *argument;   /* put this for variable 0, and lower the others; or */
    const sp_lambda *old, *with; /* replace a constant; or */
    uint32_t lift;               /* raise the free variables by this */
} rewrite;

static const sp_lambda *rewritten(sp_term_store *store, const sp_lambda *term, const rewrite *how,
                                  uint32_t binders) {
    if (how->old ? term->kind == SP_BOUND_VARIABLE : binders >= 64 || !(term->free >> binders))
        return term;
    if (term->kind == SP_CONSTANT) return term->hash == how->old->hash ? how->with : term;
    if (term->kind == SP_BOUND_VARIABLE) {
        if (how->indices) return sp_variable(store, how->indices[term->count - binders] + binders);
        if (!how->argument) return sp_variable(store, term->count + how->lift);
        return term->count > binders
                   ? sp_variable(store, term->count - 1u)
                   : rewritten(store, how->argument, &(rewrite){.lift = binders}, 0);
    }
    /* An ill-typed term may reduce for ever. */
    if (!store->depth) store->reductions = 0;
    if (++store->depth > 3 * SP_MAX_TERM_DEPTH || ++store->reductions > MAX_REDUCTIONS)
        too_large(store);
    const sp_lambda *parts[MAX_PARTS];
    for (uint32_t i = 0; i < term->count; i++)
        parts[i] = rewritten(store, term->parts[i], how, binders + (term->kind == SP_ABSTRACTION));
    term = term->kind == SP_ABSTRACTION ? sp_abstract(store, term->text, parts[0])
                                        : sp_application(store, parts, term->count);
    store->depth--;
    return term;
}

static void add_part(sp_term_store *store, const sp_lambda **parts, uint32_t *count,
                     const sp_lambda *part, bool skips_repeats) {
    for (uint32_t i = 1; skips_repeats && i < *count; i++)
        if (parts[i]->hash == part->hash) return;
    if (*count == MAX_PARTS) too_large(store);
    parts[(*count)++] = part;
}

const sp_lambda *sp_application(sp_term_store *store, const sp_lambda *const *given,
                                uint32_t given_count) {
    const sp_lambda *head = given[0], *parts[MAX_PARTS];
    uint32_t next = 1, count = 0;
    for (; head->kind == SP_ABSTRACTION && next < given_count; next++)
        head = rewritten(store, head->parts[0], &(rewrite){.argument = given[next]}, 0);
    if (next == given_count) return head;
    for (uint32_t i = 0; i < SP_MAX(sp_part_count(head), 1); i++)
        add_part(store, parts, &count, sp_part_count(head) ? head->parts[i] : head, false);
    bool is_connective = head->role == SP_CONJUNCTION_SYMBOL || head->role == SP_DISJUNCTION;
    for (; next < given_count; next++) {
        const sp_lambda *part = given[next];
        if (!is_connective || !sp_is_applied(part, head->role))
            add_part(store, parts, &count, part, is_connective);
        else
            for (uint32_t i = 1; i < part->count; i++)
                add_part(store, parts, &count, part->parts[i], true);
    }
    return is_connective && count == 2
               ? parts[1]
               : intern(store, &(sp_lambda){.kind = SP_APPLICATION, .count = (uint16_t)count},
                        parts);
}

const sp_lambda *sp_apply(sp_term_store *store, const sp_lambda *function,
                          const sp_lambda *argument) {
    return sp_application(store, (const sp_lambda *[]){function, argument}, 2);
}

const sp_lambda *sp_conjoin(sp_term_store *store, const sp_lambda *conjunction, const sp_lambda *a,
                            const sp_lambda *b) {
    if (a->kind != SP_ABSTRACTION || b->kind != SP_ABSTRACTION) return NULL;
    return sp_abstract(
        store, a->text,
        sp_application(store, (const sp_lambda *[]){conjunction, a->parts[0], b->parts[0]}, 3));
}

const sp_lambda *sp_rename(sp_term_store *store, const sp_lambda *term, const uint8_t *indices) {
    return rewritten(store, term, &(rewrite){.indices = indices}, 0);
}

const sp_lambda *sp_replace_constant(sp_term_store *store, const sp_lambda *term,
                                     const sp_lambda *old, const sp_lambda *replacement) {
    return rewritten(store, term, &(rewrite){.old = old, .with = replacement}, 0);
}

static const sp_lambda *read_node(sp_term_store *store, sp_string *wire, uint32_t depth,
                                  uint32_t binders) {
    sp_string node = sp_split(wire, '\x1f'), text = sp_slice(node, !!node.size, node.size);
    char letter = sp_peek(node, 0);
    double number = sp_to_number(text);
    if (depth > SP_MAX_TERM_DEPTH || binders > SP_MAX_TERM_BINDERS ||
        (letter == 'A' && number > MAX_PARTS))
        too_large(store);
    if (letter && text.size && strchr(ROLES, letter))
        return sp_constant(store, (sp_symbol_role)(strchr(ROLES, letter) - ROLES), text);
    if (letter == 'L')
        return sp_abstract(store, text, read_node(store, wire, depth + 1, binders + 1));
    if (letter == 'V' && number >= 0 && number < binders)
        return sp_variable(store, (uint32_t)number);
    if (letter != 'A' || !(number >= 2))
        sp_fail(store->arena->pool->error, SP_INVALID, "a term is malformed");
    const sp_lambda *parts[MAX_PARTS];
    for (uint32_t i = 0; i < (uint32_t)number; i++)
        parts[i] = read_node(store, wire, depth + 1, binders);
    return sp_application(store, parts, (uint32_t)number);
}

const sp_lambda *sp_read_wire(sp_term_store *store, sp_string wire) {
    return read_node(store, &wire, 0, 0);
}

void sp_write_wire(sp_pool *pool, sp_bytes *out, const sp_lambda *term) {
    if (term->kind == SP_BOUND_VARIABLE || term->kind == SP_APPLICATION)
        sp_appendf(pool, out, "%c%u", term->kind == SP_APPLICATION ? 'A' : 'V', term->count);
    else SP_PUSH(pool, *out, term->kind == SP_ABSTRACTION ? 'L' : ROLES[term->role]);
    sp_append(pool, out, term->text);
    for (uint32_t i = 0; i < sp_part_count(term); i++) {
        SP_PUSH(pool, *out, '\x1f');
        sp_write_wire(pool, out, term->parts[i]);
    }
}
