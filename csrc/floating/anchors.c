/* The cells, numbers and dates that a question mentions. */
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

void sp_find_anchors(sp_executor *executor, const sp_sentence *sentence, uint32_t most_anchors,
                     const sp_word_vectors *vectors, sp_question *q) {
    sp_pool *pool = executor->arena->pool;
    const sp_table *table = executor->table;
    q->anchor_count = 0;
    SP_RESERVE(pool, q->matches, 1u);
    sp_phrases_match(pool, &table->phrases, &sentence->tokens,
                     vectors ? MOST_CELLS_IN_A_GROUP : MOST_CELLS_FOR_A_SPAN, &q->matches);
    anchor_numbers_and_dates(q, &sentence->tokens, table, (most_anchors + 1) / 2);
    anchor_cells(q, table, true, most_anchors);
    if (vectors) anchor_groups(executor, q, most_anchors);
    if (vectors && vectors->vectors.count) sp_match_typos(pool, &sentence->tokens, table, q);
    anchor_cells(q, table, false, most_anchors);
    complete_anchors(executor, q);
}
