#include "agenda/question.h"

#include "text/dates.h"

enum { MOST_RIVALS = 64, MOST_FOR_A_SPAN = 6, MOST_FOR_A_WORD = 6 };

static bool is_worth_linking(const sp_graph_question *q, sp_match match) {
    if (match.kind == SP_EXACT) return true;
    bool has_content = false;
    for (uint32_t i = match.start; i < match.end; i++) has_content |= sp_is_content(q->words[i]);
    return has_content && !q->words[match.end - 1].is_filler && !q->words[match.start].is_filler;
}

/* A date in the question names the graph's date of the same value, however either is written. */
static void match_dates(sp_pool *pool, const sp_sentence *sentence, const sp_graph *graph,
                        sp_graph_question *q) {
    const sp_tokens *tokens = &sentence->tokens;
    for (uint16_t start = 0, end; start < q->word_count; start++) {
        sp_date date = sp_scan_date(tokens->text, tokens->tokens.at[start].start, 0);
        if (!(date.value >= 1e4) || !sp_fields_of(date.value).day) continue;
        for (end = start + 1; end < q->word_count && tokens->tokens.at[end].start < date.end;)
            end++;
        sp_ids nodes = {0};
        q->buffer.count = 0;
        sp_append_date(pool, &q->buffer, date.value);
        sp_phrases_find(pool, &graph->phrases, sp_view(q->buffer), &nodes);
        if (nodes.count && !sp_equal(sp_view(q->buffer), sp_span_key(tokens, start, end)))
            SP_PUSH(pool, q->matches, (sp_match){nodes.at[0], start, end, SP_EXACT, 100, 0});
        SP_DISCARD(pool, nodes);
    }
}

/* Exact matches first, and then the best connected. */
static uint64_t merit(const sp_graph *graph, sp_match match) {
    return (uint64_t)(match.kind == SP_EXACT) << 32 | sp_degree(graph, match.target);
}

static bool is_inside_a_name(const sp_matches *matches, sp_match match) {
    for (const sp_match *other = matches->at; other < matches->at + matches->count; other++)
        if (other->kind == SP_EXACT && other->start <= match.start && other->end >= match.end &&
            other->end - other->start > match.end - match.start)
            return true;
    return false;
}

static void add_mention(sp_workspace *workspace, sp_string text, const sp_graph *graph,
                        sp_graph_question *q, sp_mention mention) {
    const sp_tokens *tokens = &workspace->sentence.tokens;
    sp_match match = mention.match;
    sp_string name = sp_node_name(graph, match.target);
    if (match.kind == SP_EXACT)
        mention.spelling =
            sp_has_part(text, name)
                ? 2
                : sp_has_part(tokens->text, sp_fold(&workspace->pool, name, &q->buffer));
    mention.is_capitalized = sp_is_capitalized(text, sp_token_text(tokens, match.start));
    for (uint32_t i = match.start; i < match.end; i++)
        mention.phrase = sp_mix(mention.phrase, q->words[i].lemma);
    if (match.kind == SP_EXACT && !mention.rank && !mention.is_inside)
        q->salient |= SP_BIT(q->mention_count);
    q->mentions[q->mention_count++] = mention;
}

static void link_entities(sp_workspace *workspace, sp_string text, const sp_graph *graph,
                          sp_graph_question *q) {
    SP_RESERVE(&workspace->pool, q->matches, 1u);
    sp_phrases_match(&workspace->pool, &graph->phrases, &workspace->sentence.tokens, MOST_RIVALS,
                     &q->matches);
    match_dates(&workspace->pool, &workspace->sentence, graph, q);
    sp_match *at = q->matches.at, *last = at + q->matches.count;
    uint32_t exact_left = 0;
    for (const sp_match *match = at; match < last; match++) exact_left += match->kind == SP_EXACT;
    q->salient = q->mention_count = 0;
    for (sp_match *end = at; at < last; at = end) {
        while (end < last && end->start == at->start && end->end == at->end) end++;
        bool is_inside = is_inside_a_name(&q->matches, *at);
        for (uint8_t rank = 0; rank < MOST_FOR_A_SPAN && at + rank < end; rank++) {
            sp_match *best = at + rank, swap = *best;
            for (sp_match *other = best; other < end; other++)
                best = merit(graph, *other) > merit(graph, *best) ? other : best;
            at[rank] = *best, *best = swap;
            bool is_exact =
                at[rank].kind == SP_EXACT; /* others leave room for the exact ones still to come */
            exact_left -= is_exact;
            if (is_worth_linking(q, at[rank]) && (is_exact || !is_inside) &&
                q->mention_count + (is_exact ? 0 : exact_left) < SP_MAX_MENTIONS)
                add_mention(workspace, text, graph, q,
                            (sp_mention){at[rank], .rank = rank, .is_inside = is_inside});
        }
    }
}

