/* The reader of Prolog text: the standard syntax, with the standard operators. */
#include <math.h>

#include "prolog/terms.h"

typedef struct {
    const char *names;
    uint16_t priority;
    uint8_t left, right; /* how far below the priority each argument must be */
} operator_class;

static const operator_class INFIX[] = {
    {" :- ", 1200, 1, 1},
    {" ; ", 1100, 1, 0},
    {" -> ", 1050, 1, 0},
    {" , ", 1000, 1, 0},
    {" = \\= == \\== is < > =< >= =:= =\\= @< @> ", 700, 1, 1},
    {" + - ", 500, 0, 1},
    {" * / // mod ", 400, 0, 1},
    {" ^ ", 200, 1, 0},
};
static const operator_class PREFIX[] = {{" :- ?- ", 1200, 0, 1},
                                        {" dynamic discontiguous ", 1150, 0, 1},
                                        {" \\+ ", 900, 0, 0},
                                        {" - ", 200, 0, 0}};

static const operator_class *class_of(const operator_class *classes, size_t count, sp_string name) {
    for (size_t i = 0; i < count; i++)
        if (sp_find_word(classes[i].names, name)) return &classes[i];
    return NULL;
}

void sp_reject_prolog(const sp_prolog_reader *r, sp_status status, const char *problem) {
    uint32_t line = 1;
    for (size_t i = 0; i < r->at && i + 1 < r->text.size; i++) line += r->text.at[i] == '\n';
    sp_fail(r->arena->pool->error, status, "line %u: %s", line, problem);
}

static bool is_symbol(char c) { return c && strchr("+-*/\\^<>=~:.?@#&$", c); }
static bool is_alphanumeric(char c) {
    return sp_is_letter(c | 32) || sp_is_digit(c) || c == '_' || c & 0x80;
}

static char next_mark(sp_prolog_reader *r) {
    for (; r->at < r->text.size; r->at++) {
        char c = r->text.at[r->at];
        if (c == '%') {
            while (r->at + 1 < r->text.size && r->text.at[r->at + 1] != '\n') r->at++;
        } else if (c == '/' && sp_peek(r->text, r->at + 1) == '*') {
            for (r->at += 3; sp_peek(r->text, r->at - 1) != '*' || sp_peek(r->text, r->at) != '/';
                 r->at++)
                if (r->at >= r->text.size)
                    sp_reject_prolog(r, SP_INVALID, "a comment is never closed");
        } else if ((uint8_t)c > ' ') {
            return c;
        }
    }
    return 0;
}

static bool take(sp_prolog_reader *r, char mark) { return next_mark(r) == mark && ++r->at; }

/* The unquoted name that comes next, without taking it; empty at a full stop. */
static sp_string peek_name(sp_prolog_reader *r) {
    char first = next_mark(r);
    size_t end = r->at + (first && strchr(",;!", first));
    if (is_alphanumeric(first))
        while (is_alphanumeric(sp_peek(r->text, end))) end++;
    else if (is_symbol(first))
        while (is_symbol(sp_peek(r->text, end))) end++;
    sp_string name = sp_slice(r->text, r->at, end);
    return sp_is(name, ".") ? sp_slice(name, 0, 0) : name;
}

static sp_string read_quoted(sp_prolog_reader *r) {
    char quote = r->text.at[r->at];
    size_t end = r->at + 1, size = 0;
    for (char c; (c = sp_peek(r->text, end)) != quote || sp_peek(r->text, end + 1) == quote;
         end += c == '\\' || c == quote ? 2 : 1)
        if (end >= r->text.size || c == '\n')
            sp_reject_prolog(r, SP_INVALID, "a quote is never closed");
    char *name = SP_TAKE(r->arena, char, end - r->at);
    for (r->at++; r->at < end;) {
        char c = r->text.at[r->at++];
        if (c == quote) r->at++;
        else if (c == '\\') c = r->text.at[r->at++], c = c == 'n' ? '\n' : c == 't' ? '\t' : c;
        name[size++] = c;
    }
    r->at++;
    return (sp_string){name, size};
}

static sp_prolog *read_number(sp_prolog_reader *r) {
    size_t start = r->at++;
    for (char c; sp_is_digit(c = sp_peek(r->text, r->at)) ||
                 (c && strchr(".e", c) && sp_is_digit(sp_peek(r->text, r->at + 1))) ||
                 (c == 'e' && sp_peek(r->text, r->at + 1) && strchr("+-", r->text.at[r->at + 1]) &&
                  sp_is_digit(sp_peek(r->text, r->at + 2)) && ++r->at);)
        r->at++;
    double number = sp_to_number(sp_slice(r->text, start, r->at));
    if (isnan(number)) sp_reject_prolog(r, SP_INVALID, "a number is malformed");
    return sp_new_number(r->arena, number);
}

