#include "agenda/features.h"

/* Saved weights depend on these values: add at the end. */
enum {
    MATCH = 1,
    MATCH_SHAPE,
    MATCH_CLASSES,
    MATCH_PHRASE,
    MATCH_CONTEXT,
    POPULARITY,
    ENTITY_TYPE,
    BINARY,
    BINARY_LEMMA,
    NAME_OVERLAP,
    NAME_WORD_LEMMA,
    HOP,
    RETIRED, /* it keeps the place of a feature that was dropped */
    HOP_NEIGHBOR,
    SEQUEL,
    SENSE,
    SENSE_LEMMA,
    RULE,
    RULE_LEMMA,
    RULE_BINARY,
    JOIN_GAP,
    ANSWER_BINARY,
    ANSWER_TYPE,
    UNUSED_MENTION,
    CHAIN_PHRASE,
    ANSWER_SIZE,
    ANSWER_IS_TOPIC,
    SUPPLIED,
    ANSWER_WORD,
};

enum { BINARY_GROUP = 1, HOP_GROUP, RULE_GROUP, ANSWER_GROUP, UNUSED_GROUP, NO_TOPIC = 63 };

static const uint32_t RANKING = 0x5bd1e995;

/* The arguments of sp_fire_group and sp_order_group. `a` has 16 bits and `b` 12. */
#define GROUP(search, name, group, a, b, f)                                                        \
    &(search)->memo, (name) | !!(f)->salt << 3 | (uint32_t)(a) << 4 | (uint32_t)(b) << 20, group,  \
        search, a, b, f

static uint32_t magnitude(uint32_t count) {
    return count ? 32 - (uint32_t)__builtin_clz(count) : 0;
}

static uint64_t lemma_at(const sp_graph_question *q, uint32_t token) {
    return token < q->word_count ? q->words[token].lemma : 0;
}

static bool says_something(sp_word word) {
    return sp_is_content(word) || word.word_class == SP_QUESTION_WORD;
}

static uint32_t shape_of(const sp_mention *m) {
    return (uint32_t)(m->match.kind << 8 | m->spelling << 6 | m->is_inside << 5 |
                      m->is_capitalized << 4 | SP_MIN(m->match.end - m->match.start, 4));
}

static void fire_mention(const sp_span_search *search, uint64_t role, const sp_mention *m,
                         sp_features *f) {
    const sp_graph_question *q = &search->question;
    sp_match match = m->match;
    uint64_t classes = 0, type = search->graph->types.at[match.target];
    uint32_t popularity = magnitude(sp_degree(search->graph, match.target));
    for (uint32_t i = match.start; i < SP_MIN(match.end, match.start + 3u); i++)
        classes = classes * 16 + q->words[i].word_class + 1;
    sp_fire(f, sp_mix3(MATCH, role, match.kind * 4u + m->spelling));
    sp_fire(f, sp_mix3(MATCH, role, 64u + match.kind * 8u + match.coverage / 25u));
    sp_fire(f, sp_mix3(MATCH, role, 128u + SP_MIN(m->rank, 2) * 16u + magnitude(match.rivals)));
    sp_fire(f, sp_mix3(MATCH, role, 256u + m->is_inside * 2u + m->is_capitalized));
    sp_fire(f, sp_mix3(MATCH_SHAPE, role, shape_of(m)));
    sp_fire(f, sp_mix3(MATCH_CLASSES, role, classes));
    sp_fire(f, sp_mix3(MATCH_PHRASE, role, m->phrase + m->is_capitalized));
    sp_fire(f, sp_mix3(MATCH_CONTEXT, role, lemma_at(q, match.start - 1u)));
    sp_fire(f, sp_mix3(MATCH_CONTEXT, role + 1, lemma_at(q, match.end)));
    sp_fire_by(f, sp_mix(POPULARITY, role), (float)popularity / 4);
    sp_fire(f, sp_mix3(ENTITY_TYPE, role, type));
}

