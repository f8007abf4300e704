#include <math.h>

#include "logic/form.h"
#include "text/dates.h"

const sp_operator_syntax SP_SYNTAX[SP_OPERATOR_COUNT] = {
    [SP_NUMBER_OF] = {"@p.num", 0},  [SP_SECOND_NUMBER_OF] = {"@p.num2", 0},
    [SP_DATE_OF] = {"@p.date", 0},   [SP_YEAR_OF] = {"@p.year", 0},
    [SP_MONTH_OF] = {"@p.month", 0}, [SP_TRUTH_OF] = {"@p.truth", 0},
    [SP_PART_OF] = {"@p.part", 0},   [SP_INDEX] = {"@index", 0},
    [SP_NEXT] = {"@next", 0},        [SP_LESS] = {"<", 0},
    [SP_GREATER] = {">", 0},         [SP_AT_MOST] = {"<=", 0},
    [SP_AT_LEAST] = {">=", 0},       [SP_DIFFERENT] = {"!=", 0},
    [SP_REVERSE] = {"reverse", 1},   [SP_LAMBDA] = {"lambda", 1},
    [SP_AND] = {"and", 2},           [SP_OR] = {"or", 2},
    [SP_MARK] = {"mark", 1},         [SP_IF_ANY] = {":", 1},
    [SP_TYPE] = {"@type", 1},        [SP_COUNT] = {"count", 1},
    [SP_MINIMUM] = {"min", 1},       [SP_MAXIMUM] = {"max", 1},
    [SP_SUM] = {"sum", 1},           [SP_AVERAGE] = {"avg", 1},
    [SP_MEDIAN] = {"median", 1},     [SP_EXISTS] = {"exists", 1},
    [SP_SUBTRACT] = {"-", 2},        [SP_ADD] = {"+", 2},
    [SP_MULTIPLY] = {"*", 2},        [SP_DIVIDE] = {"/", 2},
    [SP_ARGMAX] = {"argmax", 2},     [SP_ARGMIN] = {"argmin", 2},
};

typedef struct {
    sp_arena *arena;
    sp_string text;
    size_t at;
    uint32_t slots, depth, binder_count;
    sp_string binders[SP_MAX_BINDERS];
} reader;

static _Noreturn void reject(const reader *r, const char *problem, sp_string word) {
    sp_fail(r->arena->pool->error, SP_INVALID, "%s%.*s at character %zu of the logical form",
            problem, SP_SHOW(word), r->at - word.size + 1);
}

static char next_mark(reader *r) {
    while (r->at < r->text.size && (uint8_t)r->text.at[r->at] <= ' ') r->at++;
    return sp_peek(r->text, r->at);
}

static sp_string read_word(reader *r) {
    next_mark(r);
    size_t start = r->at;
    while ((uint8_t)sp_peek(r->text, r->at) > ' ' && !strchr("()\"", r->text.at[r->at])) r->at++;
    if (r->at == start) reject(r, "expected a word", SP_STRING(""));
    return sp_slice(r->text, start, r->at);
}

static sp_string read_quoted(reader *r) {
    size_t end = ++r->at, size = 0;
    while (end < r->text.size && r->text.at[end] != '"') end += 1 + (r->text.at[end] == '\\');
    if (end >= r->text.size) reject(r, "a quote is never closed", SP_STRING(""));
    char *name = SP_TAKE(r->arena, char, end - r->at);
    while (r->at < end) {
        char c = r->text.at[r->at++];
        if (c == '\\') c = r->text.at[r->at++], c = c == 'n' ? '\n' : c;
        name[size++] = c;
    }
    r->at++;
    return (sp_string){name, size};
}

static sp_form *make(reader *r, sp_operator op, const sp_form *first, const sp_form *second) {
    sp_form *form = SP_TAKE(r->arena, sp_form, 1);
    *form = (sp_form){.op = (uint8_t)op, .child = {first, second}, .set.kind = SP_UNLISTED};
    form->free = sp_free_variables(form);
    return form;
}

static sp_form *literal(reader *r, sp_operator op, double value) {
    sp_form *form = make(r, op, NULL, NULL);
    double *item = SP_TAKE(r->arena, double, 1);
    *item = value;
    form->set = (sp_set){op == SP_DATE ? SP_DATES : SP_NUMBERS, true, 0, 1, .numbers = item};
    return form;
}

static sp_form *read_name(reader *r, sp_operator op, sp_string slug) {
    sp_form *form = make(r, op, NULL, NULL);
    bool quoted = !slug.size && sp_peek(r->text, r->at) == '"';
    sp_string name = quoted ? read_quoted(r) : slug;
    form->naming = quoted ? SP_QUOTED : SP_SLUG;
    form->set.name = name.at;
    form->set.count = (uint32_t)name.size;
    return form;
}

static sp_operator operator_named(sp_string word) {
    unsigned op = 0;
    while (op < SP_OPERATOR_COUNT && !(SP_SYNTAX[op].name && sp_is(word, SP_SYNTAX[op].name))) op++;
    return op;
}

