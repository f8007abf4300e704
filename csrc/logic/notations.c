#include "logic/notations.h"

typedef struct {
    sp_pool *pool;
    sp_bytes *out;
    sp_notation notation;
    uint32_t numbers[SP_MAX_TERM_SIZE], binders, variables; /* each enclosing binder's number */
} printer;

void sp_print_marks(sp_pool *pool, sp_bytes *out, sp_string text, sp_notation notation) {
    bool is_quoted = false;
    for (size_t i = 0; i < text.size; i++) {
        char c = text.at[i];
        is_quoted ^= c == '\'';
        bool is_mark = notation.is_spaced && !is_quoted && c && strchr("(),;", c);
        char last = out->count ? out->at[out->count - 1] : ' ';
        bool follows_mark =
            notation.is_spaced && (!is_quoted || c == '\'') && last && strchr("(),;", last);
        if (c != ' ' && last != ' ' && (is_mark || follows_mark)) SP_PUSH(pool, *out, ' ');
        SP_PUSH(pool, *out, c);
    }
}

static void put(printer *p, const char *text) {
    sp_print_marks(p->pool, p->out, (sp_string){text, strlen(text)}, p->notation);
}

void sp_print_prolog_variable(sp_pool *pool, sp_bytes *out, uint32_t number, sp_notation notation) {
    bool has_own_name = notation.kind == SP_PROLOG_GOAL && notation.answer_variable.size;
    char name[] = {(char)('A' + (number - has_own_name) % 26)};
    sp_string letter = {name, 1};
    sp_print_marks(pool, out, has_own_name && !number ? notation.answer_variable : letter,
                   notation);
    if (number > 25 || (has_own_name && number && sp_equal(letter, notation.answer_variable)))
        sp_appendf(pool, out, "%u", number);
}

static void put_variable(printer *p, uint32_t number) {
    if (p->notation.kind >= SP_PROLOG_QUERY) {
        sp_print_prolog_variable(p->pool, p->out, number, p->notation);
        return;
    }
    put(p, "$");
    sp_appendf(p->pool, p->out, "%u", number);
}

static bool put_leaf(printer *p, const sp_lambda *term) {
    if (term->kind == SP_CONSTANT && p->notation.kind == SP_TYPED_LAMBDA)
        sp_append(p->pool, p->out, sp_shown_name(term));
    else if (term->kind == SP_CONSTANT)
        sp_print_marks(p->pool, p->out, sp_shown_name(term), p->notation);
    else if (term->kind == SP_BOUND_VARIABLE)
        put_variable(p, p->numbers[p->binders - 1 - term->count]);
    return term->kind < SP_ABSTRACTION;
}

static void put_lambda(printer *p, const sp_lambda *term) {
    if (put_leaf(p, term)) return;
    put(p, "(");
    /* In the spaced notation, an operator binds one variable for all of its arguments. */
    bool shares_binder = p->notation.kind == SP_SPACED_LAMBDA && term->kind == SP_APPLICATION;
    for (uint32_t i = 1; i < term->count; i++)
        shares_binder &= term->parts[i]->kind == SP_ABSTRACTION;
    bool binds = shares_binder || term->kind == SP_ABSTRACTION;
    if (term->kind == SP_ABSTRACTION) put(p, "lambda");
    else put_lambda(p, term->parts[0]);
    if (binds) {
        put(p, " ");
        put_variable(p, p->numbers[p->binders++] = p->variables++);
    }
    if (term->kind == SP_ABSTRACTION && term->text.size) {
        put(p, p->notation.kind == SP_TYPED_LAMBDA ? ":" : " ");
        sp_append(p->pool, p->out, term->text);
    }
    for (uint32_t i = term->kind == SP_APPLICATION; i < term->count; i++) {
        put(p, " ");
        put_lambda(p, shares_binder ? term->parts[i]->parts[0] : term->parts[i]);
    }
    p->binders -= binds;
    put(p, ")");
}

/* Prolog's variables need no binders, so abstractions and quantifiers vanish. */
static void put_goal(printer *p, const sp_lambda *term, bool may_be_a_list) {
    if (put_leaf(p, term)) return;
    if (term->kind == SP_ABSTRACTION) {
        p->numbers[p->binders++] = p->variables++;
        put_goal(p, term->parts[0], may_be_a_list);
        p->binders--;
        return;
    }
    if (sp_is_applied(term, SP_QUANTIFIER)) {
        put_goal(p, term->parts[1], may_be_a_list);
        return;
    }
    bool is_and = sp_is_applied(term, SP_CONJUNCTION_SYMBOL),
         is_or = sp_is_applied(term, SP_DISJUNCTION);
    bool is_not =
        term->parts[0]->kind == SP_CONSTANT && sp_is(sp_shown_name(term->parts[0]), "\\+");
    bool is_bracketed = !is_not && !(is_and && may_be_a_list);
    if (!is_and && !is_or) put_goal(p, term->parts[0], false);
    put(p, is_bracketed ? "(" : is_not ? " " : "");
    for (uint32_t i = 1; i < term->count; i++) {
        if (i > 1) put(p, is_or ? ";" : ",");
        put_goal(p, term->parts[i], is_and);
    }
    if (is_bracketed) put(p, ")");
}

void sp_print_term(sp_pool *pool, sp_bytes *out, const sp_lambda *term, sp_notation notation) {
    printer p;
    p.pool = pool, p.out = out, p.notation = notation, p.binders = p.variables = 0;
    if (notation.kind == SP_PROLOG_QUERY) put(&p, "answer(A,");
    if (notation.kind >= SP_PROLOG_QUERY) put_goal(&p, term, notation.kind == SP_PROLOG_GOAL);
    else put_lambda(&p, term);
    if (notation.kind == SP_PROLOG_QUERY) put(&p, ")");
}
