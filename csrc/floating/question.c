#include "floating/question.h"

#include "logic/sets.h"
#include "text/dates.h"

enum { MOST_CELLS_FOR_A_SPAN = 5, MOST_CELLS_IN_A_GROUP = 24 };

static void add_anchor(sp_question *q, uint32_t most, sp_anchor anchor) {
    if (q->anchor_count < most) q->anchors[q->anchor_count++] = anchor;
}

static uint16_t token_ending_at(const sp_tokens *tokens, uint32_t token, size_t end) {
    while (token + 1 < tokens->tokens.count && tokens->tokens.at[token].end < end) token++;
    return (uint16_t)(token + 1);
}

static void anchor_value(sp_question *q, uint32_t most, sp_anchor_kind kind, double value,
                         uint32_t start, uint16_t end) {
    add_anchor(
        q, most,
        (sp_anchor){kind, {.start = (uint16_t)start, .end = end}, value, kind == SP_DATE_ANCHOR});
}

/* A question follows the table's way of writing, where its own leaves room for doubt. */
static unsigned conventions_of(const sp_table *table, bool *has_dates) {
    unsigned conventions = 0;
    for (uint32_t i = 0; i < table->columns.count; i++) {
        conventions |= table->columns.at[i].conventions;
        *has_dates |= table->columns.at[i].dates > 0;
    }
    return conventions & (SP_DAY_FIRST | SP_DECIMAL_COMMA | SP_YEAR_MONTH);
}

static sp_number number_at(sp_string text, sp_token token, unsigned conventions) {
    if (!sp_is_digit(text.at[token.start])) return sp_scan_number_words(text, token.start);
    sp_number usual = sp_scan_number(text, token.start, 0);
    return usual.end < token.end ? sp_scan_number(text, token.start, conventions & SP_DECIMAL_COMMA)
                                 : usual;
}

static void anchor_numbers_and_dates(sp_question *q, const sp_tokens *tokens, const sp_table *table,
                                     uint32_t most) {
    bool has_dates = false;
    unsigned conventions = conventions_of(table, &has_dates);
    size_t number_end = 0, date_end = 0;
    for (uint32_t i = 0; i < q->word_count; i++) {
        sp_token token = tokens->tokens.at[i];
        if (has_dates && token.start >= date_end) {
            sp_date date = sp_scan_date(tokens->text, token.start, conventions);
            if (!isnan(date.value) && date.end >= token.end) {
                anchor_value(q, most, SP_DATE_ANCHOR, floor(date.value), i,
                             token_ending_at(tokens, i, date.end));
                date_end = date.end;
            }
        }
        bool may_be_number =
            q->words[i].word_class == SP_NUMERAL || q->words[i].lemma == SP_LEMMA("first");
        if (!may_be_number || token.start < number_end) continue;
        sp_number number = number_at(tokens->text, token, conventions);
        if (isnan(number.value)) continue;
        sp_anchor_kind kind = number.is_ordinal ? SP_ORDINAL_ANCHOR : SP_NUMBER_ANCHOR;
        uint16_t end = token_ending_at(tokens, i, number_end = number.end);
        anchor_value(q, most, kind, number.value, i, end);
        q->anchors[q->anchor_count - 1].is_money =
            i && sp_find_word(" $ € £ ", sp_token_text(tokens, i - 1));
        if (number.written != number.value) { /* the column may itself be in millions */
            anchor_value(q, most, kind, number.written, i, end);
            q->anchors[q->anchor_count - 1].match.kind = SP_PREFIX;
        }
    }
}

static bool is_worth_anchoring(const sp_question *q, sp_match match) {
    for (uint32_t i = match.start; i < match.end; i++)
        if (match.kind == SP_EXACT ? !q->words[i].is_filler : sp_is_content(q->words[i]))
            return true;
    return false;
}

static void anchor_cells(sp_question *q, const sp_table *table, bool exact, uint32_t most) {
    for (const sp_match *match = q->matches.at; match < q->matches.at + q->matches.count; match++) {
        bool is_among_many = match->kind != SP_EXACT && match->rivals >= MOST_CELLS_FOR_A_SPAN;
        if ((match->kind == SP_EXACT) != exact || is_among_many || !is_worth_anchoring(q, *match))
            continue;
        uint64_t name = sp_hash(sp_string_at(&table->texts, match->target));
        if (sp_stands_anywhere(table, match->target))
            add_anchor(q, most, (sp_anchor){SP_CELL_ANCHOR, *match, .name = name});
        if (table->cells.at[match->target].flags & SP_CELL_IS_PART)
            add_anchor(q, most, (sp_anchor){SP_PART_ANCHOR, *match, .name = name});
    }
}

