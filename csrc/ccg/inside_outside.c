#include "ccg/inside_outside.h"

/* A nonterminal spans its own names and no others, which leaves few places for its ends. */
typedef struct {
    uint32_t first_start, last_start, first_end, last_end;
} window;

static uint32_t next_name(const sp_derivation_grammar *g, uint32_t from) {
    uint64_t later = from < 64 ? g->names >> from : 0;
    return later ? from + (uint32_t)__builtin_ctzll(later) : g->token_count;
}

static window window_of(const sp_derivation_grammar *g, uint64_t names) {
    if (!names) return (window){0, g->token_count - 1, 1, g->token_count};
    uint32_t first = (uint32_t)__builtin_ctzll(names), last = 63 - (uint32_t)__builtin_clzll(names);
    uint64_t earlier = g->names & (SP_BIT(first) - 1);
    return (window){earlier ? 64 - (uint32_t)__builtin_clzll(earlier) : 0, first, last + 1,
                    next_name(g, last + 1)};
}

static size_t square(const sp_derivation_grammar *g) {
    return (size_t)g->token_count * (g->token_count + 1);
}

/* The values of a nonterminal from one start, by end. */
static double *row(const sp_derivation_grammar *g, double *table, uint32_t nonterminal,
                   uint32_t start) {
    return table + nonterminal * square(g) + start * (g->token_count + 1);
}

sp_pal_chart sp_uniform_chart(sp_arena *arena, const sp_derivation_grammar *g) {
    sp_pal_chart chart = {g, SP_TAKE(arena, double, (size_t)g->nonterminal_count * g->token_count),
                          SP_TAKE(arena, double, 2 * g->rule_count)};
    for (uint32_t f = 0; f < g->nonterminal_count; f++)
        for (uint32_t j = 0; j < g->token_count; j++)
            chart.leaves[f * g->token_count + j] =
                g->nonterminals[f].is_lexical && g->nonterminals[f].names == (g->names & SP_BIT(j));
    for (uint32_t r = 0; r < 2 * g->rule_count; r++) chart.rules[r] = 1;
    return chart;
}

/* Runs its body for each start and middle at which the left child of rule `r` has weight. */
#define EACH_SPLIT(chart, r, ...)                                                                  \
    do {                                                                                           \
        sp_split_rule rule = g->rules[(r) / 2];                                                    \
        uint32_t left = (r) % 2 ? rule.second : rule.first,                                        \
                 right = (r) % 2 ? rule.first : rule.second;                                       \
        window l = window_of(g, g->nonterminals[left].names),                                      \
               w = window_of(g, g->nonterminals[right].names);                                     \
        for (uint32_t middle = SP_MAX(l.first_end, w.first_start);                                 \
             (chart)->rules[r] && middle <= SP_MIN(l.last_end, w.last_start); middle++) {          \
            uint32_t first_end = SP_MAX(w.first_end, middle + 1);                                  \
            uint32_t last_end = g->nonterminals[right].names ? w.last_end : next_name(g, middle);  \
            const double *rights = row(g, (chart)->inside, right, middle);                         \
            for (uint32_t start = l.first_start; start <= l.last_start && start < middle;          \
                 start++) {                                                                        \
                double lefts = row(g, (chart)->inside, left, start)[middle];                       \
                if (lefts) {                                                                       \
                    __VA_ARGS__                                                                    \
                }                                                                                  \
            }                                                                                      \
        }                                                                                          \
    } while (0)

void sp_inside(sp_arena *arena, sp_pal_chart *chart, bool best_only) {
    const sp_derivation_grammar *g = chart->grammar;
    uint32_t n = g->token_count;
    chart->inside = SP_TAKE_ZEROED(arena, double, g->nonterminal_count *square(g));
    for (uint32_t f = 0; f < g->nonterminal_count; f++)
        for (uint32_t j = 0; g->nonterminals[f].is_lexical && j < n; j++)
            for (uint32_t end = j + 1, last = next_name(g, end);
                 chart->leaves[f * n + j] && end <= last; end++)
                row(g, chart->inside, f, j)[end] = chart->leaves[f * n + j];
    for (uint32_t r = 0; r < 2 * g->rule_count; r++)
        EACH_SPLIT(chart, r, {
            double *parents = row(g, chart->inside, rule.parent, start),
                   weight = chart->rules[r] * lefts;
            for (uint32_t end = first_end; end <= last_end; end++)
                parents[end] = best_only ? SP_MAX(parents[end], weight * rights[end])
                                         : parents[end] + weight * rights[end];
        });
    chart->total = 0;
    for (uint32_t start = 0; start < n; start++) {
        double whole = row(g, chart->inside, 0, start)[n];
        chart->total = best_only ? SP_MAX(chart->total, whole) : chart->total + whole;
    }
}