/* Which of a property's words the question has: in its own name, and in the path before it. */
static void fire_name_overlap(const sp_span_search *search, uint32_t binary, sp_features *f) {
    const sp_graph_question *q = &search->question;
    const sp_property_facts *facts = &search->graph->property_facts.at[binary / 2];
    uint32_t found[2] = {0};
    for (uint32_t i = 0; i < facts->word_count; i++) {
        uint32_t stem = sp_stem_key(search->graph->words.at[facts->first_word + i]);
        if (!(q->stem_filter[stem / 64 % 8] >> stem % 64 & 1)) continue;
        uint32_t at = 0;
        while (at < q->word_count && q->stems[at] != stem) at++;
        found[i >= facts->word_count - facts->own_words] += at < q->word_count;
    }
    if (found[0]) sp_fire(f, sp_mix3(NAME_OVERLAP, binary % 2, SP_MIN(found[0], 2)));
    if (found[1]) sp_fire(f, sp_mix3(NAME_OVERLAP, 2 + binary % 2, found[1] == facts->own_words));
}

static void binary_features(void *context, uint32_t binary, uint32_t unused, sp_features *f) {
    const sp_span_search *search = context;
    const sp_graph_question *q = &search->question;
    uint64_t name = sp_mix(BINARY_LEMMA, sp_binary_name(search->graph, binary));
    (void)unused;
    sp_fire(f, sp_mix(BINARY, name));
    fire_name_overlap(search, binary, f);
    for (uint32_t i = 0; search->options.has_binary_and_lemma && i < q->word_count; i++)
        if (says_something(q->words[i])) sp_fire(f, sp_mix(name, q->words[i].lemma));
}

/* Crosses `with` with the words outside a mention, and the pairs of them with the mention as one
   word. */
static void cross_outside(const sp_graph_question *q, uint32_t mention, uint64_t with, bool pairs,
                          sp_features *f) {
    sp_match topic = mention == NO_TOPIC ? (sp_match){0} : q->mentions[mention].match;
    uint64_t previous = 0;
    for (uint32_t i = 0; i < q->word_count; i++) {
        bool is_topic = i >= topic.start && i < topic.end;
        if (is_topic ? i > topic.start
                     : q->words[i].word_class == SP_DETERMINER ||
                           q->words[i].word_class == SP_PUNCTUATION)
            continue;
        uint64_t word = is_topic ? 1 : q->words[i].lemma;
        if (!is_topic && says_something(q->words[i])) sp_fire(f, sp_mix(with, word));
        if (pairs) sp_fire(f, sp_mix(with + previous, word + 1));
        previous = word;
    }
}

/* A binary at its place in the chain, with the words in their order outwards from the topic. */
static void hop_features(void *context, uint32_t binary, uint32_t hop_and_mention, sp_features *f) {
    const sp_span_search *search = context;
    const sp_graph_question *q = &search->question;
    uint32_t hop = hop_and_mention / 64, mention = hop_and_mention % 64;
    uint64_t name = sp_mix3(HOP, sp_binary_name(search->graph, binary), hop);
    sp_fire(f, name);
    if (mention == NO_TOPIC || !search->options.has_binary_and_lemma) return;
    sp_match topic = q->mentions[mention].match;
    for (uint32_t at = topic.start, place = 0; at-- && place < 2 * hop + 1;)
        if (!q->words[at].is_filler)
            sp_fire(f, sp_mix(name + HOP_NEIGHBOR + 64 * place++, q->words[at].lemma));
    for (uint32_t at = topic.end, place = 0; at < q->word_count && place < 2 * hop; at++)
        if (!q->words[at].is_filler)
            sp_fire(f, sp_mix(name - HOP_NEIGHBOR - 64 * place++, q->words[at].lemma));
}

static void rule_features(void *context, uint32_t rule, uint32_t mention, sp_features *f) {
    const sp_span_search *search = context;
    uint64_t name = search->grammar->rules.at[rule].name;
    sp_fire(f, sp_mix(RULE, name));
    cross_outside(&search->question, mention, sp_mix(RULE_LEMMA, name), true, f);
}

static void answer_features(void *context, uint32_t binary, uint32_t unused, sp_features *f) {
    const sp_span_search *search = context;
    const sp_graph_question *q = &search->question;
    uint64_t name = sp_binary_name(search->graph, binary),
             type = search->graph->binary_facts.at[binary].result_type;
    (void)unused;
    sp_fire(f, sp_mix3(ANSWER_TYPE, type, q->opening));
    sp_fire(f, sp_mix3(ANSWER_TYPE, type, q->question_word));
    if (!search->options.has_binary_and_lemma) return;
    sp_fire(f, sp_mix3(ANSWER_BINARY, name, q->opening));
    sp_fire(f, sp_mix3(ANSWER_BINARY, name + 2, q->last_word));
}

