#include "prolog/solve.h"

#include <math.h>
#include <stdio.h>

enum { MAX_CHOICES = 1000000, MAX_NESTED_QUERIES = 100, MAX_FOUND = 5000000 };

/* What is left to prove. A goal of NULL is a cut. */
typedef struct goals {
    sp_prolog *goal;
    uint32_t cut_to; /* how many choices there were when its clause was entered */
    const struct goals *next;
} goals;

struct sp_choice {
    const goals *goals;
    uint32_t clause; /* the next to try for the first goal; SP_NONE just to go on with the goals */
    bool by_first_argument;
    uint32_t trail_size;
    sp_mark mark;
};

typedef enum {
    AND,
    OR,
    IF,
    NOT,
    CUT,
    CALL,
    TRUE,
    FAIL,
    FALSE,
    UNIFY,
    DIFFER,
    SAME,
    NOT_SAME,
    BEFORE,
    AFTER,
    IS,
    LESS,
    GREATER,
    AT_MOST,
    AT_LEAST,
    EQUAL,
    UNEQUAL,
    FINDALL,
    SORT,
    IS_VARIABLE,
    IS_BOUND,
    IS_NUMBER,
    IS_ATOM,
    CONCATENATE,
    DEFINED
} builtin;

static const struct {
    const char *name;
    uint32_t arity;
} BUILTINS[DEFINED] = {
    {",", 2},
    {";", 2},
    {"->", 2},
    {"\\+", 1},
    {"!", 0},
    {"call", 1},
    {"true", 0},
    {"fail", 0},
    {"false", 0},
    {"=", 2},
    {"\\=", 2},
    {"==", 2},
    {"\\==", 2},
    {"@<", 2},
    {"@>", 2},
    {"is", 2},
    {"<", 2},
    {">", 2},
    {"=<", 2},
    {">=", 2},
    {"=:=", 2},
    {"=\\=", 2},
    {"findall", 3},
    {"sort", 2},
    {"var", 1},
    {"nonvar", 1},
    {"number", 1},
    {"atom", 1},
    {"atomic_list_concat", 3},
};

static bool give_up(sp_solver *s, const char *problem, const sp_prolog *about) {
    sp_string name = about->kind == SP_PROLOG_COMPOUND ? about->name : SP_STRING("_");
    if (!*s->problem)
        snprintf(s->problem, sizeof s->problem, "%s %.*s/%u", problem, SP_SHOW(name),
                 about->kind ? about->arity : 0);
    return false;
}

static double evaluate(sp_solver *s, sp_prolog *term, uint32_t depth) {
    term = sp_resolve(term);
    if (term->kind == SP_PROLOG_NUMBER) return term->number;
    sp_prolog_step(&s->bindings, depth);
    int op = term->kind == SP_PROLOG_COMPOUND && term->arity - 1 < 2
                 ? sp_word_index(" + - * / // mod min max abs ", term->name)
                 : -1;
    if (op < 0) return give_up(s, "arithmetic needs a number, not", term);
    double b = evaluate(s, term->arguments[term->arity - 1], depth + 1),
           a = term->arity == 2 ? evaluate(s, term->arguments[0], depth + 1) : 0;
    double values[] = {a + b,      a - b,      a * b,  a / b, trunc(a / b), a - b * floor(a / b),
                       fmin(a, b), fmax(a, b), fabs(b)};
    return isfinite(values[op]) ? values[op] : give_up(s, "arithmetic has no result for", term);
}

static sp_prolog *list_of(sp_solver *s, sp_prolog **items, uint32_t count) {
    sp_prolog *list = sp_new_compound(&s->heap, SP_STRING("[]"), 0, NULL);
    while (count--)
        list = sp_new_compound(&s->heap, SP_STRING("[|]"), 2, (sp_prolog *[]){items[count], list});
    return list;
}

static void keep(sp_solver *s, sp_prolog *term) {
    if (s->found.count == MAX_FOUND)
        sp_fail(s->bindings.pool->error, SP_LIMIT, "the query has more than %d solutions",
                MAX_FOUND);
    SP_PUSH(s->bindings.pool, s->found, term);
}

