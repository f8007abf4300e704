#include "transition/queries.h"

enum { VARIABLE_LABELS = SP_MAX_LITERALS * SP_LITERAL_VARIABLES };

sp_literal sp_literal_for(sp_string pattern) {
    sp_literal literal = {.parent = SP_NOWHERE};
    for (size_t i = 0; i < pattern.size; i++) {
        literal.variable_count +=
            pattern.at[i] == 1 && literal.variable_count < SP_LITERAL_VARIABLES;
        literal.goal_count += pattern.at[i] == 2 && literal.goal_count < SP_LITERAL_GOALS;
    }
    return literal;
}

sp_string sp_pattern_of(const sp_lexical_search *search, const sp_query *query, uint32_t literal) {
    return literal ? search->choices.at[query->literals[literal].choice].entry->meaning
                   : SP_STRING("answer(\1,\2)");
}

typedef struct {
    const sp_lexical_search *search;
    const sp_query *query;
    sp_bytes *out;
    sp_notation notation;
    uint8_t numbers[VARIABLE_LABELS]; /* from 1; 0 for one that is written _ */
} printer;

static void put(const printer *p, sp_string text) {
    sp_print_marks(&p->search->workspace->pool, p->out, text, p->notation);
}

static printer printer_for(const sp_lexical_search *search, const sp_query *query,
                           bool hides_singles, sp_bytes *out) {
    printer p = {search, query, out,
                 hides_singles ? (sp_notation){SP_PROLOG_QUERY} : search->lexicon->notation};
    uint8_t named = 0;
    for (const sp_literal *l = query->literals; l < query->literals + query->count; l++)
        for (const uint8_t *v = l->variables; v < l->variables + l->variable_count; v++)
            if (!p.numbers[*v] && query->uses[*v] > hides_singles) p.numbers[*v] = ++named;
    return p;
}

static void put_literal(const printer *p, uint32_t id);

static void put_goal(const printer *p, uint32_t parent, uint32_t goal, bool is_bracketed) {
    uint32_t count = 0, written = 0;
    for (uint32_t id = 0; id < p->query->count; id++)
        count += p->query->literals[id].parent == parent && p->query->literals[id].goal == goal;
    if (count != 1 && (is_bracketed || !count)) put(p, count ? SP_STRING("(") : SP_STRING("_"));
    for (uint32_t id = 0; id < p->query->count; id++) {
        if (p->query->literals[id].parent != parent || p->query->literals[id].goal != goal)
            continue;
        if (written++) put(p, SP_STRING(","));
        put_literal(p, id);
    }
    if (count > 1 && is_bracketed) put(p, SP_STRING(")"));
}

static void put_literal(const printer *p, uint32_t id) {
    const sp_literal *literal = &p->query->literals[id];
    sp_string pattern = sp_pattern_of(p->search, p->query, id);
    const sp_name_mention *mention = id ? p->search->choices.at[literal->choice].mention : NULL;
    for (size_t start = 0, at = 0, variables = 0, goals = 0; at <= pattern.size; at++) {
        char mark = sp_peek(pattern, at);
        if ((uint8_t)mark > 3) continue;
        put(p, sp_slice(pattern, start, at));
        start = at + 1;
        uint32_t number = mark == 1 && variables < literal->variable_count
                              ? p->numbers[literal->variables[variables++]]
                              : 0;
        if (number)
            sp_print_prolog_variable(&p->search->workspace->pool, p->out, number - 1, p->notation);
        else if (mark == 2) put_goal(p, id, (uint32_t)goals++, true);
        else if (mark) put(p, mark == 3 && mention ? mention->constant : SP_STRING("_"));
    }
}

void sp_print_literal(const sp_lexical_search *search, const sp_query *query, uint32_t literal,
                      bool hides_singles, sp_bytes *out) {
    printer p = printer_for(search, query, hides_singles, out);
    put_literal(&p, literal);
}

void sp_print_query(const sp_lexical_search *search, const sp_query *query, sp_bytes *out) {
    printer p = printer_for(search, query, false, out);
    if (p.notation.kind == SP_PROLOG_GOAL) put_goal(&p, 0, 0, false);
    else put_literal(&p, 0);
}

static void put_path(const sp_lexical_search *search, const sp_query *query, uint32_t id, char mark,
                     uint32_t nth, sp_bytes *out) {
    const sp_literal *literal = &query->literals[id];
    sp_string pattern = sp_pattern_of(search, query, id);
    uint32_t argument = 1;
    for (size_t at = 0; at < pattern.size && (pattern.at[at] != mark || nth--); at++)
        argument += pattern.at[at] == ',' || pattern.at[at] == ';';
    if (literal->parent != SP_NOWHERE)
        put_path(search, query, literal->parent, 2, literal->goal, out);
    sp_appendf(&search->workspace->pool, out, "%c%u", literal->parent == SP_NOWHERE ? '[' : ',',
               argument);
}

void sp_print_address(const sp_lexical_search *search, const sp_query *query, uint32_t literal,
                      char mark, uint32_t nth, sp_bytes *out) {
    put_path(search, query, literal, mark, nth, out);
    sp_appendf(&search->workspace->pool, out, "]");
}

/* Colour refinement: each literal is recoloured by its parent and by what its variables touch. */
uint64_t sp_hash_query(const sp_query *query, const uint64_t *names) {
    uint64_t colors[SP_MAX_LITERALS], before[SP_MAX_LITERALS], hash = 0;
    memcpy(colors, names, query->count * sizeof *names);
    for (int round = 0; round < 4; round++) {
        uint64_t touches[VARIABLE_LABELS] = {0};
        memcpy(before, colors, query->count * sizeof *colors);
        for (uint32_t id = 0; id < query->count; id++)
            for (uint32_t i = 0; i < query->literals[id].variable_count; i++)
                touches[query->literals[id].variables[i]] += sp_mix(before[id], i);
        for (uint32_t id = 0; id < query->count; id++) {
            const sp_literal *l = &query->literals[id];
            if (l->parent != SP_NOWHERE)
                colors[id] = sp_mix3(colors[id], before[l->parent], l->goal);
            for (uint32_t i = 0; i < l->variable_count; i++)
                colors[id] = sp_mix(colors[id], touches[l->variables[i]]);
        }
    }
    for (uint32_t id = 0; id < query->count; id++) hash += colors[id];
    return hash;
}
