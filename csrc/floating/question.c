#include "floating/question.h"

#include "text/dates.h"

enum { MOST_CELLS_FOR_A_SPAN = 5 };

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
        if ((match->kind == SP_EXACT) != exact || !is_worth_anchoring(q, *match)) continue;
        uint64_t name = sp_hash(sp_string_at(&table->texts, match->target));
        if (sp_stands_anywhere(table, match->target))
            add_anchor(q, most, (sp_anchor){SP_CELL_ANCHOR, *match, .name = name});
        if (table->cells.at[match->target].flags & SP_CELL_IS_PART)
            add_anchor(q, most, (sp_anchor){SP_PART_ANCHOR, *match, .name = name});
    }
}

static void note_overlaps(sp_question *q) {
    q->cell_anchors = 0;
    for (uint32_t i = 0; i < q->anchor_count; i++) {
        if (q->anchors[i].kind <= SP_PART_ANCHOR) q->cell_anchors |= SP_BIT(i);
        for (uint32_t j = 0; j < q->anchor_count; j++) {
            sp_match a = q->anchors[i].match, b = q->anchors[j].match;
            if (a.start < b.end && b.start < a.end) q->anchors[i].overlaps |= SP_BIT(j);
        }
    }
}

/* How well a word of the question stands for one of a column's name: 0, 1 or 2. */
static unsigned likeness(sp_word asked, sp_word named) {
    return asked.lemma == named.lemma ? 2 : sp_is_content(asked) && sp_are_akin(asked, named);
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
            unsigned like = likeness(q->words[i], mention.words[j]);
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
                 1 + SP_MAX(anchor->kind, SP_PART_ANCHOR));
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

void sp_analyze_question(sp_pool *pool, const sp_sentence *sentence, const sp_table *table,
                         uint32_t most_anchors, sp_question *q) {
    q->words = sentence->words.at;
    q->word_count = sentence->words.count;
    q->anchor_count = 0;
    SP_RESERVE(pool, q->matches, 1u);
    sp_phrases_match(pool, &table->phrases, &sentence->tokens, MOST_CELLS_FOR_A_SPAN, &q->matches);
    anchor_numbers_and_dates(q, &sentence->tokens, table, (most_anchors + 1) / 2);
    anchor_cells(q, table, true, most_anchors);
    anchor_cells(q, table, false, most_anchors);
    note_overlaps(q);
    choose_columns(q, table);
    collect_phrases(q);
    mask_mentions(q);
    find_head(q);
}