/* A merge sort into the standard order, without repeats. Gives the new count. */
static uint32_t sort_terms(sp_solver *s, sp_prolog **items, uint32_t count, sp_prolog **scratch) {
    if (count < 2) return count;
    uint32_t half = count / 2, left = sort_terms(s, items, half, scratch),
             end = half + sort_terms(s, items + half, count - half, scratch);
    uint32_t i = 0, j = half, size = 0;
    while (i < left || j < end) {
        int order = i == left  ? 1
                    : j == end ? -1
                               : sp_compare_terms(&s->bindings, items[i], items[j], 0);
        scratch[size++] = order <= 0 ? items[i] : items[j];
        i += order <= 0, j += order >= 0;
    }
    memcpy(items, scratch, size * sizeof *items);
    return size;
}

static sp_prolog *concatenate(sp_solver *s, sp_prolog **items, uint32_t count,
                              sp_prolog *separator) {
    size_t size = 0;
    for (uint32_t i = 0; i <= count; i++) {
        sp_prolog *item = i < count ? items[i] : separator;
        if (item->kind != SP_PROLOG_COMPOUND || item->arity || item->name.size > 1 << 16)
            return give_up(s, "only atoms are joined, not", item), item;
        size += item->name.size * (i < count ? 1 : count);
    }
    sp_prolog_step(&s->bindings, size > 1 << 20 ? UINT32_MAX : 0);
    char *text = SP_TAKE(&s->heap, char, size), *end = text;
    for (uint32_t i = 0; i + 1 < 2 * count; i++) {
        sp_string part = (i % 2 ? separator : items[i / 2])->name;
        end = (char *)memcpy(end, part.at, part.size) + part.size;
    }
    return sp_new_compound(&s->heap, (sp_string){text, (size_t)(end - text)}, 0, NULL);
}

static bool prove(sp_solver *s, sp_prolog *goal, sp_prolog *wanted, uint32_t nesting);

/* The built-ins that gather terms in `found`. */
static bool gather(sp_solver *s, builtin which, sp_prolog *goal, uint32_t nesting) {
    sp_prolog **arguments = goal->arguments, *list = sp_resolve(arguments[0]);
    uint32_t start = s->found.count;
    if (which == FINDALL) prove(s, arguments[1], arguments[0], nesting + 1);
    for (; which != FINDALL && sp_has_functor(list, "[|]", 2);
         list = sp_resolve(list->arguments[1]))
        keep(s, sp_resolve(list->arguments[0]));
    if (which != FINDALL && !sp_has_functor(list, "[]", 0))
        return give_up(s, "expected a list in", goal);
    uint32_t count = s->found.count - start;
    sp_prolog **items = s->found.at + start;
    s->found.count = start;
    if (which == SORT) count = sort_terms(s, items, count, SP_TAKE(&s->heap, sp_prolog *, count));
    sp_prolog *made = which == CONCATENATE ? concatenate(s, items, count, sp_resolve(arguments[1]))
                                           : list_of(s, items, count);
    return sp_unify(&s->bindings, arguments[goal->arity - 1], made, 0);
}

/* The built-ins that succeed at most once. */
static bool test(sp_solver *s, builtin which, sp_prolog *goal, uint32_t nesting) {
    if (which <= FALSE && which >= TRUE) return which == TRUE;
    sp_prolog *a = sp_resolve(goal->arguments[0]), *b = goal->arguments[goal->arity - 1];
    uint32_t trail_size = s->bindings.trail.count;
    if (which >= LESS && which <= UNEQUAL) {
        double x = evaluate(s, a, 0), y = evaluate(s, b, 0);
        return (bool[]){x<y, x> y, x <= y, x >= y, x == y, x != y}[which - LESS];
    }
    if (which >= SAME && which <= AFTER) {
        int order = sp_compare_terms(&s->bindings, a, b, 0);
        return (bool[]){!order, order, order < 0, order > 0}[which - SAME];
    }
    if (which >= IS_VARIABLE && which <= IS_ATOM)
        return (bool[]){!a->kind, a->kind, a->kind == SP_PROLOG_NUMBER,
                        a->kind == SP_PROLOG_COMPOUND && !a->arity}[which - IS_VARIABLE];
    if (which == NOT) return !prove(s, a, NULL, nesting + 1);
    if (which >= FINDALL) return gather(s, which, goal, nesting);
    bool unifies =
        sp_unify(&s->bindings, a, which == IS ? sp_new_number(&s->heap, evaluate(s, b, 0)) : b, 0);
    if (which == DIFFER) sp_undo(&s->bindings, trail_size);
    return unifies != (which == DIFFER);
}

static const goals *before(sp_solver *s, sp_prolog *goal, uint32_t cut_to, const goals *next) {
    goals *first = SP_TAKE(&s->heap, goals, 1);
    *first = (goals){goal, cut_to, next};
    return first;
}

