#include "floating/question.h"

/* How well a word of the question stands for one of a column's name: 0, 1 or 2. */
static unsigned likeness(const sp_question *q, uint32_t token, sp_word named) {
    sp_word asked = q->words[token];
    if (asked.lemma == named.lemma) return 2;
    if ((uint8_t)asked.letters != (uint8_t)named.letters) return 0;
    return q->is_loose && sp_is_loosely(q, token, named)
               ? 2
               : sp_is_content(asked) && sp_are_akin(asked, named);
}

/* Finds the densest stretch of the question that has words of the column's name. */
static sp_column_mention mention_of(const sp_question *q, const sp_table *table, uint32_t id) {
    const sp_column *column = &table->columns.at[id];
    sp_column_mention mention = {id, column, table->words.at + column->first_word};
    unsigned possible = 0, found = 0, best = 0;
    uint8_t worth[SP_MAX_TOKENS] = {0};
    bool has_content = false;
    for (uint32_t j = 0; j < column->word_count; j++)
        has_content |= sp_is_content(mention.words[j]);
    for (uint32_t j = 0; j < column->word_count; j++) {
        mention.name = sp_mix(mention.name, mention.words[j].lemma);
        if (has_content && !sp_is_content(mention.words[j])) continue;
        unsigned most = 0;
        for (uint32_t i = 0; i < q->word_count; i++) {
            unsigned like = likeness(q, i, mention.words[j]);
            worth[i] = (uint8_t)SP_MAX(worth[i], like);
            most = SP_MAX(most, like);
        }
        possible += 2;
        found += most;
    }
    for (uint32_t start = 0; found && start < q->word_count; start++)
        for (uint32_t end = start, sum = 0; worth[start] && end < q->word_count; end++) {
            if (!worth[end] && sp_is_content(q->words[end])) break;
            if ((sum += worth[end]) > best)
                best = sum, mention.start = (uint16_t)start, mention.end = (uint16_t)(end + 1);
        }
    mention.degree = !found                  ? SP_UNNAMED
                     : found == possible     ? SP_NAMED
                     : 2 * found >= possible ? SP_MOSTLY_NAMED
                     : found > 1             ? SP_PARTLY_NAMED
                                             : SP_HINTED;
    return mention;
}

static bool holds_an_anchor(const sp_question *q, const sp_table *table, uint32_t column) {
    for (uint32_t i = 0; i < q->anchor_count; i++)
        if (q->anchors[i].kind == SP_CELL_ANCHOR &&
            sp_rows_holding(table, column, q->anchors[i].match.target).count)
            return true;
    return false;
}

static unsigned strength(const sp_column_mention *mention) {
    return 8u * (mention->end - mention->start) + mention->degree;
}

/* A wide table offers the columns that the question touches most, and then its leftmost. */
static void choose_columns(sp_question *q, const sp_table *table) {
    unsigned priorities[SP_MAX_CANDIDATE_COLUMNS];
    bool is_wide = table->columns.count > SP_MAX_CANDIDATE_COLUMNS;
    q->column_count = q->named_columns = 0;
    for (uint32_t id = 0; id < table->columns.count; id++) {
        if (!table->columns.at[id].filled) continue;
        sp_column_mention mention = mention_of(q, table, id);
        unsigned priority =
            is_wide && (!id || holds_an_anchor(q, table, id)) ? SP_NAMED : mention.degree;
        uint32_t at = q->column_count;
        if (at == SP_MAX_CANDIDATE_COLUMNS) {
            at = 0;
            for (uint32_t i = 1; i < q->column_count; i++)
                at = priorities[i] <= priorities[at] ? i : at;
            if (priority <= priorities[at]) continue;
        } else {
            q->column_count++;
        }
        q->columns[at] = mention;
        priorities[at] = priority;
    }
    for (sp_column_mention *a = q->columns; a < q->columns + q->column_count; a++) {
        a->is_best_named = a->degree != SP_UNNAMED;
        for (const sp_column_mention *b = q->columns; b < q->columns + q->column_count; b++)
            if (a->start < b->end && b->start < a->end && strength(b) > strength(a))
                a->is_best_named = false;
        q->named_columns |= (uint32_t)a->is_best_named << (a - q->columns);
    }
}

static void add_phrase(sp_question *q, uint64_t phrase) {
    uint32_t seen = 0;
    while (seen < q->phrase_count && q->phrases[seen] != phrase) seen++;
    if (seen == q->phrase_count) q->phrases[q->phrase_count++] = phrase;
}

static void collect_phrases(sp_question *q) {
    q->phrase_count = 0;
    for (uint32_t i = 0; i < q->word_count; i++) {
        if (q->words[i].is_filler) continue;
        add_phrase(q, q->words[i].lemma);
        if (i && !q->words[i - 1].is_filler)
            add_phrase(q, sp_mix(q->words[i - 1].lemma, q->words[i].lemma));
    }
}

