#include "chart/target.h"

#include "text/dates.h"

static uint64_t plain_hash(sp_string folded) {
    sp_string plain = sp_undecorate(folded);
    plain.size -= sp_ends_with(plain, ".");
    for (size_t i = 0; i < plain.size; i++)
        if (plain.at[i] == '\n') ((char *)plain.at)[i] = ' ';
    return sp_hash(plain);
}

/* "17", "$17" and "17 years" are numbers; "route 17" and "17-3" are not. */
static double whole_number(sp_string text) {
    sp_number number = sp_find_number(text, 0, 0);
    if (isnan(number.value)) {
        number = sp_scan_number_words(text, 0);
        return number.end == text.size ? number.value : NAN;
    }
    for (size_t i = 0; i < number.start; i++)
        if (sp_is_letter(text.at[i])) return NAN;
    return isnan(sp_find_number(text, number.end, 0).value) ? number.value : NAN;
}

/* A written date, or one in the form 2023-03-xx. */
static double whole_date(sp_string text) {
    if (text.size == 10 && text.at[4] == '-' && text.at[7] == '-') {
        double fields[3];
        for (int i = 0; i < 3; i++) {
            sp_string field = sp_split(&text, '-');
            fields[i] = sp_starts_with(field, "xx") ? 0 : sp_to_number(field);
        }
        return fields[0] * 10000 + fields[1] * 100 + fields[2];
    }
    sp_date date = sp_scan_date(text, 0, 0);
    return date.end == text.size ? floor(date.value) : NAN;
}

enum { MOST_NAMESAKES = 16 };

/* The nodes of just this name or, failing any, those whose name differs only in how it is
   written. */
static void find_nodes(sp_workspace *workspace, const sp_graph *graph, sp_string name,
                       sp_string folded, sp_target *target) {
    sp_pool *pool = &workspace->pool;
    sp_ids *found = &workspace->found;
    sp_tokenize(pool, folded, &workspace->tokens);
    sp_phrases_find(pool, &graph->phrases, sp_view(workspace->tokens.key), found);
    uint32_t identified = sp_find_node(graph, name), exact = 0;
    if (identified != SP_NONE) SP_PUSH(pool, *found, identified);
    for (uint32_t i = 0; i < found->count; i++)
        if (sp_equal(sp_node_name(graph, found->at[i]), name)) found->at[exact++] = found->at[i];
    for (uint32_t i = 0; i < SP_MIN(exact ? exact : found->count, MOST_NAMESAKES); i++)
        target->nodes.at[target->nodes.count++] = (sp_keyed){found->at[i], target->count};
}

sp_target sp_read_target(sp_workspace *workspace, const sp_example *example) {
    const sp_graph *graph = example->request.source.graph;
    sp_target target = {SP_TAKE(&workspace->arena, sp_target_item, example->answer_count), 0,
                        &workspace->result.draft};
    if (graph)
        target.nodes.at =
            SP_TAKE(&workspace->arena, sp_keyed, (size_t)example->answer_count * MOST_NAMESAKES);
    for (uint32_t i = 0; i < example->answer_count; i++) {
        sp_string folded = sp_fold(&workspace->pool, example->answer[i], target.buffer);
        sp_target_item item = {.date = whole_date(folded)};
        bool has_month = !isnan(item.date) && sp_fields_of(item.date).month;
        item.number = has_month ? NAN : whole_number(folded);
        item.text = graph ? sp_hash(example->answer[i]) : plain_hash(folded);
        uint32_t seen = 0;
        while (seen < target.count && target.items[seen].text != item.text) seen++;
        if (seen < target.count) continue;
        if (graph) find_nodes(workspace, graph, example->answer[i], folded, &target);
        target.items[target.count++] = item;
    }
    sp_keyed_sort(target.nodes);
    return target;
}

static bool is_near(double a, double b) { return fabs(a - b) < 1e-6; }

static bool is_wanted(sp_executor *executor, const sp_target *target, sp_kind kind, double value) {
    uint64_t text = 0;
    double number = kind == SP_NUMBERS ? value : NAN, date = kind == SP_DATES ? floor(value) : NAN;
    if (kind == SP_TRUTHS) text = sp_hash(value ? SP_STRING("yes") : SP_STRING("no"));
    if (kind == SP_CELLS) {
        sp_string cell = sp_string_at(&executor->table->texts, (uint32_t)value);
        text = plain_hash(sp_fold(executor->arena->pool, cell, target->buffer));
        number = sp_to_number(cell);
    }
    for (uint32_t i = 0; i < target->count; i++) {
        sp_target_item item = target->items[i];
        if (item.text == text || is_near(item.number, number) || item.date == date) return true;
    }
    return false;
}

bool sp_is_consistent(sp_executor *executor, const sp_target *target, sp_set answer) {
    if (answer.count != target->count) return false;
    for (uint32_t i = 0; i < answer.count; i++)
        if (!is_wanted(executor, target, answer.kind, sp_item(answer, i))) return false;
    return true;
}

float sp_f1_score(sp_executor *executor, const sp_target *target, sp_set answer) {
    if (answer.kind != SP_NODES) return sp_is_consistent(executor, target, answer);
    sp_mark mark = executor->arena->mark;
    bool *is_found = SP_TAKE_ZEROED(executor->arena, bool, target->count);
    uint32_t right = 0, found = 0;
    for (uint32_t i = 0; i < target->nodes.count; i++) {
        sp_keyed node = target->nodes.at[i];
        if (!sp_contains(executor, answer, SP_NODES, node.key)) continue;
        right += !i || target->nodes.at[i - 1].key != node.key;
        found += !is_found[node.id];
        is_found[node.id] = true;
    }
    executor->arena->mark = mark;
    uint32_t given = answer.count - right + found; /* namesakes are one answer */
    return found ? 2.0f * (float)found / (float)(given + target->count) : 0;
}