static void leave_choice(sp_solver *s, const goals *left, uint32_t clause, bool by_first_argument) {
    sp_prolog_step(&s->bindings, s->choices.count == MAX_CHOICES ? UINT32_MAX : 0);
    SP_PUSH(s->bindings.pool, s->choices,
            (sp_choice){left, clause, by_first_argument, s->bindings.trail.count, s->heap.mark});
}

/* The first clause from `id` on whose head has no argument that plainly clashes with the goal's. */
static uint32_t next_candidate(sp_solver *s, sp_prolog *goal, uint32_t id, bool by_first_argument) {
    for (const sp_clause *clause; id != SP_NONE;
         id = by_first_argument ? clause->next_alike : clause->next) {
        clause = &s->facts->clauses.at[id];
        uint32_t i = 0;
        for (uint64_t own, asked;
             i < goal->arity && (!(own = clause->head->arguments[i]->key) ||
                                 !(asked = sp_resolve(goal->arguments[i])->key) || own == asked);)
            i++;
        if (i == goal->arity) break;
        s->bindings.steps++;
    }
    return id;
}

/* Resolves the first goal with a clause, and leaves a choice of the later ones. */
static bool try_clause(sp_solver *s, const goals **left, uint32_t id, bool by_first_argument) {
    if (id == SP_NONE) return false;
    const sp_clause *clause = &s->facts->clauses.at[id];
    sp_prolog *goal = sp_resolve((*left)->goal);
    uint32_t cut_to = s->choices.count;
    uint32_t later = next_candidate(s, goal, by_first_argument ? clause->next_alike : clause->next,
                                    by_first_argument);
    if (later != SP_NONE) leave_choice(s, *left, later, by_first_argument);
    sp_prolog **fresh = SP_TAKE_ZEROED(&s->heap, sp_prolog *, clause->variable_count);
    if (!sp_unify(&s->bindings, goal, sp_copy_term(&s->bindings, &s->heap, clause->head, fresh, 0),
                  0))
        return false;
    *left = clause->body ? before(s, sp_copy_term(&s->bindings, &s->heap, clause->body, fresh, 0),
                                  cut_to, (*left)->next)
                         : (*left)->next;
    return true;
}

static bool call(sp_solver *s, const goals **left, sp_prolog *goal) {
    const sp_chain *chain = sp_find_chain(s->facts, goal->key);
    if (!chain) return give_up(s, "the fact base has no predicate", goal);
    uint64_t first = goal->arity && chain->is_indexed ? sp_resolve(goal->arguments[0])->key : 0;
    if (first) chain = sp_find_chain(s->facts, sp_mix(goal->key, first));
    return chain && try_clause(s, left, next_candidate(s, goal, chain->first, first), first);
}

/* Works on the first goal. False if it fails. */
static bool step(sp_solver *s, const goals **left, uint32_t nesting) {
    goals first = **left;
    sp_prolog *goal = first.goal ? sp_resolve(first.goal) : NULL;
    builtin which = goal ? AND : CUT;
    sp_prolog_step(&s->bindings, 0);
    if (goal && goal->kind != SP_PROLOG_COMPOUND) return give_up(s, "expected a goal, not", goal);
    while (goal && which < DEFINED && s->builtin_keys[which] != goal->key) which++;
    if (which == DEFINED) return call(s, left, goal);
    uint32_t choices = s->choices.count;
    if (goal != first.goal)
        first.cut_to = choices; /* a cut does not reach out of a variable's goal */
    if (which == OR) {
        leave_choice(s, before(s, goal->arguments[1], first.cut_to, first.next), SP_NONE, false);
        goal = sp_resolve(goal->arguments[0]);
        if (goal->key == s->builtin_keys[IF]) which = IF;
    }
    switch (which) {
    case AND:
        *left = before(s, goal->arguments[0], first.cut_to,
                       before(s, goal->arguments[1], first.cut_to, first.next));
        return true;
    case OR: *left = before(s, goal, first.cut_to, first.next); return true;
    case IF:
        *left = before(
            s, goal->arguments[0], s->choices.count,
            before(s, NULL, choices, before(s, goal->arguments[1], first.cut_to, first.next)));
        return true;
    case CALL: *left = before(s, goal->arguments[0], choices, first.next); return true;
    case CUT:
        s->choices.count = SP_MIN(choices, first.cut_to);
        *left = first.next;
        return true;
    default: *left = first.next; return test(s, which, goal, nesting);
    }
}

/* Whether the goal holds. Given `wanted`, keeps a copy of it for every solution. Undoes all
   bindings. */
