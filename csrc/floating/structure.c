/* Features that the published parser lacks: of rules and how they nest, of the types of columns,
   and of where a predicate's words stand in the question. */
#include "floating/features.h"
#include "text/dates.h"

/* Saved weights depend on these values: add at the end. They follow those of features.c. */
enum {
    RULE = 32,
    RULE_WORD,
    CHILD,
    COLUMN_ROLE,
    COLUMN_CONTEXT,
    COLUMN_WORD,
    ANCHOR_ROLE,
    PAIR,
    SHAPE,
    UNUSED_ANCHOR,
    UNUSED_COLUMN,
    ANSWER_ROLE,
    ANSWER_CONTENTS,
    ANSWER_FORM
};

/* Fires each of some facts about one subject. */
#define FIRE_EACH(f, subject, ...)                                                                 \
    do {                                                                                           \
        const uint64_t facts_[] = {__VA_ARGS__};                                                   \
        for (size_t i_ = 0; i_ < SP_COUNT_OF(facts_); i_++)                                        \
            sp_fire(f, sp_mix((subject) + i_, facts_[i_]));                                        \
    } while (0)

/* The nth word before or after a place, not counting determiners and punctuation. */
static uint64_t word_near(const sp_question *q, uint32_t at, int step, int nth) {
    for (; at < q->word_count; at += (uint32_t)step)
        if (q->words[at].word_class != SP_DETERMINER && q->words[at].word_class != SP_PUNCTUATION &&
            !--nth)
            return q->masked[at];
    return 0;
}
#define BEFORE(start, nth) word_near(q, (start) - 1u, -1, nth)
#define AFTER(end, nth) word_near(q, end, 1, nth)

static bool is_gradable(sp_word word) {
    return word.word_class >= SP_ADJECTIVE && word.word_class <= SP_SUPERLATIVE;
}

static void cross_cues(const sp_question *q, uint64_t with, sp_features *f) {
    for (uint32_t i = 0; i < q->cue_count; i++) sp_fire(f, sp_mix(with, q->cues[i]));
}

static void rule_features(void *context, uint32_t rule, uint32_t unused, sp_features *f) {
    const sp_search *search = context;
    const sp_question *q = &search->question;
    uint64_t name = sp_mix(RULE_WORD, search->grammar->rules.at[rule].name), previous = 0;
    (void)unused;
    FIRE_EACH(f, sp_mix(RULE, name), 0, q->question_word);
    cross_cues(q, name, f);
    for (uint32_t i = 0; i < q->word_count; i++) {
        if (q->words[i].word_class == SP_DETERMINER || q->words[i].word_class == SP_PUNCTUATION ||
            q->masked[i] == previous)
            continue;
        sp_fire(f, sp_mix(name + previous + 1, q->masked[i]));
        previous = q->masked[i];
    }
}

/* How a template uses a slot, which many rules have in common: the two operators above it. */
static uint64_t use_of(const sp_form *form, uint32_t slot, uint64_t above) {
    if (form->op == SP_SLOT) return form->id == slot ? above + 1 : 0;
    uint64_t own = form->op + 64u * (sp_is_join(form->op) && form->child[1]->op == SP_VARIABLE) +
                   128u * !!form->free,
             use = 0;
    for (int i = 0; i < 3 && form->child[i] && !use; i++)
        use = use_of(form->child[i], slot, (above & 255) << 8 | own);
    return use;
}

static uint32_t level(int likeness) { return (uint32_t)(likeness / 10); }

/* How surely the question means this column. */
static uint64_t evidence_for(const sp_column_mention *m) {
    return m->degree * 4u + m->is_best_named * 2u + m->is_likest +
           (m->degree < SP_MOSTLY_NAMED ? level(m->likeness) / 2 * 32 : 0);
}

static uint64_t variety_of(const sp_column *column) {
    return (uint64_t)(column->distinct == column->filled) +
           (4 * column->distinct > 3 * column->filled) + (column->distinct > 1);
}

