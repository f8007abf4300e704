#include "floating/search.h"

#include "floating/features.h"
#include "floating/pruning.h"
#include "floating/sample.h"

static const sp_form *build_node(sp_search *search, const sp_form *template,
                                 const sp_derivation *const *children);

/* The template with its slots filled, executed node by node; NULL once a node is pruned. */
static inline const sp_form *instantiate(sp_search *search, const sp_form *template,
                                         const sp_derivation *const *children) {
    if (template->op == SP_SLOT) return children[template->id]->form;
    bool is_constant =
        !template->child[0] && template->naming == SP_BOUND && template->op != SP_ALL_ROWS;
    return is_constant ? template : build_node(search, template, children);
}

static const sp_form *build_node(sp_search *search, const sp_form *template,
                                 const sp_derivation *const *children) {
    sp_form *node = SP_TAKE(search->executor.arena, sp_form, 1);
    *node = *template;
    for (int i = 0; i < 3 && template->child[i]; i++)
        if (!(node->child[i] = instantiate(search, template->child[i], children))) return NULL;
    if (node->naming != SP_BOUND ? !sp_try_name(&search->executor, node)
                                 : !sp_is_worth_running(search, node))
        return NULL;
    sp_evaluate(&search->executor, node);
    return sp_is_worth_keeping(search, node) ? node : NULL;
}

static bool in_canonical_order(const sp_derivation *a, const sp_derivation *b) {
    if (a->rule != b->rule) return a->rule < b->rule;
    return a->anchors != b->anchors ? a->anchors < b->anchors : a->columns < b->columns;
}

/* Fills in what `d` uses. False if a token would anchor twice, or there would be two
   superlatives. */
static bool inherit(const sp_rule *rule, const sp_derivation *const *children, sp_derivation *d) {
    const uint64_t superlatives = SP_BIT(SP_ARGMAX) | SP_BIT(SP_ARGMIN);
    uint64_t shape = rule->name;
    d->operators = rule->operators;
    for (uint32_t i = 0; i < rule->arity; i++) {
        const sp_derivation *child = d->child[i] = children[i];
        if (d->blocked & child->anchors ||
            (d->operators & superlatives && child->operators & superlatives))
            return false;
        d->anchors |= child->anchors;
        d->blocked |= child->blocked;
        d->columns |= child->columns;
        d->operators |= child->operators;
        shape = shape * 0x9e3779b97f4a7c15u + child->shape;
    }
    d->shape = (uint32_t)(shape ^ shape >> 32);
    return !rule->is_symmetric || in_canonical_order(children[0], children[1]);
}

/* A key stands for its first column, and a set made of anchors alone for its first anchor. */
static uint8_t leaf_passed_on(const sp_derivation *d) {
    bool passes = d->columns ? sp_is_relation(d->form) : d->anchors;
    for (int i = 0; passes && i < SP_MAX_SLOTS && d->child[i]; i++)
        if (d->child[i]->leaf != SP_NO_LEAF) return d->child[i]->leaf;
    return SP_NO_LEAF;
}

static float score_of(sp_search *search, const sp_derivation *d, const sp_set *answer) {
    search->workspace->result.featurized++;
    return sp_score_node(search, d, answer);
}

const sp_derivation *sp_combine(sp_search *search, uint32_t rule_id,
                                const sp_derivation *const *children, float floor) {
    const sp_rule *rule = &search->grammar->rules.at[rule_id];
    sp_arena *arena = search->executor.arena;
    sp_derivation d = {.rule = (uint16_t)rule_id, .leaf = SP_NO_LEAF};
    if (!inherit(rule, children, &d)) return NULL;

    /* Whichever test is likelier to fail goes first: the score, once the cell is full. */
    bool scored_first = floor > -INFINITY;
    if (scored_first && (d.score = score_of(search, &d, NULL)) <= floor) return NULL;
    sp_mark mark = arena->mark;
    sp_set answer;
    d.form = instantiate(search, rule->template, children);
    bool is_root = rule->category == SP_ROOT;
    if (!d.form || (search->guide && !sp_is_on_the_way(search->guide, d.form)) ||
        (is_root && !sp_is_worth_answering(search, &d, &answer))) {
        arena->mark = mark;
        return NULL;
    }
    if (!scored_first) d.score = score_of(search, &d, is_root ? &answer : NULL);
    d.leaf = leaf_passed_on(&d);
    if (search->options.shared >> rule->category & 1) d.shape = rule->category;
    sp_derivation *kept = SP_TAKE(arena, sp_derivation, 1);
    *kept = d;
    if (is_root) SP_PUSH(arena->pool, search->roots, (sp_root){kept, answer, d.score, 0});
    return kept;
}

static uint32_t size_of(const sp_derivation *d) {
    uint32_t size = !d->child[0] && !d->anchors;
    for (int i = 0; i < SP_MAX_SLOTS && d->child[i]; i++) size += 1 + size_of(d->child[i]);
    return size;
}

void sp_keep(sp_search *search, sp_chart_cell *cell, const sp_derivation *d) {
    uint32_t category = search->grammar->rules.at[d->rule].category;
    search->workspace->result.actions++;
    if (search->tally)
        search->tally[SP_MIN(size_of(d), SP_SIZES_SHOWN - 1) * SP_MAX_CATEGORIES + category]++;
    if (category != SP_ROOT) sp_cell_add(&search->workspace->arena, cell, search->options.beam, d);
}

void sp_close_cell(const sp_search *search, sp_chart_cell *cell) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < cell->count; i++)
        if (cell->entries[i].score >= cell->best - search->options.margin)
            cell->entries[kept++] = cell->entries[i];
    cell->count = kept;
    sp_cell_sort(cell);
}

