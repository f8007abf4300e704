/* `beam` and `agenda` (Berant and Liang 2015), and the variants of their Tables 3 and 4. */
#include "agenda/family.h"

#include "agenda/features.h"
#include "agenda/imitation.h"
#include "chart/objective.h"

typedef enum { FIXED_ORDER, BEST_FIRST, IMITATION } method;
#define METHODS " fixed-order best-first imitation "

enum { FORMER_RIVALS = 40 };

typedef struct {
    sp_grammar grammar;
    sp_span_options options;
    sp_imitation_options imitation;
    method trains_by, parses_by;
    float temperature;
    uint32_t roots; /* at which a parse stops, where training goes on to K */
    sp_lexicon lexicon;
    bool is_wary;
    sp_track_record record;
    uint8_t category_order[SP_MAX_CATEGORIES];
    sp_ids uses[SP_MAX_CATEGORIES];
} graph_model;

static void check_rule(sp_model *model, const sp_rule *rule) {
    static const int8_t arities[] = {-1, 0, 0, 0, 1, 2, 2, 1, -1};
    int wanted = arities[rule->function];
    if (wanted >= 0 ? rule->arity != wanted : rule->arity > 2)
        sp_fail(model->pool.error, SP_INVALID,
                "a rule over spans with the function %.*s takes %s%d children, not %d",
                SP_SHOW(rule->function_name), wanted < 0 ? "up to " : "", wanted < 0 ? 2 : wanted,
                rule->arity);
    if (rule->function == SP_TEMPLATE && !rule->arity && !rule->words.count)
        sp_fail(model->pool.error, SP_INVALID,
                "the rule for %.*s has no children, so it needs words to stand on",
                SP_SHOW(rule->template_text));
}

/* Within a span, a category comes after those that it is made from by a rule with one child. */
static void order_categories(sp_model *model, graph_model *m) {
    uint64_t placed = 0;
    for (uint32_t count = 0; count < m->grammar.categories.count; count++) {
        uint64_t waiting = placed;
        for (const sp_rule *rule = m->grammar.rules.at;
             rule && rule < m->grammar.rules.at + m->grammar.rules.count; rule++)
            if (rule->arity == 1 && !(placed >> rule->child[0] & 1))
                waiting |= SP_BIT(rule->category);
        uint32_t next = ~waiting ? (uint32_t)__builtin_ctzll(~waiting) : SP_NONE;
        if (next >= m->grammar.categories.count)
            sp_fail(model->pool.error, SP_INVALID,
                    "the grammar's rules with one child form a cycle");
        placed |= SP_BIT(m->category_order[count] = (uint8_t)next);
    }
}

static void start(sp_model *model) {
    graph_model *m = model->own;
    sp_read_grammar(&model->arena, sp_view(model->grammar), SP_GRAPH_FUNCTIONS, SP_PLUGGED_IN,
                    &m->grammar);
    for (uint32_t id = 0; id < m->grammar.rules.count; id++) {
        const sp_rule *rule = &m->grammar.rules.at[id];
        check_rule(model, rule);
        for (uint32_t i = 0; i < rule->arity; i++)
            if (!i || rule->child[1] != rule->child[0])
                SP_PUSH(&model->pool, m->uses[rule->child[i]], id);
    }
    order_categories(model, m);
    m->trains_by = sp_setting_choice(model, "training", METHODS);
    m->parses_by = sp_is(sp_setting_text(model, "parser"), "beam") ? FIXED_ORDER : BEST_FIRST;
    m->is_wary = sp_setting(model, "wary", 0, 1);
    m->temperature = (float)sp_setting(model, "temperature", 0.01, 1000);
    uint32_t rivals = (uint32_t)sp_setting(model, "rivals", 0, 10000),
             roots = (uint32_t)sp_setting(model, "roots", 0, 10000);
    m->options = (sp_span_options){
        .beam = (uint32_t)sp_setting(model, "beam", 1, 10000),
        .rivals = rivals ? rivals : FORMER_RIVALS,
        .alpha = sp_setting(model, "alpha", 0, 1e30),
        .hop_cost = (float)sp_setting(model, "hop_cost", 0, 1000),
        .is_lazy = sp_setting(model, "lazy", 0, 1),
        .has_binary_and_lemma = sp_setting(model, "binary_and_lemma", 0, 1),
        .has_rank_weights = m->trains_by == IMITATION && sp_setting(model, "rank_weights", 0, 1),
    };
    m->options.roots = m->options.beam;
    m->roots = roots ? SP_MIN(roots, m->options.beam) : m->options.beam;
    if (m->options.alpha && m->options.alpha < 1)
        sp_fail(model->pool.error, SP_INVALID, "the option alpha must be 0, or at least 1");
    m->imitation = (sp_imitation_options){sp_setting(model, "epsilon", 0, 1e9),
                                          sp_setting(model, "beta", 0, 1e9),
                                          sp_setting(model, "compress", 0, 1)};
}