static void unused_features(void *context, uint32_t mention, uint32_t unused, sp_features *f) {
    const sp_span_search *search = context;
    const sp_mention *m = &search->question.mentions[mention];
    (void)unused;
    sp_fire(f, sp_mix(UNUSED_MENTION, shape_of(m)));
    sp_fire(f, sp_mix(UNUSED_MENTION + 64, m->phrase + m->is_capitalized));
    sp_fire(f, sp_mix(UNUSED_MENTION + 128, search->graph->types.at[m->match.target]));
}

static uint32_t topic_of(const sp_derivation *d) {
    return d->leaf == SP_NO_LEAF ? NO_TOPIC : d->leaf;
}

static uint64_t type_of(const sp_span_search *search, const sp_derivation *d) {
    if (d->binary != SP_NO_BINARY) return sp_binary_name(search->graph, d->binary);
    return d->leaf == SP_NO_LEAF
               ? 0
               : search->graph->types.at[search->question.mentions[d->leaf].match.target];
}

static void fire_sense(const sp_span_search *search, const sp_derivation *d, uint64_t role,
                       sp_features *f) {
    const sp_graph_question *q = &search->question;
    if (d->choice >= SP_MAX_WORD_SENSES) {
        fire_mention(search, role, &q->mentions[d->choice - SP_MAX_WORD_SENSES], f);
        return;
    }
    sp_sense sense = q->senses[d->choice];
    sp_fire(f, sp_mix3(SENSE, role,
                       (uint64_t)(sense.origin * 8 + sense.strength * 2 + sense.binary % 2)));
    sp_fire(f, sp_mix3(SENSE_LEMMA, role + type_of(search, d), q->words[sense.token].lemma));
    sp_fire(f, sp_mix3(SENSE, role + 1, lemma_at(q, sense.token - 1u)));
}

static uint32_t place_in_chain(uint32_t hops, const sp_derivation *d) {
    return SP_MIN(hops, 8u) * 64 + topic_of(d);
}

static uint64_t sequel_feature(const sp_span_search *search, const sp_derivation *set,
                               uint32_t binary) {
    return sp_mix3(SEQUEL, type_of(search, set), sp_binary_name(search->graph, binary));
}

static void fire_hop(sp_span_search *search, const sp_derivation *d, sp_features *f) {
    sp_fire_group(GROUP(search, BINARY_GROUP, binary_features, d->binary, 0, f));
    sp_fire_group(GROUP(search, HOP_GROUP, hop_features, d->binary, place_in_chain(d->hops, d), f));
    if (d->hops > 1) f->score -= search->options.hop_cost;
    sp_fire(f, sequel_feature(search, sp_set_joined(search, d), d->binary));
}

static void order_hop(sp_span_search *search, const sp_derivation *set, uint32_t binary,
                      const sp_features *f) {
    sp_order_group(GROUP(search, BINARY_GROUP, binary_features, binary, 0, f));
    sp_order_group(
        GROUP(search, HOP_GROUP, hop_features, binary, place_in_chain(set->hops + 1u, set), f));
    sp_prefetch_weight(f->weights, sp_feature_key(sequel_feature(search, set, binary) ^ f->salt));
}

void sp_fetch_bridges(sp_span_search *search, const sp_derivation *set, const sp_option *options,
                      uint32_t count) {
    sp_features f = {.weights = &search->model->weights};
    for (uint32_t i = 0; i < count; i++) order_hop(search, set, options[i].choice, &f);
    sp_fill_orders(&search->memo, f.weights);
}

static void fire_root(sp_span_search *search, const sp_derivation *d, sp_features *f) {
    const sp_graph_question *q = &search->question;
    const sp_derivation *set = d;
    while (set->binary == SP_NO_BINARY && set->child[0]) set = set->child[0];
    if (set->binary != SP_NO_BINARY)
        sp_fire_group(GROUP(search, ANSWER_GROUP, answer_features, set->binary, 0, f));
    SP_EACH_BIT(i, q->salient) {
        if (!(d->covered & sp_span_bits(q->mentions[i].match.start, q->mentions[i].match.end)))
            sp_fire_group(GROUP(search, UNUSED_GROUP, unused_features, (uint32_t)i, 0, f));
    }
}