static void fire_column(const sp_question *q, const sp_column_mention *m, uint64_t role,
                        sp_features *f) {
    const sp_column *column = m->column;
    bool is_head = m->start < q->head_end && q->head_start < m->end, is_placed = m->end;
    FIRE_EACH(f, sp_mix(COLUMN_ROLE, role), m->degree, evidence_for(m), column->type,
              column->type * 2u + is_placed, variety_of(column) * 8 + column->type,
              (uint64_t)(column->order + 1) * 8 + column->type,
              is_head + 2u * is_placed + 4u * (m->start < q->head_start), m->is_label + 2u * !m->id,
              level(m->likeness) * 2 + m->is_likest);
    if (is_placed)
        FIRE_EACH(f, sp_mix(COLUMN_CONTEXT, role), BEFORE(m->start, 1),
                  sp_mix(BEFORE(m->start, 2), BEFORE(m->start, 1)), AFTER(m->end, 1),
                  BEFORE(m->start, 2), m->start ? q->words[m->start - 1].word_class : 99u,
                  q->words[m->start].word_class * 2u + (m->degree == SP_UNNAMED));
}

static void column_features(const sp_search *search, const sp_rule *rule, uint32_t slot,
                            const sp_column_mention *m, sp_features *f) {
    const sp_question *q = &search->question;
    uint64_t role = rule->name + slot, use = use_of(rule->template, slot, 0);
    fire_column(q, m, role, f);
    fire_column(q, m, use, f);
    for (uint32_t i = 0; i < q->word_count; i++) {
        if (!is_gradable(q->words[i]) && q->words[i].word_class != SP_VERB) continue;
        sp_fire(f, sp_mix3(COLUMN_WORD, role + m->column->type,
                           q->words[i].lemma)); /* "latest": argmax of a date */
        for (uint32_t j = 0; j < SP_MIN(m->column->word_count, 3);
             j++) /* "youngest": argmin of "age" */
            sp_fire(f, sp_mix3(COLUMN_WORD,
                               (is_gradable(q->words[i]) ? role : use) + m->words[j].lemma,
                               q->words[i].lemma));
    }
}

static uint64_t look_of(const sp_anchor *a) {
    uint64_t size =
        a->kind < SP_NUMBER_ANCHOR ? 0
        : a->kind == SP_DATE_ANCHOR
            ? !!sp_fields_of(a->value).month + 2u * !!sp_fields_of(a->value).day
            : 1u + (a->value > 1) + (a->value > 12) + (a->value > 1800) + (a->value > 2100);
    return a->kind * 8u + a->match.kind + 64 * size;
}

static void fire_anchor(const sp_question *q, const sp_anchor *a, uint64_t role, sp_features *f) {
    uint32_t start = a->match.start, end = a->match.end;
    FIRE_EACH(f, sp_mix(ANCHOR_ROLE, role), look_of(a), BEFORE(start, 1),
              sp_mix(BEFORE(start, 2), BEFORE(start, 1)), BEFORE(start, 2), BEFORE(start, 3),
              AFTER(end, 1), sp_mix(AFTER(end, 1), AFTER(end, 2)), AFTER(end, 2),
              sp_mix(BEFORE(start, 1), a->kind));
}

static const sp_anchor *anchor_at(const sp_search *search, uint32_t leaf) {
    return leaf < SP_FIRST_COLUMN_LEAF ? &search->question.anchors[leaf] : NULL;
}

static const sp_column_mention *column_at(const sp_search *search, uint32_t leaf) {
    return leaf >= SP_FIRST_COLUMN_LEAF && leaf < SP_FIRST_RULE_LEAF
               ? &search->question.columns[leaf - SP_FIRST_COLUMN_LEAF]
               : NULL;
}

static void role_features(void *context, uint32_t rule_and_slot, uint32_t leaf, sp_features *f) {
    const sp_search *search = context;
    const sp_rule *rule = &search->grammar->rules.at[rule_and_slot / 4];
    if (anchor_at(search, leaf))
        fire_anchor(&search->question, anchor_at(search, leaf), rule->name + rule_and_slot % 4, f);
    else column_features(search, rule, rule_and_slot % 4, column_at(search, leaf), f);
}