static bool prove(sp_solver *s, sp_prolog *goal, sp_prolog *wanted, uint32_t nesting) {
    uint32_t floor = s->choices.count, trail_size = s->bindings.trail.count;
    sp_mark mark = s->heap.mark;
    const goals *left = before(s, goal, floor, NULL);
    bool is_proved = false;
    sp_prolog_step(&s->bindings, nesting > MAX_NESTED_QUERIES ? UINT32_MAX : 0);
    for (bool goes_on = true; !*s->problem;) {
        if (goes_on && left) {
            goes_on = step(s, &left, nesting);
            continue;
        }
        is_proved |= goes_on;
        if (goes_on && wanted) keep(s, sp_copy_term(&s->bindings, &s->kept, wanted, NULL, 0));
        if ((goes_on && !wanted) || s->choices.count == floor) break;
        sp_choice choice = s->choices.at[--s->choices.count];
        sp_undo(&s->bindings, choice.trail_size);
        s->heap.mark = choice.mark;
        left = choice.goals;
        goes_on = choice.clause == SP_NONE ||
                  try_clause(s, &left, choice.clause, choice.by_first_argument);
    }
    s->choices.count = floor;
    sp_undo(&s->bindings, trail_size);
    s->heap.mark = mark;
    return is_proved;
}

static void report(sp_pool *pool, sp_solver *s, sp_result *result) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < s->found.count; i++) {
        sp_prolog *value = s->found.at[i];
        while (value->kind == SP_PROLOG_COMPOUND && value->arity) value = value->arguments[0];
        if (value->kind != SP_PROLOG_VARIABLE) s->found.at[count++] = value;
    }
    count = sort_terms(s, s->found.at, count, SP_TAKE(&s->heap, sp_prolog *, count));
    for (uint32_t i = 0; i < count; i++) {
        if (s->found.at[i]->kind == SP_PROLOG_NUMBER)
            sp_result_add_number(pool, result, SP_NUMBER_VALUE, s->found.at[i]->number);
        else sp_result_add_text(pool, result, s->found.at[i]->name);
    }
}

bool sp_solve_query(sp_pool *pool, sp_solver *s, const sp_facts *facts, sp_string answer_variable,
                    sp_result *result) {
    s->facts = facts;
    s->bindings.pool = pool;
    s->bindings.steps = s->bindings.trail.count = s->choices.count = s->found.count = 0;
    *s->problem = 0;
    SP_RESERVE(pool, s->found, 1u);
    sp_arena_reset(&s->heap, pool);
    sp_arena_reset(&s->kept, pool);
    for (builtin which = 0; which < DEFINED; which++)
        s->builtin_keys[which] = sp_functor_key(
            (sp_string){BUILTINS[which].name, strlen(BUILTINS[which].name)}, BUILTINS[which].arity);

    sp_prolog_reader *reader = SP_TAKE(&s->heap, sp_prolog_reader, 1);
    reader->arena = &s->heap, reader->text = sp_view(s->query), reader->at = 0;
    sp_prolog *goal = sp_read_clause(reader),
              *wanted = reader->variable_count ? reader->variables[0] : NULL;
    if (!goal) sp_fail(pool->error, SP_INVALID, "the query is empty");
    for (uint32_t i = 0; i < reader->variable_count; i++)
        if (sp_equal(reader->names[i], answer_variable)) wanted = reader->variables[i];
    if (sp_has_functor(goal, "answer", 2)) wanted = goal->arguments[0], goal = goal->arguments[1];
    bool holds = prove(s, goal, wanted, 0);
    if (*s->problem) return false;
    if (wanted) report(pool, s, result);
    else sp_result_add_number(pool, result, SP_TRUTH_VALUE, holds);
    return result->readings.at[result->readings.count - 1].has_answer = true;
}

static sp_status solve_guarded(sp_pool *pool, sp_solver *s, const sp_facts *facts,
                               sp_string answer_variable, sp_result *result, sp_error *error) {
    SP_GUARD(pool, error);
    sp_solve_query(pool, s, facts, answer_variable, result);
    return SP_OK;
}

void sp_try_query(sp_pool *pool, sp_solver *s, const sp_facts *facts, sp_string answer_variable,
                  sp_result *result) {
    sp_error inner, *outer = pool->error;
    sp_status status = solve_guarded(pool, s, facts, answer_variable, result, &inner);
    pool->error = outer;
    if (status == SP_NO_MEMORY) sp_fail(outer, status, "%s", inner.message);
}
