#include "prolog/facts.h"

/* A fact base may define any of these for itself instead. Those with a $ serve queries.c. */
static const char LIBRARY[] =
    "answer(_, Goal) :- Goal.\n"
    "const(X, X).\n"
    "not(Goal) :- \\+ Goal.\n"
    "once(Goal) :- Goal, !.\n"
    "forall(Case, Goal) :- \\+ (Case, \\+ Goal).\n"
    "member(X, [X|_]).\n"
    "member(X, [_|Rest]) :- member(X, Rest).\n"
    "append([], List, List).\n"
    "append([X|Rest], List, [X|Both]) :- append(Rest, List, Both).\n"
    "length(List, N) :- '$fold'(List, 1, 0, N).\n"
    "sum_list(List, Sum) :- '$fold'(List, item, 0, Sum).\n"
    "max_list([X|Rest], Max) :- '$fold'(Rest, max, X, Max).\n"
    "min_list([X|Rest], Min) :- '$fold'(Rest, min, X, Min).\n"
    "count(X, Goal, N) :- '$count'(X, Goal, N).\n"
    "sum(X, Goal, Sum) :- findall(X, Goal, All), sum_list(All, Sum).\n"
    "'$fold'([], _, Total, Total).\n"
    "'$fold'([X|Rest], How, So, Total) :- (How == 1 -> Next is So + 1 ; How == item -> Next is So + X ;\n"
    "    How == max -> Next is max(So, X) ; Next is min(So, X)), '$fold'(Rest, How, Next, Total).\n"
    "'$count'(X, Goal, N) :- findall(X, Goal, All), sort(All, Set), '$fold'(Set, 1, 0, N).\n"
    "'$keys'([], []).\n"
    "'$keys'([Key-_|Pairs], [Key|Keys]) :- '$keys'(Pairs, Keys).\n"
    "'$sum'(X, Key, Goal, Sum) :- findall(Key-X, Goal, All), sort(All, Set), '$keys'(Set, Keys), '$fold'(Keys, item, 0, Sum).\n"
    "'$best'(How, X, Key, Goal, Best) :- findall(Key-X, Goal, All), sort(All, Set), '$keys'(Set, [First|Keys]),\n"
    "    '$fold'(Keys, How, First, Top), member(Top-Best, Set).\n";

const sp_chain *sp_find_chain(const sp_facts *facts, uint64_t key) {
    uint32_t id = sp_map_get(&facts->chain_ids, key);
    return id == SP_NONE ? NULL : &facts->chains.at[id];
}

/* Appends the last clause to a chain, and gives the clause that was last before. */
static sp_clause *extend(sp_facts *facts, uint64_t key, bool is_indexable) {
    uint32_t clause = facts->clauses.count - 1,
             id = sp_map_intern(&facts->pool, &facts->chain_ids, key, facts->chains.count);
    if (id == facts->chains.count)
        SP_PUSH(&facts->pool, facts->chains, (sp_chain){clause, clause, true});
    sp_chain *chain = &facts->chains.at[id];
    uint32_t before = chain->last;
    chain->last = clause;
    chain->is_indexed &= is_indexable;
    return before == clause ? NULL : &facts->clauses.at[before];
}

static void add_clause(sp_facts *facts, sp_clause clause) {
    const sp_prolog *head = clause.head;
    uint64_t first = head->arity ? head->arguments[0]->key : 0;
    SP_PUSH(&facts->pool, facts->clauses, clause);
    sp_clause *before = extend(facts, head->key, first);
    if (before) before->next = facts->clauses.count - 1;
    if (first && (before = extend(facts, sp_mix(head->key, first), true)))
        before->next_alike = facts->clauses.count - 1;
    for (uint32_t i = 0; !clause.body && i < head->arity; i++)
        if (head->arguments[i]->kind == SP_PROLOG_COMPOUND)
            sp_map_intern(&facts->pool, &facts->atoms, head->arguments[i]->key, 0);
}

static void consult(sp_facts *facts, sp_string text, bool is_library) {
    sp_prolog_reader *reader = SP_TAKE(&facts->arena, sp_prolog_reader, 1);
    reader->arena = &facts->arena, reader->text = text, reader->at = 0;
    for (sp_prolog *term; (term = sp_read_clause(reader));) {
        bool is_rule = sp_has_functor(term, ":-", 2);
        sp_clause clause = {is_rule ? term->arguments[0] : term,
                            is_rule ? term->arguments[1] : NULL, reader->variable_count, SP_NONE,
                            SP_NONE};
        if (clause.head->kind != SP_PROLOG_COMPOUND || sp_has_functor(clause.head, ",", 2))
            sp_reject_prolog(reader, SP_INVALID, "a clause must start with one predicate");
        const sp_chain *known = sp_find_chain(facts, clause.head->key);
        bool is_directive = sp_has_functor(term, ":-", 1) || sp_has_functor(term, "?-", 1);
        if (!is_directive && !(is_library && known && known->first < facts->own_clauses))
            add_clause(facts, clause);
    }
}

sp_status sp_facts_read(sp_facts *facts, sp_string text, sp_error *error) {
    SP_GUARD(&facts->pool, error);
    sp_arena_reset(&facts->arena, &facts->pool);
    sp_append(&facts->pool, &facts->text, text);
    consult(facts, sp_view(facts->text), false);
    facts->own_clauses = facts->clauses.count;
    consult(facts, SP_STRING(LIBRARY), true);
    return SP_OK;
}
