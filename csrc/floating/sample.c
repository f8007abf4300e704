#include "floating/sample.h"

#include "logic/relations.h"
#include "text/dates.h"

enum { SPREAD = 120, FOR_A_MENTION = 24, FOR_A_VALUE = 4, MOST_MENTIONS = 8, MOST_ORDERED = 1000 };

typedef struct {
    sp_set rows;
    uint32_t room;
} sample;

static void take_some(sample *s, sp_set rows, uint32_t most) {
    uint32_t count = SP_MIN(rows.count, most);
    for (uint32_t i = 0; i < count && s->rows.count < s->room; i++)
        sp_put(&s->rows, rows.ids[count > 1 ? (uint64_t)i * (rows.count - 1) / (count - 1) : 0]);
}

static void take_values(sample *s, const sp_table *table, const sp_column_mention *m,
                        const sp_anchor *anchor) {
    const uint32_t *cells = sp_column_cells(table, m->id);
    bool is_date = anchor->kind == SP_DATE_ANCHOR;
    if (is_date ? !m->column->dates
                : !(anchor->value >= m->column->least && anchor->value <= m->column->greatest))
        return;
    for (uint32_t row = 0, found = 0;
         row < table->data_rows && found < FOR_A_VALUE && s->rows.count < s->room; row++) {
        const sp_cell *cell = &table->cells.at[cells[row]];
        if (is_date ? !isnan(cell->date) && sp_date_is_within(cell->date, anchor->value)
                    : cell->number == anchor->value)
            sp_put(&s->rows, row), found++;
    }
}

static void take_mentions(sample *s, sp_executor *executor, const sp_question *q) {
    sp_set mentioned[MOST_MENTIONS], together = {0};
    uint32_t count = 0;
    for (const sp_anchor *anchor = q->anchors; anchor < q->anchors + q->anchor_count; anchor++)
        for (const sp_column_mention *m = q->columns; m < q->columns + q->column_count; m++) {
            if (anchor->kind >= SP_NUMBER_ANCHOR) take_values(s, executor->table, m, anchor);
            sp_set cells = anchor->kind < SP_NUMBER_ANCHOR ? anchor->form->set : (sp_set){0};
            for (uint32_t i = 0; i < SP_MIN(cells.count, FOR_A_VALUE); i++) {
                sp_ids found = sp_rows_holding(executor->table, m->id, cells.ids[i]);
                sp_set rows = {SP_ROWS, true, 0, found.count, .ids = found.at};
                take_some(s, rows, FOR_A_MENTION / SP_MIN(cells.count, FOR_A_VALUE));
                if (rows.count > FOR_A_MENTION && count < MOST_MENTIONS) mentioned[count++] = rows;
            }
        }
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j < i; j++)
            take_some(s, sp_intersect(executor, mentioned[i], mentioned[j]), FOR_A_MENTION / 2);
        sp_set fewer = i ? sp_intersect(executor, together, mentioned[i]) : mentioned[i];
        if (fewer.count) together = fewer;
    }
    take_some(s, together, FOR_A_MENTION / 2);
}

void sp_sample_rows(sp_executor *executor, const sp_question *q, uint32_t most) {
    if (executor->rows.count <= most) return;
    sample s = {sp_set_like(executor, executor->rows, 2048), 2048};
    take_some(&s, executor->rows, SPREAD);
    for (const sp_column_mention *m = q->columns; m < q->columns + q->column_count; m++)
        sp_put(&s.rows, m->column->least_row), sp_put(&s.rows, m->column->greatest_row);
    take_mentions(&s, executor, q);
    executor->rows = sp_sort_ids(executor, s.rows);
    executor->is_sampled = true;
}

static const sp_form *ranking_in(const sp_form *form) {
    while (form->op == SP_REVERSE_JOIN && form->child[0]->op != SP_NEXT) form = form->child[1];
    return sp_is_superlative(form->op) && form->child[2] && form->set.count <= MOST_ORDERED ? form
                                                                                            : NULL;
}

static sp_set project(sp_executor *executor, const sp_form *form, const sp_form *ranking,
                      sp_set item) {
    return form == ranking ? item
                           : sp_objects(executor, form->child[0],
                                        project(executor, form->child[1], ranking, item));
}

static sp_set in_rank_order(sp_executor *executor, const sp_form *form, const sp_form *ranking) {
    sp_set items = ranking->set, ordered = sp_set_like(executor, form->set, form->set.count);
    double *keys = SP_TAKE(executor->arena, double, items.count);
    for (uint32_t i = 0; i < items.count; i++) {
        sp_set key = sp_objects(executor, ranking->child[1], sp_singleton(items, i));
        keys[i] = !key.count ? 0 : ranking->op == SP_ARGMAX ? *key.numbers : -*key.numbers;
    }
    for (uint32_t placed = 0; placed < items.count; placed++) {
        uint32_t best = 0;
        for (uint32_t i = 1; i < items.count; i++) best = keys[i] > keys[best] ? i : best;
        keys[best] = -INFINITY;
        sp_set values = project(executor, form, ranking, sp_singleton(items, best));
        for (uint32_t i = 0; i < values.count && ordered.count < form->set.count; i++)
            sp_put(&ordered, sp_item(values, i));
    }
    return ordered;
}

sp_set sp_run_in_full(sp_executor *executor, const sp_form **form) {
    if (executor->is_sampled) {
        sp_executor *full = SP_TAKE(executor->arena, sp_executor, 1);
        sp_executor_start(full, executor->arena, executor->table, NULL);
        *form = sp_execute(executor = full, *form);
    }
    if (!sp_is_listed((*form)->set)) return (sp_set){0};
    const sp_form *ranking = ranking_in(*form);
    return sp_without_missing(
        executor,
        sp_distinct(executor, ranking ? in_rank_order(executor, *form, ranking) : (*form)->set));
}
