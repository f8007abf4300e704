/* Fixed-order parsing with beam search (Berant and Liang 2015, section 4). */
#include "agenda/search.h"

/* The score below which a derivation is alpha times less probable than its cell's best. */
static float threshold(const sp_span_search *search, const sp_chart_cell *cell) {
    return search->options.alpha && cell->count ? cell->best - (float)log(search->options.alpha)
                                                : -INFINITY;
}

/* A stream is sorted, so the first derivation that its cell refuses is the last worth building. */
static void fill_cell(sp_span_search *search, sp_stream stream) {
    sp_chart_cell *cell = &sp_cell_of(search, stream.head)->beam;
    while (stream.score > sp_cell_floor(cell, search->options.beam) &&
           stream.score >= threshold(search, cell) && !sp_is_out_of_budget(search->workspace)) {
        sp_cell_add(&search->workspace->arena, cell, search->options.beam, stream.head);
        search->workspace->result.actions++;
        if (stream.size == 1) return;
        sp_advance_stream(search, &stream);
    }
}

static void close_cell(const sp_span_search *search, sp_chart_cell *cell) {
    sp_cell_sort(cell);
    while (cell->count && cell->entries[cell->count - 1].score < threshold(search, cell))
        cell->count--;
}

static void apply_to_cells(sp_span_search *search, uint32_t rule, const sp_chart_cell *left,
                           const sp_chart_cell *right) {
    for (uint32_t i = 0; i < left->count; i++)
        for (uint32_t j = 0;
             j < (right ? right->count : 1) && !sp_is_out_of_budget(search->workspace); j++)
            sp_apply_rule(search, rule, left->entries[i].derivation,
                          right ? right->entries[j].derivation : NULL);
}

static void apply_over_span(sp_span_search *search, uint32_t id, uint32_t start, uint32_t end) {
    const sp_rule *rule = &search->grammar->rules.at[id];
    for (const sp_span_cell *left = search->cells[rule->child[0]]; left; left = left->next) {
        if (left->start != start) continue;
        if (rule->arity == 1 && left->end == end) apply_to_cells(search, id, &left->beam, NULL);
        for (const sp_span_cell *right = rule->arity == 2 ? search->cells[rule->child[1]] : NULL;
             right; right = right->next)
            if (right->end == end && right->start >= left->end)
                apply_to_cells(search, id, &left->beam, &right->beam);
    }
}

static void parse_span(sp_span_search *search, uint32_t start, uint32_t end) {
    const sp_grammar *grammar = search->grammar;
    for (uint32_t place = 0; place < grammar->categories.count; place++) {
        uint32_t category = search->category_order[place];
        for (uint32_t id = 0; id < grammar->rules.count; id++)
            if (grammar->rules.at[id].category == category && grammar->rules.at[id].arity &&
                search->is_useful[id])
                apply_over_span(search, id, start, end);
        for (sp_span_cell *cell = search->cells[category]; cell && category != SP_ROOT;
             cell = cell->next)
            if (cell->start == start && cell->end == end) close_cell(search, &cell->beam);
    }
}

void sp_parse_in_fixed_order(sp_span_search *search) {
    bool starts[SP_MAX_TOKENS + 1] = {false}, ends[SP_MAX_TOKENS + 1] = {false}; /* of the leaves */
    uint32_t words = search->question.word_count;
    search->offer = fill_cell;
    sp_apply_terminal_rules(search);
    for (uint32_t category = 1; category < search->grammar->categories.count; category++)
        for (const sp_span_cell *cell = search->cells[category]; cell; cell = cell->next)
            starts[cell->start] = ends[cell->end] = true;
    for (uint32_t length = 1; length <= words; length++)
        for (uint32_t start = 0; start + length <= words && !sp_is_out_of_budget(search->workspace);
             start++)
            if (starts[start] && ends[start + length]) parse_span(search, start, start + length);
    close_cell(search, &search->cells[SP_ROOT]->beam);
}