static sp_prolog *variable_named(sp_prolog_reader *r, sp_string name) {
    for (uint32_t i = 0; i < r->variable_count && !sp_is(name, "_"); i++)
        if (sp_equal(r->names[i], name)) return r->variables[i];
    if (r->variable_count == SP_MAX_PROLOG_VARIABLES)
        sp_reject_prolog(r, SP_LIMIT, "a clause has more than 256 variables");
    r->names[r->variable_count] = name;
    sp_prolog *variable = r->variables[r->variable_count] =
        sp_new_variable(r->arena, r->variable_count);
    r->variable_count++;
    return variable;
}

static sp_prolog *read_term(sp_prolog_reader *r, unsigned priority);

/* Terms parted by commas, in an array that doubles in the arena. */
static sp_prolog **read_arguments(sp_prolog_reader *r, uint32_t *count) {
    sp_prolog **terms = NULL;
    do {
        if (!(*count & (*count - 1))) {
            sp_prolog **more = SP_TAKE(r->arena, sp_prolog *, 2 * (size_t)*count + 1);
            terms = *count ? memcpy(more, terms, *count * sizeof *terms) : more;
        }
        terms[*count] = read_term(r, 999);
        ++*count;
    } while (take(r, ','));
    return terms;
}

static sp_prolog *read_list(sp_prolog_reader *r) {
    uint32_t count = 0;
    sp_prolog **items = next_mark(r) == ']' ? NULL : read_arguments(r, &count);
    sp_prolog *list = count && take(r, '|') ? read_term(r, 999)
                                            : sp_new_compound(r->arena, SP_STRING("[]"), 0, NULL);
    if (!take(r, ']')) sp_reject_prolog(r, SP_INVALID, "expected ]");
    while (count--)
        list = sp_new_compound(r->arena, SP_STRING("[|]"), 2, (sp_prolog *[]){items[count], list});
    return list;
}

static sp_prolog *read_primary(sp_prolog_reader *r, unsigned priority) {
    char first = next_mark(r);
    if (sp_is_digit(first) || (first == '-' && sp_is_digit(sp_peek(r->text, r->at + 1))))
        return read_number(r);
    if (take(r, '[')) return read_list(r);
    if (take(r, '(')) {
        sp_prolog *inner = read_term(r, 1200);
        if (!take(r, ')')) sp_reject_prolog(r, SP_INVALID, "expected )");
        return inner;
    }
    bool is_quoted = first == '\'' || first == '"';
    sp_string name = is_quoted ? read_quoted(r) : peek_name(r);
    if (!is_quoted && (!name.size || first == ','))
        sp_reject_prolog(r, SP_INVALID, "expected a term");
    if (!is_quoted) r->at += name.size;
    if (first == '_' || (first >= 'A' && first <= 'Z')) return variable_named(r, name);

    const operator_class *prefix = is_quoted ? NULL : class_of(PREFIX, SP_COUNT_OF(PREFIX), name);
    if (prefix && next_mark(r) && !strchr(",)]|.", next_mark(r))) {
        sp_prolog *operand = read_term(
            r, SP_MIN((unsigned)prefix->priority - prefix->right, SP_MAX(priority, 999u)));
        return sp_new_compound(r->arena, name, 1, &operand);
    }
    uint32_t arity = 0; /* a space may stand before the bracket, as in the spaced notation */
    sp_prolog **arguments = take(r, '(') ? read_arguments(r, &arity) : NULL;
    if (arity && !take(r, ')')) sp_reject_prolog(r, SP_INVALID, "expected )");
    return sp_new_compound(r->arena, name, arity, arguments);
}

static sp_prolog *read_term(sp_prolog_reader *r, unsigned priority) {
    uint32_t depth = r->depth;
    if (++r->depth > SP_MAX_PROLOG_DEPTH / 2)
        sp_reject_prolog(r, SP_LIMIT, "a term is nested more than 200 deep");
    sp_prolog *term = read_primary(r, priority);
    for (unsigned own = 0;;) {
        sp_string name = peek_name(r);
        const operator_class *infix = class_of(INFIX, SP_COUNT_OF(INFIX), name);
        if (!infix || infix->priority > priority || own + infix->left > infix->priority) break;
        if (own && ++r->depth > SP_MAX_PROLOG_DEPTH / 2)
            sp_reject_prolog(r, SP_LIMIT, "a term is nested more than 200 deep");
        r->at += name.size;
        term = sp_new_compound(
            r->arena, name, 2,
            (sp_prolog *[]){term, read_term(r, (unsigned)(infix->priority - infix->right))});
        own = infix->priority;
    }
    r->depth = depth;
    return term;
}

sp_prolog *sp_read_clause(sp_prolog_reader *r) {
    r->variable_count = r->depth = 0;
    if (!next_mark(r)) return NULL;
    sp_prolog *clause = read_term(r, 1200);
    if (!take(r, '.') && next_mark(r))
        sp_reject_prolog(r, SP_INVALID,
                         next_mark(r) == ')' ? "a bracket closes that was never opened"
                                             : "expected an operator or a full stop");
    return clause;
}