uint64_t sp_tokens_used(const sp_question *q, const sp_derivation *d) {
    uint64_t tokens = 0;
    SP_EACH_BIT(i, d->anchors) tokens |= q->anchors[i].tokens;
    SP_EACH_BIT(i, d->columns) tokens |= q->columns[i].tokens;
    return tokens;
}

static void add_leaf(sp_search *search, sp_derivation leaf) {
    const sp_rule *rule = &search->grammar->rules.at[leaf.rule];
    sp_derivation *kept = SP_TAKE(search->executor.arena, sp_derivation, 1);
    sp_chart_cell *cell = &search->leaves[!leaf.anchors][rule->category];
    if (search->guide && !sp_is_on_the_way(search->guide, leaf.form)) return;
    leaf.shape = rule->category;
    leaf.score = score_of(search, &leaf, NULL);
    *kept = leaf;
    if (leaf.score > sp_cell_floor(cell, search->options.beam)) sp_keep(search, cell, kept);
}

static sp_table_function function_for(sp_anchor_kind kind) {
    return kind < SP_NUMBER_ANCHOR  ? SP_MATCH_CELLS
           : kind == SP_DATE_ANCHOR ? SP_MATCH_DATES
                                    : SP_MATCH_NUMBERS;
}

static const sp_form *column_form(sp_search *search, uint32_t id) {
    sp_form *form = SP_TAKE(search->executor.arena, sp_form, 1);
    *form = (sp_form){SP_COLUMN, .id = id, .set.kind = SP_UNLISTED};
    return form;
}

static void apply_terminal_rule(sp_search *search, uint16_t id) {
    const sp_question *q = &search->question;
    const sp_rule *rule = &search->grammar->rules.at[id];
    for (uint8_t i = 0; i < q->anchor_count; i++)
        if (function_for(q->anchors[i].kind) == rule->function)
            add_leaf(search,
                     (sp_derivation){q->anchors[i].form, .rule = id, .leaf = i,
                                     .anchors = SP_BIT(i), .blocked = q->anchors[i].overlaps});
    for (uint8_t i = 0; rule->function == SP_ANY_COLUMN && i < q->column_count; i++)
        add_leaf(search, (sp_derivation){column_form(search, q->columns[i].id), .rule = id,
                                         .leaf = SP_FIRST_COLUMN_LEAF + i, .columns = 1u << i});
    const sp_form *form =
        rule->function == SP_FILL_TEMPLATE ? instantiate(search, rule->template, NULL) : NULL;
    if (!form || !sp_table_offers(search, form)) return;
    uint8_t leaf = SP_NO_LEAF;
    if (sp_is_relation(form) && search->rule_leaf_count < SP_COUNT_OF(search->leaf_rules)) {
        search->leaf_rules[search->rule_leaf_count] = id;
        leaf = (uint8_t)(SP_FIRST_RULE_LEAF + search->rule_leaf_count++);
    }
    add_leaf(search, (sp_derivation){form, .rule = id, .leaf = leaf, .operators = rule->operators});
}

void sp_build_leaves(sp_search *search) {
    const sp_grammar *grammar = search->grammar;
    memset(search->leaves, 0, sizeof search->leaves);
    search->rule_leaf_count = 0;
    for (uint16_t id = 0; id < grammar->rules.count; id++)
        if (search->is_triggered[id] && !grammar->rules.at[id].arity)
            apply_terminal_rule(search, id);
    for (uint32_t category = 0; category < grammar->categories.count;
         category++) { /* each is made of earlier ones */
        for (uint32_t id = 0; search->options.shared >> category & 1 && id < grammar->rules.count;
             id++)
            if (search->is_triggered[id] && grammar->rules.at[id].arity &&
                grammar->rules.at[id].category == category)
                sp_apply_to_leaves(search, id, &search->leaves[1][category]);
        sp_cell_sort(&search->leaves[0][category]);
        if (search->options.shared >> category & 1)
            sp_close_cell(search, &search->leaves[1][category]);
        else sp_cell_sort(&search->leaves[1][category]);
    }
}

void sp_search_start(sp_search *search, const sp_request *request) {
    sp_workspace *workspace = search->workspace;
    if (!request->source.table)
        sp_fail(workspace->pool.error, SP_INVALID, "this model answers questions about a table");
    sp_read_question(&workspace->pool, search->text = request->question, &workspace->sentence);
    sp_executor_start(&search->executor, &workspace->arena, request->source.table, NULL);
    sp_analyze_question(&search->executor, &workspace->sentence, search->options.max_anchors,
                        search->options.vectors, &search->question);
    sp_sample_rows(&search->executor, &search->question, search->options.sample_rows);
    search->tally = request->explain ? SP_TAKE_ZEROED(&workspace->arena, uint32_t,
                                                      SP_SIZES_SHOWN *SP_MAX_CATEGORIES)
                                     : NULL;
    search->guide = NULL;
    search->roots.count = search->nearest = 0;
    sp_memo_clear(&search->memo);
    for (uint32_t id = 0; id < search->grammar->rules.count; id++)
        search->is_triggered[id] =
            sp_rule_is_triggered(&search->grammar->rules.at[id], &workspace->sentence);
    sp_build_leaves(search);
}

bool sp_reward_roots(sp_search *search, const sp_target *target, uint32_t first) {
    bool any = false;
    for (uint32_t i = first; i < search->roots.count; i++) {
        sp_root *root = &search->roots.at[i];
        root->reward = sp_is_consistent(&search->executor, target, root->answer);
        any |= root->reward > 0;
    }
    return any;
}
