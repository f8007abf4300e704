/* A grammar, read from the text that pysemparse.grammars writes.

   Each line is a rule of five fields, parted by tabs: its category, its children's categories, its
   semantic function, its template, and the words of which a question must have one. */
#pragma once

#include "logic/form.h"
#include "text/sentence.h"

enum { SP_MAX_CATEGORIES = 64, SP_MAX_RULES = 1024, SP_ROOT = 0 /* the category "Root" */ };

typedef struct {
    uint8_t category, arity, child[SP_MAX_SLOTS];
    uint8_t function;  /* its place in the family's list; 0 fills in the template */
    bool is_symmetric; /* swapping its two children changes nothing */
    const sp_form *template;
    uint64_t name;      /* a hash of all but its words, by which features know it */
    uint64_t operators; /* a bit for each sp_operator in the template */
    sp_string function_name, template_text;
    SP_VECTOR(uint64_t) words; /* lemmas */
} sp_rule;

typedef struct {
    SP_VECTOR(sp_string) categories;
    SP_VECTOR(sp_rule) rules;
} sp_grammar;

/* Stands in `operators` for a step forward along @next, as SP_NEXT stands for a step back. */
enum { SP_FORWARD = SP_REVERSE };

/* `functions` lists the names that the family knows, the first being "template". Any other is
   given `unknown`, or refused if that is 0. The grammar borrows `text`. */
void sp_read_grammar(sp_arena *arena, sp_string text, const char *functions, uint8_t unknown,
                     sp_grammar *out);

/* Whether the sentence has one of the rule's words, or the rule needs none. */
bool sp_rule_is_triggered(const sp_rule *rule, const sp_sentence *sentence);
