/* The semantic functions LEX, JOIN, INTERSECT and BRIDGE (section 3), as sorted streams (section
   7). */
#include "agenda/features.h"

enum { MAX_SUPPLIED_SPAN = 6, NODES_SAMPLED = 16, FEW_SEQUELS = 24 };

/* All of a stream but its head. */
typedef struct {
    sp_options *options;
    uint32_t next;
} rest_of_stream;

static const sp_option *option_at(sp_options *options, uint32_t place) {
    for (; options->sorted <= place; options->sorted++) {
        sp_option *first = options->at + options->sorted, *best = first, swap = *first;
        float most = first->key;
        for (sp_option *other = first + 1; other < options->at + options->count; other++) {
            best = other->key > most ? other : best;
            most = SP_MAX(other->key, most);
        }
        *first = *best, *best = swap;
    }
    return &options->at[place];
}

uint32_t sp_signature_with(const sp_derivation *d, uint32_t choice) {
    uint64_t children = d->child[0] ? (uint64_t)d->child[0]->signature << 32 |
                                          (d->child[1] ? d->child[1]->signature : 0)
                                    : (uint64_t)d->start << 16 | d->end;
    return (uint32_t)sp_mix(children, (uint64_t)d->rule << 32 | choice);
}

static bool is_binary(const sp_span_search *search, const sp_derivation *d) {
    return sp_rule_of(search, d)->function == SP_LEX_BINARY;
}

static void follow(sp_derivation *d, const sp_derivation *set, uint32_t binary) {
    d->binary = (uint16_t)binary;
    d->leaf = set->leaf;
    d->hops = set->hops + 1;
    d->meaning = (uint32_t)sp_mix(set->meaning, binary);
}

/* Fills in what follows from the rule's function and the choice. `leaf` is the topic's mention. */
static void complete(sp_span_search *search, sp_derivation *d) {
    const sp_rule *rule = sp_rule_of(search, d);
    const sp_derivation *first = d->child[0], *second = d->child[1];
    const sp_graph_question *q = &search->question;
    switch (rule->function) {
    case SP_LEX_ENTITY:
        d->leaf = (uint8_t)d->choice;
        d->meaning = (uint32_t)sp_mix(SP_LEX_ENTITY, q->mentions[d->choice].match.target);
        return;
    case SP_LEX_BINARY:
    case SP_LEX_TYPE:
        d->binary = d->choice < SP_MAX_WORD_SENSES ? q->senses[d->choice].binary
                                                   : sp_type_binary(search, d->choice);
        d->meaning = (uint32_t)sp_mix3(rule->function, d->binary,
                                       d->choice < SP_MAX_WORD_SENSES ? 0 : d->choice);
        return;
    case SP_BRIDGE: follow(d, first, d->choice); return;
    case SP_JOIN_CHILDREN:
        if (is_binary(search, first)) follow(d, second, first->binary);
        else follow(d, first, second->binary);
        return;
    default: break;
    }
    const sp_derivation *main = second && first->leaf == SP_NO_LEAF ? second : first;
    bool is_identity = rule->function == SP_TEMPLATE && rule->template->op == SP_SLOT && !second;
    if (main) d->leaf = main->leaf, d->hops = main->hops;
    if (main &&
        (is_identity || rule->function == SP_INTERSECT || rule->function == SP_LEAVE_OUT_TOPIC))
        d->binary = main->binary;
    uint64_t name =
        rule->function == SP_PLUGGED_IN ? search->supplied.at[d->choice].name : rule->name;
    d->meaning = is_identity ? first->meaning
                             : (uint32_t)sp_mix3(name, first ? first->meaning : 0,
                                                 second ? second->meaning : 0);
}

static sp_derivation *build(sp_span_search *search, const sp_derivation *like, uint32_t choice) {
    sp_derivation *d = SP_TAKE(&search->workspace->arena, sp_derivation, 1);
    *d = *like;
    d->form = NULL;
    d->leaf = SP_NO_LEAF;
    d->binary = SP_NO_BINARY;
    d->choice = choice;
    d->rank_score = NAN;
    complete(search, d);
    bool is_supplied = sp_rule_of(search, d)->function == SP_PLUGGED_IN;
    d->signature =
        sp_signature_with(d, is_supplied ? (uint32_t)search->supplied.at[choice].name : choice);
    d->score = sp_search_score(search, d);
    search->workspace->result.featurized++;
    return d;
}

static sp_derivation *build_in_stream(sp_span_search *search, const sp_derivation *like,
                                      const sp_option *option) {
    if (sp_rule_of(search, like)->function == SP_BRIDGE)
        sp_fetch_bridges(search, like->child[0], option, 1);
    return build(search, like, option->choice);
}

void sp_advance_stream(void *search, sp_stream *stream) {
    rest_of_stream *rest = stream->rest;
    sp_derivation *next =
        build_in_stream(search, stream->head, option_at(rest->options, rest->next++));
    *stream = (sp_stream){next, rest, next->score, stream->size - 1};
}

