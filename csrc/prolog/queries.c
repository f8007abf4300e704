#include "prolog/queries.h"

#include <math.h>

typedef struct {
    sp_pool *pool;
    sp_bytes *out;
    const sp_facts *facts;
    uint32_t scope[SP_MAX_TERM_SIZE], binders, variables;
} translator;

#define PUT(t, ...) sp_appendf((t)->pool, (t)->out, __VA_ARGS__)

static sp_string name_of(const sp_lambda *term, sp_string *type) {
    const sp_lambda *head = term->kind == SP_APPLICATION ? term->parts[0] : term;
    *type = head->kind == SP_CONSTANT ? sp_shown_name(head) : SP_STRING("");
    return sp_split(type, ':');
}

static int place_among(const char *names, const sp_lambda *term) {
    sp_string type;
    return term->kind == SP_APPLICATION ? sp_word_index(names, name_of(term, &type)) : -1;
}

static void put_atom(translator *t, sp_string name, bool spaced) {
    SP_PUSH(t->pool, *t->out, '\'');
    for (size_t i = 0; i < name.size; i++) {
        if (name.at[i] == '\'' || name.at[i] == '\\') SP_PUSH(t->pool, *t->out, '\\');
        SP_PUSH(t->pool, *t->out, spaced && name.at[i] == '_' ? ' ' : name.at[i]);
    }
    SP_PUSH(t->pool, *t->out, '\'');
}

static void put_constant(translator *t, const sp_lambda *term, uint32_t variable) {
    sp_string type, name = name_of(term, &type);
    if (!isnan(sp_to_number(name))) {
        PUT(t, "V%u= %.*s,", variable, SP_SHOW(name));
    } else if (sp_find_chain(t->facts, sp_functor_key(SP_STRING("constant"), 3))) {
        PUT(t, "constant(");
        put_atom(t, name, true);
        PUT(t, ",");
        put_atom(t, type, false);
        PUT(t, ",V%u),", variable);
    } else {
        PUT(t, "V%u=", variable);
        put_atom(t, name, sp_map_get(&t->facts->atoms, sp_functor_key(name, 0)) == SP_NONE);
        PUT(t, ",");
    }
}

/* Each of these writes goals, with a comma after each. */
static void put_goal(translator *t, const sp_lambda *term);
static uint32_t put_value(translator *t, const sp_lambda *term);

static void put_call(translator *t, const sp_lambda *head, const uint32_t *arguments,
                     uint32_t count) {
    sp_string type;
    put_atom(t, name_of(head, &type), false);
    for (uint32_t i = 0; i < count; i++) PUT(t, "%cV%u", i ? ',' : '(', arguments[i]);
    PUT(t, count ? ")," : ",");
}

/* Applies a function to a variable. Gives the variable of its value, if `has_value`. */
static uint32_t put_applied(translator *t, const sp_lambda *function, uint32_t variable,
                            bool has_value) {
    uint32_t value = 0;
    if (function->kind != SP_ABSTRACTION) {
        put_call(t, function, (uint32_t[]){variable, value = t->variables++}, 1u + has_value);
        return value;
    }
    t->scope[t->binders++] = variable;
    if (has_value) value = put_value(t, function->parts[0]);
    else put_goal(t, function->parts[0]);
    t->binders--;
    return value;
}

static uint32_t put_predication(translator *t, const sp_lambda *term, bool has_value) {
    uint32_t arguments[65], count = 0;
    for (uint32_t i = 1; i < sp_part_count(term); i++)
        arguments[count++] = put_value(t, term->parts[i]);
    arguments[count] = t->variables++;
    int comparison = count == 2 && !has_value ? place_among(" < > <= >= = equals ", term) : -1;
    if (comparison < 0) put_call(t, term, arguments, count + has_value);
    else
        PUT(t, "V%u %s V%u,", arguments[0],
            (const char *[]){"<", ">", "=<", ">=", "=", "="}[comparison], arguments[1]);
    return arguments[count];
}

static uint32_t put_value(translator *t, const sp_lambda *term) {
    enum { THE, COUNT, SUM, ARGMAX, ARGMIN, MAX, MIN };
    if (term->kind == SP_BOUND_VARIABLE) return t->scope[t->binders - 1 - term->count];
    int op = place_among(" the count sum argmax argmin max min ", term);
    if (term->kind == SP_APPLICATION && op < 0) return put_predication(t, term, true);
    uint32_t item = t->variables++, value = t->variables++;
    if (term->kind == SP_CONSTANT) put_constant(t, term, item);
    else if (op <= THE) put_applied(t, op == THE ? term->parts[1] : term, item, false);
    if (op <= THE) return item;
    uint32_t key = t->variables++;
    if (op == COUNT) PUT(t, "'$count'(V%u,(", item);
    else if (op == SUM) PUT(t, "'$sum'(V%u,V%u,(", item, key);
    else PUT(t, "'$best'(%s,V%u,V%u,(", op == ARGMAX || op == MAX ? "max" : "min", item, key);
    put_applied(t, term->parts[1], item, false);
    uint32_t measure = term->count > 2 ? put_applied(t, term->parts[2], item, true) : item;
    PUT(t, "V%u=V%u),V%u),", key, measure, value);
    return value;
}

/* Goals with a fixed argument go first, to narrow the rest; tests go last, when all is bound. */
static int turn_of(const sp_lambda *conjunct) {
    if (place_among(" not < > <= >= forall ", conjunct) >= 0) return 2;
    for (uint32_t i = 1; i < sp_part_count(conjunct); i++)
        if (!conjunct->parts[i]->free) return 0;
    return 1;
}

static void put_goal(translator *t, const sp_lambda *term) {
    enum { AND, OR, NOT, EXISTS, FORALL };
    int op = place_among(" and or not exists forall ", term);
    for (int turn = 0; op == AND && turn < 3; turn++)
        for (uint32_t i = 1; i < term->count; i++)
            if (turn_of(term->parts[i]) == turn) put_goal(t, term->parts[i]);
    for (uint32_t i = 1; (op == OR || op == NOT) && i < term->count; i++) {
        PUT(t, i > 1 ? ";" : op == OR ? "(" : "\\+ (");
        put_goal(t, term->parts[i]);
        PUT(t, i + 1 < term->count ? "true" : "true),");
    }
    if (op == EXISTS) put_applied(t, term->parts[1], t->variables++, false);
    if (op == FORALL) PUT(t, "'forall over everything',"); /* no fact base lists everything */
    if (op < 0) put_predication(t, term, false);
}

static bool is_statement(const sp_lambda *term) {
    sp_string type;
    name_of(term, &type);
    while (sp_ends_with(type, ">")) type.size--;
    return sp_ends_with(type, ",t") || place_among(" and or not exists < > <= >= = ", term) >= 0;
}

void sp_term_to_query(sp_pool *pool, sp_bytes *out, const sp_lambda *term, const sp_facts *facts) {
    translator t;
    t.pool = pool, t.out = out, t.facts = facts, t.binders = 0, t.variables = 1;
    if (is_statement(term)) {
        PUT(&t, "answer(V0,(");
        put_goal(&t, term);
        PUT(&t, "true->V0=yes;V0=no))");
        return;
    }
    PUT(&t, "answer(V0,(");
    uint32_t value = put_value(&t, term);
    PUT(&t, "V0=V%u))", value);
}
