/* The published features (Pasupat and Liang 2015, section 5.1), which Zhang et al. keep. */
#include "floating/features.h"

#include "chart/report.h"

/* Saved weights depend on these values: add at the end. */
enum {
    PHRASE_OPERATOR = 1,
    PHRASE_COLUMN,
    PHRASE_ENTITY,
    OVERLAP,
    OVERLAP_KIND,
    OVERLAP_CLASSES,
    MISSING_ENTITY,
    MISSING_COLUMN,
    ANSWER_SIZE,
    ANSWER_NUMBER,
    PHRASE_ANSWER,
    PHRASE_IS_ANSWER_COLUMN,
    QUESTION_WORD_ANSWER,
    HEAD_WORD_ANSWER,
    BOTH_WORDS_ANSWER,
    HEAD_IS_ANSWER_COLUMN,
    MATCH_KIND,
    MATCH_RIVALS,
};

/* How a phrase stands to a predicate's name. */
enum { EQUALS, STARTS_NAME, ENDS_NAME, STARTS_WITH_NAME, ENDS_WITH_NAME, RESEMBLES };
enum { OF_COLUMN = 16 }; /* a predicate's kind, beside those of anchors */

static void cross_phrases(const sp_question *q, uint64_t with, sp_features *f) {
    for (uint32_t i = 0; i < q->phrase_count; i++) sp_fire(f, sp_mix(with, q->phrases[i]));
}

static void fire_overlap(const sp_question *q, unsigned relation, unsigned kind, uint32_t start,
                         uint32_t end, sp_features *f) {
    uint64_t classes = 0;
    for (uint32_t i = start; i < SP_MIN(end, start + 3); i++)
        classes = classes * 16 + q->words[i].word_class + 1;
    sp_fire(f, sp_mix(OVERLAP, relation));
    sp_fire(f, sp_mix3(OVERLAP_KIND, relation, kind));
    sp_fire(f, sp_mix3(OVERLAP_CLASSES, relation * 32 + kind, classes));
}

static bool same_words(const sp_word *a, const sp_word *b, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (a[i].lemma != b[i].lemma) return false;
    return true;
}

static void fire_column_overlaps(const sp_question *q, const sp_column_mention *mention,
                                 sp_features *f) {
    const sp_word *name = mention->words;
    uint32_t size = mention->column->word_count;
    for (uint32_t start = 0; size && start < q->word_count; start++)
        for (uint32_t length = 1; length <= 3 && start + length <= q->word_count; length++) {
            const sp_word *phrase = q->words + start;
            uint32_t shared = SP_MIN(length, size), end = start + length;
            bool starts = same_words(phrase, name, shared);
            bool ends = same_words(phrase + length - shared, name + size - shared, shared);
            if (starts && length == size) fire_overlap(q, EQUALS, OF_COLUMN, start, end, f);
            if (starts && length != size)
                fire_overlap(q, length < size ? STARTS_NAME : STARTS_WITH_NAME, OF_COLUMN, start,
                             end, f);
            if (ends && length != size)
                fire_overlap(q, length < size ? ENDS_NAME : ENDS_WITH_NAME, OF_COLUMN, start, end,
                             f);
            if (length == 1 && !starts && sp_are_akin(*phrase, *name))
                fire_overlap(q, RESEMBLES, OF_COLUMN, start, end, f);
        }
}

static void column_features(void *context, uint32_t index, uint32_t unused, sp_features *f) {
    const sp_search *search = context;
    const sp_column_mention *mention = &search->question.columns[index];
    (void)unused;
    cross_phrases(&search->question, sp_mix(PHRASE_COLUMN, mention->name), f);
    if (mention->degree != SP_UNNAMED) fire_column_overlaps(&search->question, mention, f);
}

static void operator_features(void *context, uint32_t op, uint32_t unused, sp_features *f) {
    const sp_search *search = context;
    (void)unused;
    cross_phrases(&search->question, sp_mix(PHRASE_OPERATOR, op), f);
}

static void anchor_features(const sp_question *q, const sp_anchor *anchor, sp_features *f) {
    static const uint8_t relations[] = {[SP_EXACT] = EQUALS,
                                        [SP_PREFIX] = STARTS_NAME,
                                        [SP_SUFFIX] = ENDS_NAME,
                                        [SP_INSIDE] = RESEMBLES + 1,
                                        [SP_APPROXIMATE] = RESEMBLES};
    if (!q->is_loose || anchor->kind >= SP_NUMBER_ANCHOR) /* a cell's text seldom comes again */
        cross_phrases(q, sp_mix(PHRASE_ENTITY, anchor->name), f);
    fire_overlap(q, relations[anchor->match.kind], anchor->kind, anchor->match.start,
                 anchor->match.end, f);
    sp_fire(f, sp_mix3(MATCH_KIND, anchor->kind, anchor->match.kind));
    sp_fire(f, sp_mix3(MATCH_RIVALS, anchor->match.kind, SP_MIN(anchor->match.rivals, 3)));
}

static void cross_answer_type(const sp_question *q, uint64_t type, sp_features *f) {
    cross_phrases(q, sp_mix(PHRASE_ANSWER, type), f);
    sp_fire(f, sp_mix3(QUESTION_WORD_ANSWER, type, q->question_word));
    sp_fire(f, sp_mix3(HEAD_WORD_ANSWER, type, q->head_word));
    sp_fire(f, sp_mix3(sp_mix(BOTH_WORDS_ANSWER, type), q->question_word, q->head_word));
}