static uint64_t gap_between(uint32_t start, uint32_t end, uint32_t other_start,
                            uint32_t other_end) {
    if (!end || !other_end) return 0;
    return end <= other_start   ? 2 + SP_MIN(other_start - end, 5)
           : other_end <= start ? 10 + SP_MIN(start - other_end, 5)
                                : 1;
}

static void fire_column_and_anchor(const sp_search *search, const sp_column_mention *m,
                                   const sp_anchor *a, uint64_t role, sp_features *f) {
    const sp_column *column = m->column;
    uint64_t gap = gap_between(m->start, m->end, a->match.start, a->match.end), fit = 0;
    if (a->kind == SP_NUMBER_ANCHOR || a->kind == SP_ORDINAL_ANCHOR) {
        double reach = column->greatest - column->least;
        fit = 1u + (a->value >= column->least && a->value <= column->greatest) +
              (a->value >= column->least / 2 - 1 && a->value <= column->greatest + reach);
    }
    FIRE_EACH(f, sp_mix(PAIR, role), gap, look_of(a) * 8 + column->type, fit * 2 + !!m->end);
    FIRE_EACH(f, sp_mix(PAIR, 0), gap * 2 + (a->kind < SP_NUMBER_ANCHOR), fit * 2 + !!m->end,
              look_of(a) * 8 + column->type, a->is_money * 2u + column->is_money);
    const sp_question *q = &search->question;
    for (uint32_t j = 0; j < SP_MIN(column->word_count, 3); j++) /* "older than 50", "50 years" */
        FIRE_EACH(f, sp_mix(PAIR + 64, m->words[j].lemma), BEFORE(a->match.start, 1),
                  BEFORE(a->match.start, 2), AFTER(a->match.end, 1));
}

static void pair_features(void *context, uint32_t rule, uint32_t leaves, sp_features *f) {
    const sp_search *search = context;
    const sp_question *q = &search->question;
    uint32_t first = leaves >> 7, second = leaves & 127, low = SP_MIN(first, second),
             high = SP_MAX(first, second);
    uint64_t role = search->grammar->rules.at[rule].name;
    const sp_column_mention *a = column_at(search, first), *b = column_at(search, second);
    if (low >= SP_FIRST_RULE_LEAF) return;
    if (high >= SP_FIRST_RULE_LEAF) { /* a comparison or a property */
        role = search->grammar->rules.at[search->leaf_rules[high - SP_FIRST_RULE_LEAF]].name;
        if (anchor_at(search, low)) fire_anchor(q, anchor_at(search, low), role, f);
        else FIRE_EACH(f, sp_mix(PAIR, role), column_at(search, low)->column->type);
        for (uint32_t i = 0; column_at(search, low) && i < q->word_count; i++)
            if (q->words[i].word_class == SP_COMPARATIVE)
                sp_fire(f, sp_mix3(PAIR, role + column_at(search, low)->column->type,
                                   q->words[i].lemma));
    } else if (a && b) {
        FIRE_EACH(f, sp_mix(PAIR + 128, role), a == b,
                  gap_between(a->start, a->end, b->start, b->end));
    } else if (a || b) {
        fire_column_and_anchor(search, a ? a : b, anchor_at(search, low), role, f);
    } else {
        const sp_anchor *x = anchor_at(search, first), *y = anchor_at(search, second);
        FIRE_EACH(f, sp_mix(PAIR + 192, role),
                  gap_between(x->match.start, x->match.end, y->match.start, y->match.end),
                  x->kind * 8u + y->kind,
                  x->match.end < y->match.start   ? q->words[x->match.end].lemma
                  : y->match.end < x->match.start ? q->words[y->match.end].lemma
                                                  : 0);
    }
}

static uint32_t size_class(const sp_search *search, sp_set set) {
    return !sp_is_listed(set)                         ? 0
           : set.count == search->executor.rows.count ? 1
                                                      : 2 + SP_MIN(set.count, 3) + (set.count > 12);
}