void sp_outside(sp_arena *arena, sp_pal_chart *chart) {
    const sp_derivation_grammar *g = chart->grammar;
    uint32_t n = g->token_count;
    double *outside = SP_TAKE_ZEROED(arena, double, g->nonterminal_count *square(g));
    for (uint32_t start = 0; start < n && chart->total; start++)
        row(g, outside, 0, start)[n] = 1 / chart->total;
    for (uint32_t r = 2 * g->rule_count; r--;) {
        double count = 0, weight = chart->rules[r];
        EACH_SPLIT(chart, r, {
            const double *parents = row(g, outside, rule.parent, start);
            double *to_right = row(g, outside, right, middle), to_left = 0;
            for (uint32_t end = first_end; end <= last_end; end++) {
                to_left += parents[end] * rights[end];
                to_right[end] += parents[end] * weight * lefts;
            }
            row(g, outside, left, start)[middle] += weight * to_left;
            count += weight * to_left * lefts;
        });
        chart->rules[r] = count;
    }
    for (uint32_t f = 0; f < g->nonterminal_count; f++)
        for (uint32_t j = 0; g->nonterminals[f].is_lexical && j < n; j++) {
            double around = 0;
            for (uint32_t end = j + 1, last = next_name(g, end); end <= last; end++)
                around += row(g, outside, f, j)[end];
            chart->leaves[f * n + j] *= around;
        }
}

typedef struct {
    const sp_pal_chart *chart;
    void (*visit)(void *context, uint32_t nonterminal, uint32_t token, sp_string slashes);
    void *context;
} walk;

/* `slashes` ends with the sides of the arguments that this constituent is still to take. */
static void walk_best(const walk *w, uint32_t f, uint32_t from, uint32_t to, const char *slashes) {
    const sp_pal_chart *chart = w->chart;
    const sp_derivation_grammar *g = chart->grammar;
    double best = row(g, chart->inside, f, from)[to];
    if (best == chart->leaves[f * g->token_count + from] && to <= next_name(g, from + 1)) {
        w->visit(w->context, f, from, (sp_string){slashes, strlen(slashes)});
        return;
    }
    for (uint32_t r = 0; r < 2 * g->rule_count; r++) {
        sp_split_rule rule = g->rules[r / 2];
        uint32_t left = r % 2 ? rule.second : rule.first, right = r % 2 ? rule.first : rule.second;
        for (uint32_t middle = from + 1; rule.parent == f && middle < to; middle++) {
            if (chart->rules[r] * row(g, chart->inside, left, from)[middle] *
                    row(g, chart->inside, right, middle)[to] !=
                best)
                continue;
            char longer[SP_MAX_WORDS + 1] = {r % 2 ? '\\' : '/'};
            memcpy(longer + 1, slashes, strlen(slashes));
            walk_best(w, left, from, middle, !rule.is_union && r % 2 == 0 ? longer : "");
            walk_best(w, right, middle, to, !rule.is_union && r % 2 ? longer : "");
            return;
        }
    }
}

void sp_visit_best_tree(const sp_pal_chart *chart,
                        void (*visit)(void *context, uint32_t nonterminal, uint32_t token,
                                      sp_string slashes),
                        void *context) {
    const sp_derivation_grammar *g = chart->grammar;
    uint32_t start = 0;
    if (!chart->total) return;
    while (row(g, chart->inside, 0, start)[g->token_count] != chart->total) start++;
    walk_best(&(walk){chart, visit, context}, 0, start, g->token_count, "");
}

bool sp_trim_grammar(sp_arena *arena, sp_derivation_grammar *g) {
    if (!g->token_count) return false;
    sp_mark mark = arena->mark;
    sp_pal_chart chart = sp_uniform_chart(arena, g);
    sp_inside(arena, &chart, false);
    sp_outside(arena, &chart);
    uint16_t *places = SP_TAKE_ZEROED(arena, uint16_t, g->nonterminal_count);
    uint32_t rules = 0, kept = 0;
    for (uint32_t r = 0; r < g->rule_count; r++)
        if (chart.rules[2 * r] || chart.rules[2 * r + 1]) {
            sp_split_rule rule = g->rules[rules++] = g->rules[r];
            places[rule.first] = places[rule.second] = 1;
        }
    for (uint32_t f = 0; f < g->nonterminal_count; f++) {
        if (f && !places[f]) continue;
        g->nonterminals[kept] = g->nonterminals[f];
        g->terms[kept] = g->terms[f];
        places[f] = (uint16_t)kept++;
    }
    for (sp_split_rule *rule = g->rules; rule < g->rules + rules; rule++)
        *rule = (sp_split_rule){places[rule->parent], places[rule->first], places[rule->second],
                                rule->is_union};
    g->rule_count = rules;
    g->nonterminal_count = kept;
    arena->mark = mark;
    return chart.total;
}
