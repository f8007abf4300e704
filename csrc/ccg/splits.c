#include "ccg/splits.h"

#include "ccg/inside_outside.h"

enum {
    MAX_HOLES = 3,
    MAX_FREE_VARIABLES = 2,
    MAX_CONJUNCTS = 12,
    MAX_NONTERMINALS = 6000,
    MAX_RULES = 30000,
    MAX_CORES = 4000,
    PATTERN_DEPTH = 3
};

/* A part of a term that is cut out to be an argument: a subterm, or some of its conjuncts. */
typedef struct {
    uint16_t place;     /* of the subterm, in prefix order */
    uint16_t conjuncts; /* a bit for each; 0 for the whole subterm */
} hole;

/* A way to cut a term so that one word can mean what is left. */
typedef struct {
    hole holes[MAX_HOLES];
    uint8_t count, constants;
} core;

typedef struct {
    core *at;
    uint32_t count;
} cores;

typedef struct {
    sp_lexical_search *search;
    sp_term_store *store;
    sp_arena *arena;
    sp_derivation_grammar *out;
    uint32_t most_constants;
    const sp_lambda *named[SP_MAX_WORDS];  /* by token */
    uint16_t places[2 * MAX_NONTERMINALS]; /* open addressing on a term's hash: a nonterminal + 1 */
    bool is_explored[MAX_NONTERMINALS], is_full;
    uint64_t known_rules[2 * MAX_RULES];
} splitter;

static uint64_t names_in(const splitter *s, const sp_lambda *term) {
    uint64_t names = 0;
    if (term->kind == SP_CONSTANT)
        SP_EACH_BIT(token, s->out->names)
            names |= (uint64_t)(s->named[token]->hash == term->hash) << token;
    for (uint32_t i = 0; term->constants && i < sp_part_count(term); i++)
        names |= names_in(s, term->parts[i]);
    return names;
}

/* No constituent has two names without those between them. */
static bool is_contiguous(const splitter *s, uint64_t names) {
    return !names || ((SP_BIT(63 - __builtin_clzll(names)) - SP_BIT(__builtin_ctzll(names))) &
                      s->out->names & ~names) == 0;
}

/* Fills in the hashes, and gives the general one. */
static uint64_t describe(const splitter *s, const sp_lambda *term, uint32_t depth,
                         sp_nonterminal *n, uint64_t *pattern) {
    uint64_t names = term->kind == SP_CONSTANT ? names_in(s, term) : 0;
    uint64_t hash = names                 ? s->out->tokens[__builtin_ctzll(names)].word
                    : sp_part_count(term) ? term->kind
                                          : term->hash;
    bool is_plain = term->kind == SP_CONSTANT && term->role == SP_PLAIN;
    *pattern = is_plain ? 1 + !!names : depth >= PATTERN_DEPTH && sp_part_count(term) ? 3 : hash;
    if (is_plain && !names) {
        uint32_t at = 0;
        while (at < s->out->constant_count && s->out->constants[at] != hash) at++;
        if (at == s->out->constant_count && at < 64)
            s->out->constants[s->out->constant_count++] = hash;
        n->constants |= at < 64 ? SP_BIT(at) : 0;
    }
    n->rank += term->kind == SP_CONSTANT && term->role != SP_CONJUNCTION_SYMBOL;
    if (is_plain || term->role == SP_DISJUNCTION) n->lexeme += sp_mix(hash, 1);
    bool is_unordered =
        sp_is_applied(term, SP_CONJUNCTION_SYMBOL) || sp_is_applied(term, SP_DISJUNCTION);
    for (uint32_t i = 0; i < sp_part_count(term); i++) {
        uint64_t own,
            part = describe(s, term->parts[i], depth + (term->kind == SP_APPLICATION), n, &own);
        hash = is_unordered ? hash + sp_mix(part, 1) : sp_mix(hash, part);
        if (depth < PATTERN_DEPTH)
            *pattern = is_unordered ? *pattern + sp_mix(own, 1) : sp_mix(*pattern, own);
    }
    return hash;
}