static void transfer(sp_model *model, sp_archive *archive) {
    SP_TRANSFER(archive, "lexicon", ((graph_model *)model->own)->lexicon.entries);
}

static sp_span_search *start_search(const sp_model *model, sp_workspace *workspace,
                                    const sp_request *request) {
    const graph_model *m = model->own;
    sp_span_search *search = workspace->own;
    search->model = model;
    search->grammar = &m->grammar;
    search->category_order = m->category_order;
    search->uses = m->uses;
    search->options = m->options;
    search->workspace = workspace;
    sp_span_search_start(search, &m->lexicon, request);
    return search;
}

static void search_by(method how, sp_span_search *search) {
    if (how == FIXED_ORDER) sp_parse_in_fixed_order(search);
    else sp_parse_by_agenda(search);
}

static void execute_tree(sp_span_search *search, const sp_derivation *d) {
    sp_form_of(search, d);
    for (int i = 0; i < 2 && d->child[i]; i++) execute_tree(search, d->child[i]);
}

static void parse(const sp_model *model, sp_workspace *workspace, const sp_request *request) {
    const graph_model *m = model->own;
    sp_span_search *search = start_search(model, workspace, request);
    search->options.roots = m->roots;
    search_by(m->parses_by, search);
    sp_rank_roots(search, NULL);
    sp_executor *executor = &search->executor;
    sp_candidates ranked =
        sp_rank_answers(executor, &search->roots, m->temperature, false, request->readings);
    for (uint32_t i = 0; i < SP_MIN(ranked.count, request->readings); i++) {
        const sp_root *root = ranked.at[i].best;
        sp_reading *reading =
            sp_report_form(workspace, executor, root->derivation->form, root->answer);
        reading->confidence = ranked.at[i].share;
        reading->score = root->score;
        if (!request->explain) continue;
        execute_tree(search, root->derivation);
        sp_report_derivation(workspace, executor, &m->grammar, root->derivation);
    }
}

static void count_binaries(sp_model *model, sp_span_search *search, const sp_derivation *d,
                           uint64_t lemma) {
    sp_lexicon *lexicon = &((graph_model *)model->own)->lexicon;
    uint32_t function = sp_rule_of(search, d)->function;
    if (function == SP_BRIDGE || function == SP_JOIN_CHILDREN)
        sp_lexicon_count(&model->pool, lexicon, lemma, sp_binary_name(search->graph, d->binary));
    for (int i = 0; i < 2 && d->child[i]; i++) count_binaries(model, search, d->child[i], lemma);
}

static uint64_t entity_tokens(const sp_span_search *search, const sp_derivation *d) {
    if (!d) return 0;
    return sp_rule_of(search, d)->function == SP_LEX_ENTITY
               ? d->covered
               : entity_tokens(search, d->child[0]) | entity_tokens(search, d->child[1]);
}

static void align_words(sp_model *model, sp_span_search *search, const sp_derivation *oracle) {
    const sp_graph_question *q = &search->question;
    uint64_t skipped = entity_tokens(search, oracle);
    count_binaries(model, search, oracle, 0);
    for (uint32_t i = 0; i < q->word_count; i++) {
        if (!sp_is_content(q->words[i]) || skipped & sp_span_bits(i, i + 1)) continue;
        sp_lexicon_count(&model->pool, &((graph_model *)model->own)->lexicon, q->words[i].lemma, 0);
        count_binaries(model, search, oracle, q->words[i].lemma);
    }
}

static void train(sp_model *model, sp_workspace *workspace, sp_string stage,
                  const sp_example *example, sp_outcome *outcome) {
    graph_model *m = model->own;
    if (sp_is(stage, "rebuild lexicon")) {
        sp_lexicon_rebuild(&model->pool, &m->lexicon);
        return;
    }
    sp_span_search *search = start_search(model, workspace, &example->request);
    m->record.pool = &model->pool;
    sp_judge judge = {sp_read_target(workspace, example), example->id,
                      m->is_wary ? &m->record : NULL};
    const sp_root *oracle;
    if (m->trains_by == IMITATION) {
        oracle = sp_imitate(search, &judge, m->imitation, sp_mix(example->id, model->weights.steps),
                            outcome);
    } else {
        search_by(m->trains_by, search);
        sp_rank_roots(search, &judge);
        sp_note_outcome(&search->roots, outcome);
        sp_add_gradient(SP_LIKELIHOOD, &search->roots, sp_featurize_span_root, search,
                        &workspace->gradient);
        oracle = sp_choose_oracle(&search->roots);
    }
    if (!oracle) return;
    sp_weights_update(&model->pool, &model->weights, &workspace->gradient);
    if (oracle->reward >= 0.5f) align_words(model, search, oracle->derivation);
}

const sp_family SP_AGENDA_FAMILY = {" beam agenda ",
                                    sizeof(graph_model),
                                    sizeof(sp_span_search),
                                    start,
                                    transfer,
                                    parse,
                                    train,
                                    NULL};