void sp_fire_span_node(sp_span_search *search, const sp_derivation *d, sp_features *f) {
    const sp_rule *rule = sp_rule_of(search, d);
    switch (rule->function) {
    case SP_LEX_ENTITY:
        fire_mention(search, rule->name, &search->question.mentions[d->choice], f);
        return;
    case SP_LEX_BINARY:
    case SP_LEX_TYPE: fire_sense(search, d, rule->name, f); return;
    case SP_BRIDGE:
    case SP_JOIN_CHILDREN: fire_hop(search, d, f); break;
    case SP_PLUGGED_IN:
        sp_fire(f, sp_mix(SUPPLIED, search->supplied.at[d->choice].name));
        sp_fire_by(f, sp_mix(SUPPLIED, rule->name), search->supplied.at[d->choice].score);
        break;
    case SP_TEMPLATE: break;
    default:
        sp_fire(f, sp_mix3(RULE_BINARY, rule->name + type_of(search, d->child[0]),
                           d->child[1] ? type_of(search, d->child[1]) : 0));
    }
    if (d->child[1])
        sp_fire(f, sp_mix3(JOIN_GAP, rule->name,
                           magnitude((uint32_t)(d->child[1]->start - d->child[0]->end))));
    sp_fire_group(GROUP(search, RULE_GROUP, rule_features, d->rule, topic_of(d), f));
    if (rule->category == SP_ROOT) fire_root(search, d, f);
}

static uint32_t prior_key(const sp_span_search *search, uint32_t binary) {
    return sp_feature_key(
        sp_mix(BINARY, sp_mix(BINARY_LEMMA, sp_binary_name(search->graph, binary))));
}

void sp_key_by_prior(sp_span_search *search, sp_options *options) {
    const sp_weights *weights = &search->model->weights;
    uint16_t unknown[SP_MAX_SEQUELS];
    float *priors = search->priors;
    for (uint32_t first = 0; first < options->count; first += SP_MAX_SEQUELS) {
        uint32_t count = 0;
        for (uint32_t i = first; i < SP_MIN(options->count, first + SP_MAX_SEQUELS); i++)
            count += isnan(priors[unknown[count] = (uint16_t)options->at[i].choice]) != 0;
        for (uint32_t i = 0; i < count; i++)
            sp_prefetch_weight(weights, prior_key(search, unknown[i]));
        for (uint32_t i = 0; i < count; i++)
            priors[unknown[i]] = sp_weight(weights, prior_key(search, unknown[i]));
    }
    for (uint32_t i = 0; i < options->count; i++)
        options->at[i].key = priors[options->at[i].choice];
}

void sp_key_by_binary(sp_span_search *search, sp_options *options) {
    sp_features f = {.weights = &search->model->weights};
    for (uint32_t i = 0; i < options->count; i++)
        sp_order_group(GROUP(search, BINARY_GROUP, binary_features, options->at[i].choice, 0, &f));
    sp_fill_orders(&search->memo, f.weights);
    for (uint32_t i = 0; i < options->count; i++)
        options->at[i].key = sp_binary_key(search, options->at[i].choice);
}

float sp_binary_key(sp_span_search *search, uint32_t binary) {
    sp_features f = {.weights = &search->model->weights};
    sp_fire_group(GROUP(search, BINARY_GROUP, binary_features, binary, 0, &f));
    return f.score;
}

float sp_search_score(sp_span_search *search, const sp_derivation *d) {
    sp_features f = {.weights = &search->model->weights};
    for (int i = 0; i < 2 && d->child[i]; i++) f.score += d->child[i]->score;
    sp_fire_span_node(search, d, &f);
    return f.score;
}

static uint32_t ranking_salt(const sp_span_search *search) {
    return search->options.has_rank_weights ? RANKING : 0;
}

void sp_fetch_for_ranking(sp_span_search *search, const sp_entry *roots, uint32_t count) {
    sp_features f = {.weights = &search->model->weights, .salt = RANKING};
    for (uint32_t i = 0; search->options.has_rank_weights && i < count; i++) {
        const sp_derivation *d = roots[i].derivation->child[0];
        if (!d || d->binary == SP_NO_BINARY) continue;
        uint32_t function = sp_rule_of(search, d)->function;
        if (function == SP_BRIDGE || function == SP_JOIN_CHILDREN)
            order_hop(search, sp_set_joined(search, d), d->binary, &f);
        sp_order_group(GROUP(search, ANSWER_GROUP, answer_features, d->binary, 0, &f));
    }
    sp_fill_orders(&search->memo, f.weights);
}