static uint32_t nonterminal_for(splitter *s, const sp_lambda *term) {
    sp_derivation_grammar *g = s->out;
    uint32_t at = (uint32_t)(term->hash % SP_COUNT_OF(s->places));
    for (; s->places[at]; at = (at + 1) % SP_COUNT_OF(s->places))
        if (g->terms[s->places[at] - 1]->hash == term->hash) return s->places[at] - 1u;
    if ((s->is_full |= g->nonterminal_count == MAX_NONTERMINALS)) return 0;
    sp_nonterminal n = {names_in(s, term), .id = (uint32_t)term->hash >> 1};
    uint64_t pattern;
    n.general = describe(s, term, 0, &n, &pattern);
    n.pattern = (uint32_t)pattern;
    n.is_lexical = term->constants <= s->most_constants && !(n.names & (n.names - 1));
    g->nonterminals[g->nonterminal_count] = n;
    g->terms[g->nonterminal_count] = term;
    s->places[at] = (uint16_t)++g->nonterminal_count;
    return g->nonterminal_count - 1;
}

static bool add_rule(splitter *s, uint32_t parent, uint32_t first, uint32_t second, bool is_union) {
    sp_derivation_grammar *g = s->out;
    const sp_nonterminal *a = &g->nonterminals[first], *b = &g->nonterminals[second];
    if (s->is_full || a->names & b->names || !a->rank || !b->rank ||
        a->rank + b->rank != g->nonterminals[parent].rank || !is_contiguous(s, a->names) ||
        !is_contiguous(s, b->names))
        return false;
    uint64_t key = sp_mix(first << 16 | second, is_union) | 1;
    uint32_t at = (uint32_t)((key >> 1) % SP_COUNT_OF(s->known_rules));
    for (; s->known_rules[at]; at = (at + 1) % SP_COUNT_OF(s->known_rules))
        if (s->known_rules[at] == key) return true;
    if ((s->is_full |= g->rule_count == MAX_RULES)) return false;
    s->known_rules[at] = key;
    g->rules[g->rule_count++] =
        (sp_split_rule){(uint16_t)parent, (uint16_t)first, (uint16_t)second, is_union};
    return true;
}

static const sp_lambda *some_conjuncts(splitter *s, const sp_lambda *conjunction, uint32_t chosen) {
    const sp_lambda *parts[MAX_CONJUNCTS + 1] = {conjunction->parts[0]};
    uint32_t count = 1;
    SP_EACH_BIT(i, chosen) parts[count++] = conjunction->parts[i + 1];
    return sp_application(s->store, parts, count);
}

static bool can_be_argument(const splitter *s, uint64_t free, uint32_t constants, uint64_t names) {
    return constants && __builtin_popcountll(free) <= MAX_FREE_VARIABLES && is_contiguous(s, names);
}

static cores no_cores(splitter *s, size_t room) {
    return (cores){SP_TAKE(s->arena, core, SP_MIN(room, MAX_CORES)), 0};
}

static void add_core(splitter *s, cores *list, core c) {
    if (c.constants <= s->most_constants && list->count < MAX_CORES) list->at[list->count++] = c;
}

static bool merge(core *into, core other) {
    if (into->count + other.count > MAX_HOLES) return false;
    for (uint32_t i = 0; i < other.count; i++) into->holes[into->count++] = other.holes[i];
    into->constants += other.constants;
    return true;
}

static cores cores_of(splitter *s, const sp_lambda *term, uint32_t place, bool is_top);

typedef struct {
    uint32_t place, count;
    bool is_top;
    cores kept[MAX_CONJUNCTS]; /* the ways to keep each conjunct */
    uint64_t free[MAX_CONJUNCTS], names[MAX_CONJUNCTS];
    uint32_t constants[MAX_CONJUNCTS];
    cores out;
} conjunction;

static bool add_hole(const splitter *s, const conjunction *c, core *to, uint32_t chosen) {
    uint64_t free = 0, names = 0;
    uint32_t constants = 0;
    SP_EACH_BIT(i, chosen) free |= c->free[i], names |= c->names[i], constants += c->constants[i];
    return !chosen || (can_be_argument(s, free, constants, names) &&
                       merge(to, (core){{{(uint16_t)c->place, (uint16_t)chosen}}, 1}));
}

/* Each conjunct is kept or cut, and those that are cut make one argument or two. A whole
   predicate's own conjuncts are left to the rule for union. */