static const sp_form *read_atom(reader *r, sp_string word) {
    sp_operator op = operator_named(word);
    if (op < SP_OPERATOR_COUNT && !SP_SYNTAX[op].arity) return make(r, op, NULL, NULL);
    if (!isnan(sp_to_number(word))) return literal(r, SP_NUMBER, sp_to_number(word));
    if (word.at[0] == '$' && word.size == 2 && (uint32_t)(word.at[1] - '1') < r->slots) {
        sp_form *slot = make(r, SP_SLOT, NULL, NULL);
        slot->id = (uint32_t)(word.at[1] - '1');
        return slot;
    }
    for (op = SP_NUMBER_OF; op <= SP_NEXT && sp_starts_with(word, "@!"); op++)
        if (sp_is(sp_slice(word, 2, word.size), SP_SYNTAX[op].name + 1))
            return make(r, SP_REVERSE, make(r, op, NULL, NULL), NULL);
    bool reversed = word.at[0] == '!';
    sp_string name = sp_slice(word, reversed, word.size);
    if (sp_starts_with(word, "q.")) return read_name(r, SP_CELL, sp_slice(word, 2, word.size));
    for (op = reversed ? SP_EDGE : SP_CELL; op <= SP_COLUMN; op++)
        if (sp_name_prefix(op) && sp_starts_with(name, sp_name_prefix(op))) {
            const sp_form *named = read_name(r, op, sp_slice(name, 2, name.size));
            return reversed ? make(r, SP_REVERSE, named, NULL) : named;
        }
    reject(r, "unknown word ", word);
}

static const sp_form *read_form(reader *r);

static int read_date_field(reader *r, int most) {
    sp_string word = read_word(r);
    double field = sp_to_number(word);
    if (!(field >= -1 && field <= most)) reject(r, "a date cannot have the field ", word);
    return SP_MAX((int)field, 0);
}

static const sp_form *read_variable(reader *r) {
    sp_string name = read_word(r);
    for (uint32_t id = 0; id < r->binder_count; id++)
        if (sp_equal(r->binders[r->binder_count - 1 - id], name)) {
            sp_form *variable = make(r, SP_VARIABLE, NULL, NULL);
            variable->id = id;
            variable->free = sp_free_variables(variable);
            return variable;
        }
    reject(r, "unbound variable ", name);
}

static bool is_one(const sp_form *form) { return form->op == SP_NUMBER && *form->set.numbers == 1; }

static const sp_form *read_operation(reader *r, sp_operator op) {
    const sp_form *ranks = NULL;
    bool binds = op == SP_LAMBDA || op == SP_MARK;
    if (binds && r->binder_count == SP_MAX_BINDERS)
        sp_fail(r->arena->pool->error, SP_LIMIT, "the logical form nests more than %d variables",
                SP_MAX_BINDERS);
    if (binds) r->binders[r->binder_count++] = read_word(r);
    if (sp_is_superlative(op)) {
        const sp_form *first = read_form(r), *count = read_form(r);
        if (!is_one(first) || !is_one(count)) ranks = make(r, SP_RANKS, first, count);
    }
    const sp_form *first = read_form(r);
    sp_form *form = make(r, op, first, SP_SYNTAX[op].arity == 2 ? read_form(r) : NULL);
    form->child[2] = ranks;
    form->free = sp_free_variables(form);
    r->binder_count -= binds;
    return form;
}

static const sp_form *read_list(reader *r) {
    sp_string word = next_mark(r) == '(' ? SP_STRING("") : read_word(r);
    sp_operator op = operator_named(word);
    if (op == SP_TYPE && next_mark(r) == '@') {
        if (!sp_is(word = read_word(r), "@row")) reject(r, "unknown type ", word);
        return make(r, SP_ALL_ROWS, NULL, NULL);
    }
    if (op < SP_OPERATOR_COUNT && SP_SYNTAX[op].arity) return read_operation(r, op);
    if (sp_is(word, "var")) return read_variable(r);
    if (sp_is(word, "date")) {
        int year = read_date_field(r, 9999), month = read_date_field(r, 12);
        return literal(r, SP_DATE, sp_make_date(year, month, read_date_field(r, 31)));
    }
    const sp_form *relation = word.size ? read_atom(r, word) : read_form(r);
    bool reversed = relation->op == SP_REVERSE;
    return make(r, reversed ? SP_REVERSE_JOIN : SP_JOIN, reversed ? relation->child[0] : relation,
                read_form(r));
}

static const sp_form *read_form(reader *r) {
    if (next_mark(r) != '(') return read_atom(r, read_word(r));
    if (++r->depth > SP_MAX_NESTING)
        sp_fail(r->arena->pool->error, SP_LIMIT, "the logical form is nested more than %d deep",
                SP_MAX_NESTING);
    r->at++;
    const sp_form *form = read_list(r);
    if (next_mark(r) != ')') reject(r, "expected )", SP_STRING(""));
    r->at++;
    r->depth--;
    return form;
}

const sp_form *sp_read_form(sp_arena *arena, sp_string text, uint32_t slots) {
    reader r = {.arena = arena, .text = text, .slots = slots};
    const sp_form *form = read_form(&r);
    if (next_mark(&r) || r.at < text.size) reject(&r, "unexpected text", SP_STRING(""));
    return form;
}
