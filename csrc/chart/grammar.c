#include "chart/grammar.h"

static uint8_t category_named(sp_pool *pool, sp_grammar *grammar, sp_string name) {
    uint8_t id = 0;
    while (id < grammar->categories.count && !sp_equal(grammar->categories.at[id], name)) id++;
    if (id == SP_MAX_CATEGORIES)
        sp_fail(pool->error, SP_LIMIT, "the grammar has more than %d categories",
                SP_MAX_CATEGORIES);
    if (id == grammar->categories.count) SP_PUSH(pool, grammar->categories, name);
    return id;
}

static uint64_t operators_in(const sp_form *form) {
    bool is_glue = form->op == SP_SLOT || form->op == SP_VARIABLE || form->op == SP_REVERSE ||
                   form->op == SP_LAMBDA || sp_is_join(form->op);
    if (form->op == SP_REVERSE_JOIN && form->child[0]->op == SP_NEXT)
        return SP_BIT(SP_FORWARD) | operators_in(form->child[1]);
    uint64_t operators = is_glue ? 0 : SP_BIT(form->op);
    for (int i = 0; i < 3 && form->child[i]; i++) operators |= operators_in(form->child[i]);
    return operators;
}

static bool is_symmetric(const sp_rule *rule) {
    const sp_form *form = rule->template;
    return form && rule->arity == 2 && rule->child[0] == rule->child[1] &&
           (form->op == SP_AND || form->op == SP_OR || form->op == SP_ADD) &&
           form->child[0]->op == SP_SLOT && form->child[1]->op == SP_SLOT;
}

static void read_words(sp_pool *pool, sp_string words, sp_rule *rule) {
    sp_bytes folded = {0};
    for (sp_string rest = sp_fold(pool, words, &folded); rest.size;) {
        char buffer[SP_MAX_LEMMA];
        SP_PUSH(pool, rule->words, sp_hash(sp_lemma(sp_split(&rest, ' '), buffer)));
    }
    SP_DISCARD(pool, folded);
}

static sp_rule read_rule(sp_arena *arena, sp_grammar *grammar, sp_string line) {
    sp_pool *pool = arena->pool;
    sp_string category = sp_split(&line, '\t'), children = sp_split(&line, '\t');
    sp_rule rule = {.category = category_named(pool, grammar, category),
                    .function_name = sp_split(&line, '\t')};
    rule.template_text = sp_split(&line, '\t');
    rule.name = sp_mix(sp_mix3(sp_hash(category), sp_hash(children), sp_hash(rule.function_name)),
                       sp_hash(rule.template_text));
    while (children.size) {
        if (rule.arity == SP_MAX_SLOTS)
            sp_fail(pool->error, SP_LIMIT, "a rule has more than %d children", SP_MAX_SLOTS);
        rule.child[rule.arity] = category_named(pool, grammar, sp_split(&children, ' '));
        if (rule.child[rule.arity++] == SP_ROOT)
            sp_fail(pool->error, SP_INVALID, "Root cannot be a rule's child");
    }
    if (rule.template_text.size) {
        rule.template = sp_read_form(arena, rule.template_text, rule.arity);
        rule.operators = operators_in(rule.template);
    }
    rule.is_symmetric = is_symmetric(&rule);
    read_words(pool, line, &rule);
    return rule;
}

void sp_read_grammar(sp_arena *arena, sp_string text, const char *functions, uint8_t unknown,
                     sp_grammar *out) {
    sp_pool *pool = arena->pool;
    category_named(pool, out, SP_STRING("Root"));
    while (text.size) {
        if (out->rules.count == SP_MAX_RULES)
            sp_fail(pool->error, SP_LIMIT, "the grammar has more than %d rules", SP_MAX_RULES);
        sp_rule rule = read_rule(arena, out, sp_split(&text, '\n'));
        int function = sp_word_index(functions, rule.function_name);
        if (function < 0 && !unknown)
            sp_fail(pool->error, SP_INVALID, "this parser has no semantic function \"%.*s\"",
                    SP_SHOW(rule.function_name));
        if (!function && !rule.template) sp_fail(pool->error, SP_INVALID, "a rule has no template");
        rule.function = function < 0 ? unknown : (uint8_t)function;
        SP_PUSH(pool, out->rules, rule);
    }
}

bool sp_rule_is_triggered(const sp_rule *rule, const sp_sentence *sentence) {
    for (uint32_t i = 0; i < rule->words.count; i++)
        for (uint32_t j = 0; j < sentence->words.count; j++)
            if (rule->words.at[i] == sentence->words.at[j].lemma) return true;
    return !rule->words.count;
}