static void choose_conjuncts(splitter *s, conjunction *c, uint32_t at, core so_far, uint32_t cut) {
    if (so_far.constants > s->most_constants) return;
    if (at < c->count) {
        for (uint32_t i = 0; i < c->kept[at].count; i++) {
            core longer = so_far;
            if (merge(&longer, c->kept[at].at[i])) choose_conjuncts(s, c, at + 1, longer, cut);
        }
        if (!c->is_top) choose_conjuncts(s, c, at + 1, so_far, cut | 1u << at);
        return;
    }
    uint32_t rest = cut & (cut - 1), second = 0;
    do {
        core whole = so_far;
        bool is_worth_two = !second || !so_far.constants || __builtin_popcount(cut) == 2;
        if (is_worth_two && add_hole(s, c, &whole, cut & ~second) && add_hole(s, c, &whole, second))
            add_core(s, &c->out, whole);
    } while ((second = (second - rest) & rest));
}

static cores cores_of_conjunction(splitter *s, const sp_lambda *term, uint32_t place, bool is_top) {
    conjunction c = {place, term->count - 1u, is_top};
    for (uint32_t i = 0, at = place + 2; i < c.count; at += term->parts[++i]->size) {
        const sp_lambda *part = term->parts[i + 1];
        c.kept[i] = cores_of(s, part, at, true);
        c.free[i] = part->free, c.names[i] = names_in(s, part), c.constants[i] = part->constants;
    }
    c.out = no_cores(s, MAX_CORES);
    choose_conjuncts(s, &c, 0, (core){0}, 0);
    s->arena->mark.next = (char *)c.out.at +
                          (c.out.count * sizeof(core) + 7) / 8 * 8; /* gives back the unused room */
    return c.out;
}

/* With `is_top`, the term itself may not be cut out. */
static cores cores_of(splitter *s, const sp_lambda *term, uint32_t place, bool is_top) {
    if (term->kind == SP_ABSTRACTION) return cores_of(s, term->parts[0], place + 1, is_top);
    if (sp_is_applied(term, SP_CONJUNCTION_SYMBOL) && term->count <= MAX_CONJUNCTS + 1)
        return cores_of_conjunction(s, term, place, is_top);
    cores list = no_cores(s, 2);
    add_core(
        s, &list,
        (core){.constants =
                   (uint8_t)(term->kind == SP_APPLICATION ? term->parts[0] : term)->constants});
    for (uint32_t i = 1, at = place + 2; i < sp_part_count(term); at += term->parts[i++]->size) {
        cores own = cores_of(s, term->parts[i], at, false),
              product = no_cores(s, (size_t)list.count * own.count + 1);
        for (uint32_t j = 0; j < list.count * own.count; j++) {
            core both = list.at[j / own.count];
            if (merge(&both, own.at[j % own.count])) add_core(s, &product, both);
        }
        list = product;
    }
    if (!is_top && can_be_argument(s, term->free, term->constants, names_in(s, term)))
        add_core(s, &list, (core){{{(uint16_t)place, 0}}, 1});
    return list;
}

typedef struct {
    core c;
    const uint8_t *order; /* for each hole, which argument it is */
    const sp_lambda *arguments[MAX_HOLES];
    sp_string types[SP_MAX_TERM_BINDERS + 1]; /* of the enclosing binders */
} cutting;

static void variables_in_order(const sp_lambda *term, uint32_t binders, uint8_t *found,
                               uint32_t *count) {
    if (term->kind == SP_BOUND_VARIABLE && term->count >= binders &&
        !memchr(found, term->count - (int)binders, *count))
        found[(*count)++] = (uint8_t)(term->count - binders);
    for (uint32_t i = 0; i < sp_part_count(term); i++)
        variables_in_order(term->parts[i], binders + (term->kind == SP_ABSTRACTION), found, count);
}

/* Closes a part over its free variables, the first that it uses innermost. Gives what takes its
   place. */
static const sp_lambda *cut_out(splitter *s, cutting *cut, uint32_t which, const sp_lambda *part,
                                uint32_t binders) {
    uint8_t variables[MAX_FREE_VARIABLES], indices[64];
    uint32_t count = 0;
    variables_in_order(part, 0, variables, &count);
    for (uint8_t i = 0; i < count; i++) indices[variables[i]] = i;
    const sp_lambda *argument = sp_rename(s->store, part, indices);
    const sp_lambda *call[1 + MAX_FREE_VARIABLES] = {
        sp_variable(s->store, binders + cut->c.count - 1 - cut->order[which])};
    for (uint32_t i = 0; i < count; i++) {
        argument = sp_abstract(s->store, cut->types[binders - 1 - variables[i]], argument);
        call[count - i] = sp_variable(s->store, variables[i]);
    }
    cut->arguments[cut->order[which]] = argument;
    return sp_application(s->store, call, count + 1);
}