static const sp_form *new_form(sp_executor *executor, sp_form form) {
    sp_form *node = SP_TAKE(executor->arena, sp_form, 1);
    *node = form;
    sp_evaluate(executor, node);
    return node;
}

/* "monitors", where the cells are "Monitor 24" and "Monitor 27". */
static void anchor_groups(sp_executor *executor, sp_question *q, uint32_t most) {
    const sp_match *last = q->matches.at + q->matches.count;
    for (const sp_match *first = q->matches.at, *end; first < last && q->anchor_count < most;
         first = end) {
        sp_anchor group = {SP_GROUP_ANCHOR, *first, .name = 2};
        uint32_t count = 0;
        for (end = first; end < last && end->start == first->start && end->end == first->end;
             end++) {
            if (end->kind == SP_APPROXIMATE || !sp_stands_anywhere(executor->table, end->target) ||
                count == MOST_CELLS_IN_A_GROUP)
                continue;
            const sp_form *cell = new_form(executor, (sp_form){SP_CELL, .id = end->target});
            group.form =
                count++ ? new_form(executor, (sp_form){SP_OR, .child = {group.form, cell}}) : cell;
            group.match.kind = SP_MIN(group.match.kind, end->kind);
        }
        if (count > 1 && is_worth_anchoring(q, (sp_match){0, first->start, first->end, SP_INSIDE}))
            add_anchor(q, most, group);
    }
}

static const sp_form *form_of(sp_executor *executor, const sp_anchor *anchor) {
    static const sp_form part_of = {.op = SP_PART_OF, .set.kind = SP_UNLISTED};
    if (anchor->kind == SP_DATE_ANCHOR)
        return new_form(executor,
                        (sp_form){SP_DATE, .set = sp_set_of(executor, SP_DATES, anchor->value)});
    if (anchor->kind >= SP_NUMBER_ANCHOR)
        return new_form(
            executor, (sp_form){SP_NUMBER, .set = sp_set_of(executor, SP_NUMBERS, anchor->value)});
    const sp_form *cell = new_form(executor, (sp_form){SP_CELL, .id = anchor->match.target});
    return anchor->kind == SP_CELL_ANCHOR
               ? cell
               : new_form(executor, (sp_form){SP_JOIN, .child = {&part_of, cell}});
}

static void complete_anchors(sp_executor *executor, sp_question *q) {
    q->cell_anchors = 0;
    for (uint32_t i = 0; i < q->anchor_count; i++) {
        if (!q->anchors[i].form) q->anchors[i].form = form_of(executor, &q->anchors[i]);
        q->anchors[i].tokens = sp_span_bits(q->anchors[i].match.start, q->anchors[i].match.end);
        if (q->anchors[i].kind < SP_NUMBER_ANCHOR) q->cell_anchors |= SP_BIT(i);
        for (uint32_t j = 0; j < q->anchor_count; j++) {
            sp_match a = q->anchors[i].match, b = q->anchors[j].match;
            if (a.start < b.end && b.start < a.end) q->anchors[i].overlaps |= SP_BIT(j);
        }
    }
}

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
 * own. */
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
    sp_pool *pool = executor->arena->pool;
    const sp_table *table = executor->table;
    q->words = sentence->words.at;
    q->word_count = sentence->words.count;
    q->is_loose = vectors;
    q->anchor_count = 0;
    for (uint32_t i = 0; i < q->word_count; i++)
        q->vectors[i] = vectors && q->words[i].word_class < SP_NUMERAL
                            ? sp_vector_of(vectors, q->words[i])
                            : NULL;
    SP_RESERVE(pool, q->matches, 1u);
    sp_phrases_match(pool, &table->phrases, &sentence->tokens,
                     vectors ? MOST_CELLS_IN_A_GROUP : MOST_CELLS_FOR_A_SPAN, &q->matches);
    anchor_numbers_and_dates(q, &sentence->tokens, table, (most_anchors + 1) / 2);
    anchor_cells(q, table, true, most_anchors);
    if (vectors) anchor_groups(executor, q, most_anchors);
    if (vectors && vectors->vectors.count) sp_match_typos(pool, &sentence->tokens, table, q);
    anchor_cells(q, table, false, most_anchors);
    complete_anchors(executor, q);
    choose_columns(q, table);
    collect_phrases(q);
    mask_mentions(q);
    find_head(q);
    if (vectors) sp_relate_columns(vectors, table, q);
    place_columns(q);
    collect_cues(sentence, q);
}