static void add_sense(sp_graph_question *q, uint32_t first, sp_sense sense) {
    for (uint32_t i = first; i < q->sense_count; i++)
        if (q->senses[i].binary == sense.binary) return;
    if (q->sense_count < SP_MAX_WORD_SENSES) q->senses[q->sense_count++] = sense;
}

static sp_sense_origin origin_in(const sp_graph *graph, uint32_t property, sp_word word) {
    const sp_property_facts *facts = &graph->property_facts.at[property];
    for (uint32_t i = facts->word_count - facts->own_words; i < facts->word_count; i++)
        if (sp_stem_key(graph->words.at[facts->first_word + i]) == sp_stem_key(word))
            return facts->own_words == 1 ? SP_IS_NAME : SP_IN_NAME;
    return SP_IN_PATH;
}

/* The properties that the word names best, and among those the most used, in both directions. */
static void add_named_senses(const sp_graph *graph, sp_graph_question *q, uint16_t token,
                             uint32_t first) {
    sp_keyed_list named = sp_keyed_range(graph->properties_by_word, sp_stem_key(q->words[token]));
    uint64_t best[MOST_FOR_A_WORD / 2] = {0};
    for (uint32_t i = 0; i < named.count; i++) {
        uint32_t property = named.at[i].id;
        uint64_t entry = (uint64_t)(origin_in(graph, property, q->words[token]) + 1) << 48 |
                         (uint64_t)graph->binary_facts.at[2 * property].results << 16 | property;
        for (size_t at = 0; at < SP_COUNT_OF(best); at++) {
            uint64_t lesser = SP_MIN(entry, best[at]);
            best[at] = SP_MAX(entry, best[at]);
            entry = lesser;
        }
    }
    for (size_t i = 0; i < MOST_FOR_A_WORD && best[i / 2]; i++)
        add_sense(q, first,
                  (sp_sense){token, (uint16_t)(2 * (uint16_t)best[i / 2] + i % 2),
                             (uint8_t)((best[i / 2] >> 48) - 1), 0});
}

static void link_binaries(const sp_graph *graph, const sp_lexicon *lexicon, sp_graph_question *q) {
    q->sense_count = 0;
    for (uint16_t token = 0; token < q->word_count; token++) {
        if (!sp_is_content(q->words[token])) continue;
        uint32_t first = q->sense_count;
        sp_alignments learned = sp_lexicon_entries(lexicon, q->words[token].lemma);
        for (uint32_t i = 0; i < learned.count; i++) {
            uint32_t property = sp_find_property(graph, learned.at[i].binary & ~(uint64_t)1);
            uint8_t strength = learned.at[i].strength > 0.6f ? 2 : learned.at[i].strength > 0.4f;
            if (property != SP_NONE)
                add_sense(q, first,
                          (sp_sense){token, (uint16_t)(2 * property + learned.at[i].binary % 2),
                                     SP_LEARNED, strength});
        }
        add_named_senses(graph, q, token, first);
    }
}

static void describe_words(sp_graph_question *q) {
    uint32_t at = 0;
    q->last_word = 0;
    memset(q->stem_filter, 0, sizeof q->stem_filter);
    for (uint32_t i = 0; i < q->word_count; i++) {
        uint32_t stem = q->stems[i] = sp_stem_key(q->words[i]);
        q->stem_filter[stem / 64 % 8] |= SP_BIT(stem % 64);
        if (!q->words[i].is_filler) q->last_word = q->words[i].lemma;
    }
    while (at < q->word_count && q->words[at].word_class != SP_QUESTION_WORD) at++;
    at %= q->word_count;
    q->opening = q->question_word = q->words[at++].lemma;
    while (at < q->word_count && q->words[at].is_filler) at++;
    if (at < q->word_count) q->opening = sp_mix(q->opening, q->words[at].lemma);
}

void sp_link_question(sp_workspace *workspace, sp_string text, const sp_graph *graph,
                      const sp_lexicon *lexicon, sp_graph_question *q) {
    sp_read_question(&workspace->pool, text, &workspace->sentence);
    q->words = workspace->sentence.words.at;
    q->word_count = workspace->sentence.words.count;
    describe_words(q);
    link_entities(workspace, text, graph, q);
    link_binaries(graph, lexicon, q);
}