static void mask(sp_question *q, uint32_t start, uint32_t end, uint64_t stand_in) {
    for (uint32_t i = start; i < end; i++)
        if (end - start > 1 || q->words[i].word_class <= SP_VERB ||
            q->words[i].word_class == SP_NUMERAL)
            q->masked[i] = stand_in;
}

static void mask_mentions(sp_question *q) {
    for (uint32_t i = 0; i < q->word_count; i++) q->masked[i] = q->words[i].lemma;
    for (uint32_t i = q->anchor_count; i--;) { /* so that the surest have the last word */
        const sp_anchor *anchor = &q->anchors[i];
        if (anchor->kind != SP_ORDINAL_ANCHOR)
            mask(q, anchor->match.start, anchor->match.end,
                 1 + SP_MAX(anchor->kind, SP_GROUP_ANCHOR));
    }
    for (uint32_t i = 0; i < q->column_count; i++)
        if (q->columns[i].degree >= SP_MOSTLY_NAMED)
            for (uint32_t j = q->columns[i].start; j < q->columns[i].end; j++)
                if (q->masked[j] == q->words[j].lemma) mask(q, j, j + 1, 1);
}

/* The head word is the first run of nouns after the question word. Who, where and when are their
   own. */
static void find_head(sp_question *q) {
    uint32_t at = 0;
    while (at < q->word_count && q->words[at].word_class != SP_QUESTION_WORD) at++;
    q->question_word = q->head_word = 0;
    q->head_start = q->head_end = 0;
    if (at == q->word_count) {
        at = 0;
    } else {
        uint64_t word = q->question_word = q->words[at++].lemma;
        if (word == SP_LEMMA("how") && at < q->word_count)
            q->question_word = sp_mix(word, q->words[at].lemma);
        if (word == SP_LEMMA("who") || word == SP_LEMMA("wher") || word == SP_LEMMA("when")) {
            q->head_word = word;
            return;
        }
    }
    while (at < q->word_count && q->words[at].word_class != SP_NOUN) at++;
    for (q->head_start = at; at < q->word_count && q->words[at].word_class == SP_NOUN; at++)
        q->head_word = sp_mix(q->head_word, q->words[at].lemma);
    q->head_end = at;
}

static void collect_cues(const sp_sentence *sentence, sp_question *q) {
    q->cue_count = q->has_or = 0;
    q->is_plural =
        q->head_end && sp_ends_with(sp_token_text(&sentence->tokens, q->head_end - 1), "s");
    for (uint32_t i = 0; i < q->word_count; i++) {
        uint32_t seen = 0;
        while (seen < q->cue_count && q->cues[seen] != q->masked[i]) seen++;
        if (seen == q->cue_count && !q->words[i].is_filler) q->cues[q->cue_count++] = q->masked[i];
        q->has_or |= q->words[i].lemma == SP_LEMMA("or");
    }
}

static void place_columns(sp_question *q) {
    sp_column_mention *label = NULL;
    q->placed_columns = q->named_columns;
    for (sp_column_mention *m = q->columns; m < q->columns + q->column_count; m++) {
        m->tokens = m->end ? sp_span_bits(m->start, m->end) : 0;
        q->placed_columns |= (uint32_t)(m->is_likest && m->likeness >= 40) << (m - q->columns);
        bool could_label =
            (m->column->type == SP_TEXT_COLUMN || m->column->type == SP_CODE_COLUMN) &&
            4 * m->column->distinct > 3 * m->column->filled;
        if (could_label &&
            (!label || (label->id + 1 == m->id && label->column->type == SP_CODE_COLUMN &&
                        m->column->type == SP_TEXT_COLUMN)))
            label = m;
    }
    if (label) label->is_label = true;
}

void sp_analyze_question(sp_executor *executor, const sp_sentence *sentence, uint32_t most_anchors,
                         const sp_word_vectors *vectors, sp_question *q) {
    const sp_table *table = executor->table;
    q->words = sentence->words.at;
    q->word_count = sentence->words.count;
    q->is_loose = vectors;
    for (uint32_t i = 0; i < q->word_count; i++)
        q->vectors[i] = vectors && q->words[i].word_class < SP_NUMERAL
                            ? sp_vector_of(vectors, q->words[i])
                            : NULL;
    sp_find_anchors(executor, sentence, most_anchors, vectors, q);
    choose_columns(q, table);
    collect_phrases(q);
    mask_mentions(q);
    find_head(q);
    if (vectors) sp_relate_columns(vectors, table, q);
    place_columns(q);
    collect_cues(sentence, q);
}