/* The answer's type is its kind, and the column that it came from. */
static void answer_features(void *context, uint32_t kind, uint32_t index, sp_features *f) {
    const sp_search *search = context;
    const sp_question *q = &search->question;
    if (index == SP_NO_LEAF) {
        cross_answer_type(q, kind, f);
        return;
    }
    const sp_column_mention *mention = &q->columns[index];
    cross_answer_type(q, mention->name, f);
    if (mention->degree == SP_UNNAMED) return;
    if (mention->degree == SP_NAMED) sp_fire(f, sp_mix(PHRASE_IS_ANSWER_COLUMN, 0));
    if (mention->start < q->head_end && q->head_start < mention->end)
        sp_fire(f, sp_mix(HEAD_IS_ANSWER_COLUMN, mention->name == q->head_word));
}

static void missing_features(void *search, uint32_t feature, uint32_t detail, sp_features *f) {
    (void)search;
    sp_fire(f, sp_mix(feature, detail));
}

static void fire_missing(sp_search *search, const sp_derivation *root, sp_features *f) {
    const sp_question *q = &search->question;
    bool entity[2] = {false}, column[2] = {false}; /* by whether the match is exact */
    SP_EACH_BIT(i, q->cell_anchors & ~root->blocked)
        entity[q->anchors[i].match.kind == SP_EXACT] = true;
    SP_EACH_BIT(i, q->named_columns & ~root->columns)
        column[q->columns[i].degree == SP_NAMED] = true;
    for (uint32_t exact = 0; exact < 2; exact++) {
        if (entity[exact])
            SP_FIRE_GROUP(search, SP_MISSING_GROUP, missing_features, MISSING_ENTITY, exact, f);
        if (column[exact])
            SP_FIRE_GROUP(search, SP_MISSING_GROUP, missing_features, MISSING_COLUMN, exact, f);
    }
}

uint32_t sp_answer_column(const sp_search *search, const sp_derivation *root, sp_set answer) {
    uint32_t id = answer.column - 1u;
    SP_EACH_BIT(i, root->columns) {
        if (search->question.columns[i].id == id) return (uint32_t)i;
    }
    return SP_NO_LEAF;
}

static void fire_root(sp_search *search, const sp_derivation *root, sp_set answer, sp_features *f) {
    uint32_t column = sp_answer_column(search, root, answer);
    fire_missing(search, root, f);
    SP_FIRE_GROUP(search, SP_MISSING_GROUP, missing_features, ANSWER_SIZE, SP_MIN(answer.count, 3),
                  f);
    if (answer.kind == SP_NUMBERS && answer.count == 1) {
        double number = *answer.numbers;
        uint32_t sign = (number > 0) + (number >= 0),
                 is_whole = fabs(number) >= 1e15 || number == (double)(int64_t)number;
        SP_FIRE_GROUP(search, SP_MISSING_GROUP, missing_features, ANSWER_NUMBER,
                      2 * sign + is_whole, f);
    }
    SP_FIRE_GROUP(search, SP_ANSWER_GROUP, answer_features, answer.kind, SP_NO_LEAF, f);
    if (column != SP_NO_LEAF) SP_FIRE_GROUP(search, SP_ANSWER_GROUP, answer_features, 0, column, f);
}

static void fire_predicates(sp_search *search, uint64_t operators, uint64_t columns,
                            sp_features *f) {
    SP_EACH_BIT(op, operators)
        SP_FIRE_GROUP(search, SP_OPERATOR_GROUP, operator_features, (uint32_t)op, 0, f);
    SP_EACH_BIT(i, columns)
        SP_FIRE_GROUP(search, SP_COLUMN_GROUP, column_features, (uint32_t)i, 0, f);
}

/* All of a node's features but those of its predicates, which count once in a whole derivation. */
static void fire_node(sp_search *search, const sp_derivation *d, const sp_set *answer,
                      sp_features *f) {
    if (!d->child[0] && d->anchors)
        anchor_features(&search->question, &search->question.anchors[d->leaf], f);
    if (answer) fire_root(search, d, *answer, f);
    if (answer && search->model->plugins.count)
        sp_fire_plugins(search->model, search->workspace, search->text, &search->executor, d->form,
                        f);
    if (search->options.structure) sp_fire_structure(search, d, answer, f);
}

float sp_score_node(sp_search *search, const sp_derivation *d, const sp_set *answer) {
    sp_features gained = {.weights = search->weights}, repeated = {.weights = search->weights};
    uint64_t operators = 0, columns = 0;
    for (int i = 0; i < SP_MAX_SLOTS && d->child[i]; i++) {
        const sp_derivation *child = d->child[i];
        gained.score += child->score;
        if (operators & child->operators || columns & child->columns)
            fire_predicates(search, operators & child->operators, columns & child->columns,
                            &repeated);
        operators |= child->operators;
        columns |= child->columns;
    }
    fire_predicates(search, d->operators & ~operators, d->columns & ~columns, &gained);
    fire_node(search, d, answer, &gained);
    return gained.score - repeated.score;
}

static void fire_tree(sp_search *search, const sp_derivation *d, const sp_set *answer,
                      sp_features *f) {
    fire_node(search, d, answer, f);
    for (int i = 0; i < SP_MAX_SLOTS && d->child[i]; i++) fire_tree(search, d->child[i], NULL, f);
}

void sp_featurize_root(void *search, const sp_root *root, sp_features *features) {
    fire_predicates(search, root->derivation->operators, root->derivation->columns, features);
    fire_tree(search, root->derivation, &root->answer, features);
}