static void offer_one(sp_span_search *search, const sp_derivation *like, uint32_t choice) {
    sp_derivation *d = build(search, like, choice);
    search->offer(search, (sp_stream){d, NULL, d->score, 1});
}

/* A stream is only roughly sorted, and a poor head hides all that is behind it. A short one saves
   too little to risk that. */
enum { SHORT_STREAM = 12 };

static void offer_all(sp_span_search *search, const sp_derivation *like, sp_options *options) {
    if (options->count <= SHORT_STREAM || !search->options.is_lazy) {
        if (sp_rule_of(search, like)->function == SP_BRIDGE)
            sp_fetch_bridges(search, like->child[0], options->at, options->count);
        for (uint32_t i = 0; i < options->count; i++)
            offer_one(search, like, options->at[i].choice);
        return;
    }
    rest_of_stream *rest = SP_TAKE(&search->workspace->arena, rest_of_stream, 1);
    *rest = (rest_of_stream){options, 1};
    sp_derivation *head = build_in_stream(search, like, option_at(options, 0));
    search->offer(search, (sp_stream){head, rest, head->score, options->count});
}

static sp_options *new_options(sp_span_search *search, size_t room) {
    sp_options *options = SP_TAKE(&search->workspace->arena, sp_options, 1);
    *options = (sp_options){SP_TAKE(&search->workspace->arena, sp_option, room)};
    return options;
}

/* The binaries that an entity has, or that some nodes of an untyped set have. */
static sp_options *binaries_of(sp_span_search *search, const sp_derivation *d) {
    const sp_graph *graph = search->graph;
    sp_set nodes = sp_form_of(search, d)->set;
    uint32_t count = nodes.kind == SP_NODES ? SP_MIN(nodes.count, NODES_SAMPLED) : 0;
    size_t edges = 0;
    for (uint32_t i = 0; i < count; i++) edges += sp_degree(graph, nodes.ids[i]);
    sp_options *options = new_options(search, edges = SP_MIN(edges, sp_binary_count(graph)));
    for (uint32_t i = 0; i < count; i++)
        SP_EACH_BINARY(edge, graph, nodes.ids[i]) {
            uint32_t binary = graph->edge_binaries.at[edge], seen = i ? 0 : options->count;
            while (seen < options->count && options->at[seen].choice != binary) seen++;
            if (seen == options->count && seen < edges)
                options->at[options->count++].choice = binary;
        }
    sp_key_by_binary(search, options);
    return options;
}

static sp_options *bridges_from(sp_span_search *search, const sp_derivation *d) {
    if (d->binary == SP_NO_BINARY) return binaries_of(search, d);
    if (!search->sequels[d->binary]) {
        const sp_graph *graph = search->graph;
        uint32_t start = d->binary ? graph->sequel_ends.at[d->binary - 1] : 0,
                 end = graph->sequel_ends.at[d->binary];
        sp_options *options = search->sequels[d->binary] = new_options(search, end - start);
        for (uint32_t i = start; i < end; i++)
            options->at[options->count++].choice = graph->sequels.at[i];
        (options->count <= FEW_SEQUELS ? sp_key_by_binary : sp_key_by_prior)(search, options);
    }
    return search->sequels[d->binary];
}

static bool topic_has(const sp_span_search *search, const sp_derivation *d, uint32_t binary) {
    return d->leaf != SP_NO_LEAF &&
           sp_neighbors_by(search->graph, search->question.mentions[d->leaf].match.target, binary)
               .count;
}

static bool can_follow(const sp_span_search *search, const sp_derivation *set, uint32_t binary) {
    if (set->binary != SP_NO_BINARY) return sp_can_follow(search->graph, set->binary, binary);
    return sp_rule_of(search, set)->function != SP_LEX_ENTITY || topic_has(search, set, binary);
}

static bool type_checks(const sp_span_search *search, uint32_t function, const sp_derivation *first,
                        const sp_derivation *second) {
    switch (function) {
    case SP_JOIN_CHILDREN:
        if (is_binary(search, first) == is_binary(search, second)) return false;
        return is_binary(search, first) ? can_follow(search, second, first->binary)
                                        : can_follow(search, first, second->binary);
    case SP_INTERSECT:
        return first->meaning != second->meaning &&
               (second->binary == SP_NO_BINARY || can_follow(search, first, second->binary ^ 1u));
    case SP_LEAVE_OUT_TOPIC:
        return first->binary != SP_NO_BINARY && topic_has(search, first, first->binary ^ 1u);
    default: return true;
    }
}