static void child_features(void *context, uint32_t rule_and_slot, uint32_t child_and_size,
                           sp_features *f) {
    const sp_search *search = context;
    uint64_t role = search->grammar->rules.at[rule_and_slot / 4].name + rule_and_slot % 4,
             child = search->grammar->rules.at[child_and_size / 8].name;
    FIRE_EACH(f, sp_mix(CHILD, role), child, child_and_size % 8, child + child_and_size % 8);
}

static void shape_features(void *context, uint32_t shape, uint32_t unused, sp_features *f) {
    const sp_question *q = &((const sp_search *)context)->question;
    (void)unused;
    FIRE_EACH(f, sp_mix(SHAPE, shape), 0, q->question_word);
    cross_cues(q, sp_mix(SHAPE + 64, shape), f);
}

static void unused_features(void *context, uint32_t leaf, uint32_t is_spoken_for, sp_features *f) {
    const sp_question *q = &((const sp_search *)context)->question;
    const sp_anchor *a = anchor_at(context, leaf);
    const sp_column_mention *m = column_at(context, leaf);
    if (a)
        FIRE_EACH(f, sp_mix(UNUSED_ANCHOR, is_spoken_for), look_of(a),
                  a->kind * 2u + (a->match.kind == SP_EXACT), q->words[a->match.start].lemma,
                  BEFORE(a->match.start, 1),
                  q->words[a->match.start].word_class * 4u +
                      SP_MIN(a->match.end - a->match.start, 3));
    else
        FIRE_EACH(f, sp_mix(UNUSED_COLUMN, is_spoken_for), evidence_for(m),
                  m->column->type * 8u + m->degree, BEFORE(m->start, 1), AFTER(m->end, 1),
                  (m->start < q->head_end && q->head_start < m->end) + 2u * m->is_label,
                  q->words[m->start].lemma);
}

static void answer_role_features(void *context, uint32_t index, uint32_t kind, sp_features *f) {
    const sp_question *q = &((const sp_search *)context)->question;
    const sp_column_mention *m = &q->columns[index];
    uint64_t type = m->column->type * 8u + kind,
             asking = q->question_word ? q->question_word : q->words[0].lemma;
    bool head_names_one = false;
    SP_EACH_BIT(i, q->named_columns)
        head_names_one |= q->columns[i].start < q->head_end && q->head_start < q->columns[i].end;
    fire_column(q, m, ANSWER_ROLE + (kind == SP_CELLS), f);
    FIRE_EACH(f, sp_mix(ANSWER_ROLE, 0), type, sp_mix(asking, type),
              sp_mix(asking, m->is_label + 2u * !m->id + 4u * head_names_one + 8u * !!m->degree),
              level(m->head_likeness) * 2 + head_names_one,
              level(m->contents_likeness) * 2 + head_names_one, sp_mix(asking, evidence_for(m)),
              m->is_label + 2u * !m->id + 4u * head_names_one + 8u * !!q->named_columns);
    for (uint32_t j = 0; j < SP_MIN(m->column->word_count, 3); j++)
        FIRE_EACH(f, sp_mix(ANSWER_ROLE, m->words[j].lemma), asking, q->head_word);
    for (uint32_t d = 0; d < 24 && asking == q->head_word;
         d++) /* whether "who" finds people there, or "where" places */
        sp_fire_by(f, sp_mix3(ANSWER_CONTENTS, asking, d), m->contents.at[d] / 40.0f);
}

static void answer_form_features(void *context, uint32_t form, uint32_t unused, sp_features *f) {
    const sp_question *q = &((const sp_search *)context)->question;
    (void)unused;
    FIRE_EACH(f, sp_mix(ANSWER_FORM, form), 0, q->question_word, q->words[0].lemma,
              q->has_or + 2u * q->is_plural);
}

