/* The logical form derivation grammar of one example (Krishnamurthy 2016, section 3.1).

   Its nonterminals are logical forms. SPLIT gives f -> g h where f = g(h), or where f is the
   conjunction of the predicates g and h. To keep the splits manageable, a function is always what
   one word can mean, applied to some of its arguments; and a name in the sentence is one token,
   which alone can generate the constant that it names. */
#pragma once

#include "lexical/meanings.h"

typedef struct {
    uint64_t names;     /* the tokens of the names in it */
    uint64_t constants; /* a bit for each of the form's other constants that it has */
    uint64_t general;   /* a hash of it with each name's class for its constant */
    uint64_t lexeme;    /* the same, of just its constants */
    uint32_t pattern;   /* the same, of its shape to a small depth */
    uint32_t id;        /* its term's hash */
    uint16_t rank;      /* above that of all that it splits into */
    bool is_lexical;    /* small enough for one token */
} sp_nonterminal;

/* Stands for the rule in both orders. `first` is the function, if either is. */
typedef struct {
    uint16_t parent, first, second;
    bool is_union;
} sp_split_rule;

typedef struct {
    uint64_t word;
    uint8_t start, end;
    const sp_name_mention *mention; /* valid only while the utterance is */
} sp_pal_token;

typedef struct {
    sp_pal_token *tokens;
    sp_nonterminal *nonterminals; /* the first is the whole form */
    sp_split_rule *rules;         /* sorted by their parent's rank, and then by parent */
    const sp_lambda **terms;      /* of the nonterminals; valid only while the store is */
    uint32_t token_count, nonterminal_count, rule_count;
    uint64_t names;      /* the tokens that are names */
    uint64_t *constants; /* the hashes of those that no name names */
    uint32_t constant_count;
} sp_derivation_grammar;

/* Builds it in the workspace's arena, with up to `constants` in a word, or more if the form needs
   it. False if there is no derivation, or the grammar would be too large. */
bool sp_split_form(sp_lexical_search *search, const sp_lambda *form, uint32_t constants,
                   sp_derivation_grammar *out);