static sp_options *call_plugin(sp_span_search *search, const sp_derivation *like) {
    sp_workspace *workspace = search->workspace;
    sp_pool *pool = &workspace->pool;
    sp_emissions *out = &workspace->emissions;
    const sp_rule *rule = sp_rule_of(search, like);
    const sp_tokens *tokens = &workspace->sentence.tokens;
    sp_begin_call(pool, out, search->text);
    sp_add_argument(pool, out,
                    sp_slice(tokens->text, tokens->tokens.at[like->start].start,
                             tokens->tokens.at[like->end - 1].end));
    for (uint32_t i = 0; i < rule->arity; i++)
        sp_add_form_argument(workspace, &search->executor, sp_form_of(search, like->child[i]));
    sp_call_plugin(pool, sp_find_plugin(pool, &search->model->plugins, rule->function_name), out);

    sp_options *options = new_options(search, out->values.count);
    for (uint32_t i = 0; i < out->values.count; i++) {
        sp_string text = sp_string_at(&out->texts, i);
        text.at = memcpy(SP_TAKE(&workspace->arena, char, text.size), text.at, text.size);
        options->at[options->count++] = (sp_option){out->values.at[i], search->supplied.count};
        SP_PUSH(pool, search->supplied,
                (sp_supplied){sp_read_form(&workspace->arena, text, rule->arity), sp_hash(text),
                              out->values.at[i]});
    }
    return options;
}

void sp_apply_rule(sp_span_search *search, uint32_t rule, const sp_derivation *first,
                   const sp_derivation *second) {
    uint32_t function = search->grammar->rules.at[rule].function;
    if (!type_checks(search, function, first, second)) return;
    const sp_derivation *last = second ? second : first;
    sp_derivation like = {.child = {first, second},
                          .rule = (uint16_t)rule,
                          .start = first->start,
                          .end = last->end,
                          .covered = first->covered | last->covered};
    if (function == SP_BRIDGE) offer_all(search, &like, bridges_from(search, first));
    else if (function == SP_PLUGGED_IN) offer_all(search, &like, call_plugin(search, &like));
    else offer_one(search, &like, 0);
}

static sp_derivation leaf_over(uint16_t rule, uint32_t start, uint32_t end) {
    return (sp_derivation){.rule = rule,
                           .start = (uint16_t)start,
                           .end = (uint16_t)end,
                           .covered = sp_span_bits(start, end)};
}

static void lex_entities(sp_span_search *search, uint16_t rule) {
    const sp_graph_question *q = &search->question;
    for (uint32_t i = 0; i < q->mention_count; i++) {
        sp_derivation like = leaf_over(rule, q->mentions[i].match.start, q->mentions[i].match.end);
        if (sp_rule_of(search, &like)->function == SP_LEX_ENTITY) offer_one(search, &like, i);
        else if (sp_type_binary(search, SP_MAX_WORD_SENSES + i) != SP_NO_BINARY)
            offer_one(search, &like, SP_MAX_WORD_SENSES + i);
    }
}

static void lex_senses(sp_span_search *search, uint16_t rule) {
    const sp_graph_question *q = &search->question;
    for (uint32_t i = 0; i < q->sense_count;) {
        uint16_t token = q->senses[i].token;
        sp_derivation like = leaf_over(rule, token, token + 1);
        bool is_wanted = sp_rule_of(search, &like)->function == SP_LEX_BINARY ||
                         q->words[token].word_class == SP_NOUN;
        sp_options *options = new_options(search, SP_MAX_WORD_SENSES / 4);
        for (; i < q->sense_count && q->senses[i].token == token; i++)
            if (is_wanted && options->count < SP_MAX_WORD_SENSES / 4)
                options->at[options->count++] =
                    (sp_option){sp_binary_key(search, q->senses[i].binary), i};
        offer_all(search, &like, options);
    }
}

/* A template stands on each of its rule's words. A plug-in is asked about each short span. */
static void lex_by_rule(sp_span_search *search, uint16_t id) {
    const sp_rule *rule = &search->grammar->rules.at[id];
    const sp_graph_question *q = &search->question;
    for (uint32_t start = 0; start < q->word_count; start++) {
        sp_derivation like = leaf_over(id, start, start + 1);
        for (uint32_t i = 0; rule->function == SP_TEMPLATE && i < rule->words.count; i++)
            if (rule->words.at[i] == q->words[start].lemma) offer_one(search, &like, 0);
        for (uint32_t end = start + 1; rule->function == SP_PLUGGED_IN &&
                                       end <= SP_MIN(q->word_count, start + MAX_SUPPLIED_SPAN);
             end++) {
            like = leaf_over(id, start, end);
            offer_all(search, &like, call_plugin(search, &like));
        }
    }
}

void sp_apply_terminal_rules(sp_span_search *search) {
    memset(search->cells, 0, sizeof search->cells);
    search->cells[SP_ROOT] = SP_TAKE_ZEROED(&search->workspace->arena, sp_span_cell, 1);
    for (uint16_t id = 0; id < search->grammar->rules.count; id++) {
        uint32_t function = search->grammar->rules.at[id].function;
        if (search->grammar->rules.at[id].arity || !search->is_useful[id]) continue;
        if (function == SP_LEX_ENTITY || function == SP_LEX_TYPE) lex_entities(search, id);
        if (function == SP_LEX_BINARY || function == SP_LEX_TYPE) lex_senses(search, id);
        lex_by_rule(search, id);
    }
}