static const sp_lambda *with_holes(splitter *s, cutting *cut, const sp_lambda *term, uint32_t place,
                                   uint32_t binders) {
    const sp_lambda *parts[64 + MAX_HOLES];
    uint32_t count = 0, gone = 0;
    bool has_hole = false;
    for (uint32_t i = 0; i < cut->c.count; i++) {
        hole h = cut->c.holes[i];
        if (h.place == place && !h.conjuncts) return cut_out(s, cut, i, term, binders);
        if (h.place == place) gone |= h.conjuncts;
        has_hole |= h.place >= place && h.place < place + term->size;
    }
    if (!has_hole) return term;
    if (term->kind == SP_ABSTRACTION) {
        cut->types[binders] = term->text;
        return sp_abstract(s->store, term->text,
                           with_holes(s, cut, term->parts[0], place + 1, binders + 1));
    }
    for (uint32_t i = 0, at = place + 1; i < term->count; at += term->parts[i++]->size)
        if (!i || !gone || !(gone >> (i - 1) & 1))
            parts[count++] = with_holes(s, cut, term->parts[i], at, binders);
    for (uint32_t i = 0; i < cut->c.count; i++)
        if (cut->c.holes[i].place == place)
            parts[count++] =
                cut_out(s, cut, i, some_conjuncts(s, term, cut->c.holes[i].conjuncts), binders);
    return sp_application(s->store, parts, count);
}

static void explore(splitter *s, uint32_t id);