float sp_rank_score(sp_span_search *search, const sp_derivation *d) {
    if (!search->options.has_rank_weights) return d->score;
    if (!isnan(d->rank_score)) return d->rank_score;
    sp_features f = {.weights = &search->model->weights, .salt = RANKING};
    for (int i = 0; i < 2 && d->child[i]; i++) f.score += sp_rank_score(search, d->child[i]);
    sp_fire_span_node(search, d, &f);
    return ((sp_derivation *)d)->rank_score = f.score;
}

uint64_t sp_chain_of(const sp_span_search *search, const sp_form *form) {
    uint64_t hash = form->op == SP_EDGE ? sp_binary_name(search->graph, 2 * form->id) : form->op;
    for (int i = 0; i < 3 && form->child[i]; i++)
        hash = sp_mix(hash, sp_chain_of(search, form->child[i]));
    return hash;
}

/* Words of the answer's binary and names, with the question's: they carry over to unseen
   binaries. */
static void fire_answer_words(sp_span_search *search, const sp_root *root, sp_features *f) {
    const sp_graph_question *q = &search->question;
    const sp_derivation *d = root->derivation;
    if (d->binary == SP_NO_BINARY || !search->options.has_binary_and_lemma) return;
    const sp_property_facts *facts = &search->graph->property_facts.at[d->binary / 2];
    for (uint32_t i = 0; i < facts->word_count; i++) {
        uint64_t word = search->graph->words.at[facts->first_word + i].lemma;

        cross_outside(q, topic_of(d), sp_mix(NAME_WORD_LEMMA, word), false, f);
    }
}

/* Whether an answer's name has a word of the question: "what river ..." and "Ohio River". */
static void fire_answer_name(sp_span_search *search, const sp_root *root, sp_features *f) {
    const sp_graph_question *q = &search->question;
    const sp_tokens *tokens = &search->workspace->sentence.tokens;
    sp_match topic = root->derivation->leaf == SP_NO_LEAF
                         ? (sp_match){0}
                         : q->mentions[root->derivation->leaf].match;
    sp_string name =
        sp_fold(&search->workspace->pool, sp_node_name(search->graph, *root->answer.ids),
                &search->question.buffer);
    for (uint32_t i = 0; i < q->word_count; i++) {
        sp_string word = sp_span_key(tokens, i, i + 1);
        if (word.size > 3 && sp_is_content(q->words[i]) && sp_has_part(name, word))
            sp_fire(f, sp_mix(ANSWER_WORD, i >= topic.start && i < topic.end));
    }
    sp_fire(f, sp_mix3(ANSWER_WORD, 2, magnitude(sp_degree(search->graph, *root->answer.ids))));
}

static void fire_answer(sp_span_search *search, const sp_root *root, sp_features *f) {
    const sp_graph_question *q = &search->question;
    const sp_derivation *d = root->derivation;
    sp_set answer = root->answer;
    uint32_t size = SP_MIN(magnitude(answer.count), 8);
    sp_fire(f, sp_mix3(ANSWER_SIZE, answer.kind, size));
    if (search->options.has_binary_and_lemma)
        cross_outside(q, topic_of(d), sp_mix(CHAIN_PHRASE, sp_chain_of(search, d->form)), true, f);
    if (answer.kind == SP_NODES) {
        cross_outside(q, topic_of(d),
                      sp_mix(ANSWER_TYPE, search->graph->types.at[answer.ids[answer.count / 2]]),
                      false, f);
        fire_answer_name(search, root, f);
        if (d->leaf != SP_NO_LEAF &&
            sp_contains(&search->executor, answer, SP_NODES, q->mentions[d->leaf].match.target))
            sp_fire(f, sp_mix(ANSWER_IS_TOPIC, answer.count == 1));
    }
    fire_answer_words(search, root, f);
    sp_fire_plugins(search->model, search->workspace, search->text, &search->executor, d->form, f);
}

float sp_answer_score(sp_span_search *search, const sp_root *root) {
    sp_term queue[SP_QUEUE_SIZE];
    sp_features f = sp_queued(&search->model->weights, ranking_salt(search), queue);
    fire_answer(search, root, &f);
    return sp_total(&f);
}

static void fire_tree(sp_span_search *search, const sp_derivation *d, sp_features *f) {
    sp_fire_span_node(search, d, f);
    for (int i = 0; i < 2 && d->child[i]; i++) fire_tree(search, d->child[i], f);
}

void sp_featurize_span_root(void *search, const sp_root *root, sp_features *features) {
    features->salt = ranking_salt(search);
    fire_tree(search, root->derivation, features);
    fire_answer(search, root, features);
}