static void fire_unused(sp_search *search, const sp_derivation *root, sp_features *f) {
    const sp_question *q = &search->question;
    uint64_t used = sp_tokens_used(q, root), seen = root->blocked;
    for (uint32_t i = 0; i < q->anchor_count; i++) {
        if (seen >> i & 1) continue;
        seen |= q->anchors[i].overlaps;
        SP_FIRE_GROUP(search, SP_UNUSED_GROUP, unused_features, i, !!(used & q->anchors[i].tokens),
                      f);
    }
    SP_EACH_BIT(i, q->placed_columns & ~root->columns)
        SP_FIRE_GROUP(search, SP_UNUSED_GROUP, unused_features, SP_FIRST_COLUMN_LEAF + (uint32_t)i,
                      !!(used & q->columns[i].tokens), f);
}

static void fire_root(sp_search *search, const sp_derivation *root, sp_set answer, sp_features *f) {
    const sp_question *q = &search->question;
    uint32_t column = sp_answer_column(search, root, answer), is_mentioned = 0;
    if (answer.kind == SP_CELLS)
        SP_EACH_BIT(i, q->cell_anchors)
            is_mentioned |= q->anchors[i].match.target ==
                            search->executor.table->cells.at[*answer.ids].identity;
    uint32_t is_trivial =
        answer.kind == SP_NUMBERS && *answer.numbers <= 1 ? 1u + !*answer.numbers : 0;
    fire_unused(search, root, f);
    sp_fire_group(&search->memo, SP_SHAPE_GROUP | root->shape << 4, shape_features, search,
                  root->shape & 0x0fffffff, 0, f);
    SP_FIRE_GROUP(search, SP_ANSWER_FORM_GROUP, answer_form_features,
                  ((answer.kind * 8u + size_class(search, answer)) * 2 + is_mentioned) * 4 +
                      is_trivial,
                  0, f);
    if (column != SP_NO_LEAF)
        SP_FIRE_GROUP(search, SP_ANSWER_ROLE_GROUP, answer_role_features, column, answer.kind, f);
}

/* A child stands for the leaf that it passes on or, if it lists a column's values, for that
   column. */
static uint32_t leaf_for(const sp_search *search, const sp_derivation *child) {
    if (child->leaf != SP_NO_LEAF || !child->form->set.column) return child->leaf;
    uint32_t column = sp_answer_column(search, child, child->form->set);
    return column == SP_NO_LEAF ? SP_NO_LEAF : SP_FIRST_COLUMN_LEAF + column;
}

void sp_fire_structure(sp_search *search, const sp_derivation *d, const sp_set *answer,
                       sp_features *f) {
    const sp_rule *rule = &search->grammar->rules.at[d->rule];
    uint32_t leaves[SP_MAX_SLOTS];
    bool passes_on = rule->template && rule->template->op == SP_SLOT;
    if (rule->template && !passes_on)
        SP_FIRE_GROUP(search, SP_RULE_GROUP, rule_features, d->rule, 0, f);
    for (uint32_t slot = 0; slot < rule->arity && !passes_on; slot++) {
        const sp_derivation *child = d->child[slot], *maker = child;
        while (maker->child[0] && maker->child[0]->form == maker->form) maker = maker->child[0];
        uint32_t place = d->rule * 4u + slot, leaf = leaves[slot] = leaf_for(search, child);
        if (maker->child[0] || leaf == SP_NO_LEAF || leaf >= SP_FIRST_RULE_LEAF)
            SP_FIRE_GROUP(search, SP_CHILD_GROUP, child_features, place,
                          maker->rule * 8u + size_class(search, child->form->set), f);
        if (leaf < SP_FIRST_RULE_LEAF)
            SP_FIRE_GROUP(search, SP_ROLE_GROUP, role_features, place, leaf, f);
        for (uint32_t before = 0; before < slot && leaf != SP_NO_LEAF; before++)
            if (leaves[before] != SP_NO_LEAF)
                SP_FIRE_GROUP(search, SP_PAIR_GROUP, pair_features, d->rule,
                              leaves[before] << 7 | leaf, f);
        /* A column that is used twice. */
        for (uint32_t before = 0; before < slot; before++)
            if (d->child[before]->columns & child->columns)
                SP_FIRE_GROUP(search, SP_CHILD_GROUP, child_features, place, d->rule * 8u + 7, f);
    }
    if (answer) fire_root(search, d, *answer, f);
}