static void split_by_core(splitter *s, const sp_lambda *term, core c) {
    static const uint8_t ORDERS[][MAX_HOLES] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                                {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
    for (uint32_t i = 0; i < (c.count == 3 ? 6 : c.count) && !s->is_full; i++) {
        cutting cut;
        cut.c = c, cut.order = ORDERS[i];
        const sp_lambda *function = with_holes(s, &cut, term, 0, 0);
        for (uint32_t j = 0; j < c.count; j++)
            function = sp_abstract(s->store, SP_STRING("e"), function);
        uint32_t first = nonterminal_for(s, function);
        if (!s->out->nonterminals[first].is_lexical) return;
        for (uint32_t j = 0; j < c.count; j++) {
            function = sp_apply(s->store, function, cut.arguments[j]);
            uint32_t second = nonterminal_for(s, cut.arguments[j]),
                     parent = nonterminal_for(s, function);
            if (!add_rule(s, parent, first, second, false)) break;
            explore(s, second);
            first = parent;
        }
    }
}

static void split_conjunction(splitter *s, uint32_t id, const sp_lambda *term) {
    const sp_lambda *body = term->parts[0];
    uint32_t all = (1u << (body->count - 1)) - 1;
    uint64_t names[MAX_CONJUNCTS];
    for (uint32_t i = 1; i < body->count; i++) names[i - 1] = names_in(s, body->parts[i]);
    for (uint32_t chosen = 1; chosen < all && !s->is_full; chosen += 2) {
        uint64_t sides[2] = {0};
        SP_EACH_BIT(i, all) sides[chosen >> i & 1] |= names[i];
        if (!is_contiguous(s, sides[0]) || !is_contiguous(s, sides[1])) continue;
        uint32_t first =
            nonterminal_for(s, sp_abstract(s->store, term->text, some_conjuncts(s, body, chosen)));
        uint32_t second = nonterminal_for(
            s, sp_abstract(s->store, term->text, some_conjuncts(s, body, all & ~chosen)));
        if (add_rule(s, id, first, second, true)) explore(s, first), explore(s, second);
    }
}

static void explore(splitter *s, uint32_t id) {
    if (s->is_explored[id] || s->is_full) return;
    s->is_explored[id] = true;
    const sp_lambda *term = s->out->terms[id];
    if (term->kind == SP_ABSTRACTION && sp_is_applied(term->parts[0], SP_CONJUNCTION_SYMBOL) &&
        term->parts[0]->count <= MAX_CONJUNCTS + 1)
        split_conjunction(s, id, term);
    cores list = cores_of(s, term, 0, true);
    for (uint32_t i = 0; i < list.count; i++) split_by_core(s, term, list.at[i]);
}

static bool has_constant(const sp_lambda *term, uint64_t hash) {
    bool found = term->hash == hash;
    for (uint32_t i = 0; i < sp_part_count(term); i++) found |= has_constant(term->parts[i], hash);
    return found;
}

/* Each constant's longest mention becomes one token. */
static void choose_tokens(splitter *s, const sp_lambda *form) {
    const sp_utterance *u = &s->search->utterance;
    const sp_name_mention *chosen[SP_MAX_WORDS] = {0};
    uint64_t taken = 0;
    for (uint32_t length = u->count; length; length--)
        for (const sp_name_mention *m = u->mentions; m < u->mentions + u->mention_count; m++) {
            if ((uint32_t)(m->end - m->start) != length) continue;
            uint64_t span = (~(uint64_t)0 >> (64 - length)) << m->start;
            bool is_new = !(taken & span) &&
                          has_constant(form, sp_constant(s->store, SP_PLAIN, m->constant)->hash);
            for (uint32_t at = 0; at < u->count; at++)
                is_new &= !chosen[at] || !sp_equal(chosen[at]->constant, m->constant);
            if (is_new) chosen[m->start] = m, taken |= span;
        }
    sp_derivation_grammar *g = s->out;
    for (uint8_t at = 0; at < u->count; at = g->tokens[g->token_count++].end) {
        const sp_name_mention *m = chosen[at];
        g->tokens[g->token_count] = m ? (sp_pal_token){m->word, at, m->end, m}
                                      : (sp_pal_token){u->words[at], at, at + 1, NULL};
        if (m)
            g->names |= SP_BIT(g->token_count),
                s->named[g->token_count] = sp_constant(s->store, SP_PLAIN, m->constant);
    }
}

static void sort_rules(sp_arena *arena, sp_derivation_grammar *g) {
    sp_split_rule *sorted = SP_TAKE(arena, sp_split_rule, g->rule_count);
    for (int by_rank = 0; by_rank < 2; by_rank++) {
        uint32_t groups = by_rank ? g->nonterminals[0].rank + 1u : g->nonterminal_count,
                 *starts = SP_TAKE_ZEROED(arena, uint32_t, groups);
        for (int places = 0; places < 2; places++) {
            for (const sp_split_rule *rule = g->rules; rule < g->rules + g->rule_count; rule++) {
                uint32_t at =
                    starts[by_rank ? SP_MIN(g->nonterminals[rule->parent].rank, groups - 1)
                                   : rule->parent]++;
                if (places) sorted[at] = *rule;
            }
            sp_counts_to_starts(starts, places ? 0 : groups);
        }
        memcpy(g->rules, sorted, g->rule_count * sizeof *sorted);
    }
}

bool sp_split_form(sp_lexical_search *search, const sp_lambda *form, uint32_t constants,
                   sp_derivation_grammar *out) {
    sp_arena *arena = &search->workspace->arena;
    splitter *s = SP_TAKE(arena, splitter, 1);
    sp_derivation_grammar empty = {SP_TAKE(arena, sp_pal_token, SP_MAX_WORDS),
                                   SP_TAKE(arena, sp_nonterminal, MAX_NONTERMINALS),
                                   SP_TAKE(arena, sp_split_rule, MAX_RULES),
                                   SP_TAKE(arena, const sp_lambda *, MAX_NONTERMINALS),
                                   .constants = SP_TAKE(arena, uint64_t, 64)};
    /* Larger words if the form has no derivation, and smaller ones if it has too many. */
    for (int most = (int)constants, step = 0, tries = 0; most > 0 && tries < 4;
         tries++, most += step * (step > 0 ? tries : 1)) {
        memset(s, 0, sizeof *s);
        s->search = search, s->store = &search->store, s->arena = arena, s->out = out,
        s->most_constants = (uint32_t)most;
        *out = empty;
        choose_tokens(s, form);
        explore(s, nonterminal_for(s, form));
        if (!s->is_full) sort_rules(arena, out);
        if (!s->is_full && sp_trim_grammar(arena, out)) return true;
        if (step == (s->is_full ? 1 : -1)) break;
        step = s->is_full ? -1 : 1;
    }
    return false;
}
