#include "floating/confidence.h"

#include "floating/features.h"

/* Saved weights depend on these values: add at the end. */
enum {
    BIAS = 1,
    LEAD,
    SHARE,
    SCORE,
    UNEXPLAINED,
    UNEXPLAINED_WORD,
    COLUMN,
    ANCHOR,
    ANSWER,
    OPERATOR,
    LENGTH,
    NEIGHBOR,
    ASKING,
    TABLE
};
enum { EPOCHS = 30 };

/* Content words that neither an anchor nor a column of the form accounts for. */
static uint32_t fire_unexplained(const sp_search *search, const sp_derivation *root,
                                 sp_features *f) {
    const sp_question *q = &search->question;
    uint64_t used = sp_tokens_used(q, root), in_table = 0;
    uint32_t nouns = 0, others = 0;
    SP_EACH_BIT(i, q->named_columns) in_table |= q->columns[i].tokens;
    for (uint32_t i = 0; i < q->anchor_count; i++) in_table |= q->anchors[i].tokens;
    for (uint32_t i = 0; i < SP_MIN(q->word_count, 63); i++) {
        sp_word word = q->words[i];
        if (used >> i & 1 || !sp_is_content(word)) continue;
        bool is_head = i >= q->head_start && i < q->head_end,
             is_beside_anchor = (used << 1 | used >> 1) >> i & 1;
        uint64_t kind = word.word_class * 4u + (in_table >> i & 1) * 2 + !q->vectors[i];
        *(word.word_class == SP_NOUN && !(in_table >> i & 1) ? &nouns : &others) += 1;
        sp_fire(f,
                sp_mix3(UNEXPLAINED, kind, is_head + 2u * !!(root->operators & SP_BIT(SP_COUNT))));
        sp_fire(f, sp_mix3(UNEXPLAINED + 64, kind,
                           is_beside_anchor +
                               2u * sp_is_capitalized(
                                        search->text,
                                        sp_token_text(&search->workspace->sentence.tokens, i))));
        sp_fire_by(f, sp_mix(UNEXPLAINED_WORD, word.lemma), 0.5f);
        sp_fire_by(f, sp_mix3(UNEXPLAINED_WORD + 64, word.word_class, i ? q->masked[i - 1] : 0),
                   0.5f);
    }
    sp_fire(f, sp_mix3(UNEXPLAINED + 128, SP_MIN(nouns, 4), SP_MIN(__builtin_popcountll(used), 3)));
    sp_fire(f, sp_mix(UNEXPLAINED + 192, SP_MIN(others, 4)));
    return nouns;
}

static void fire(const sp_search *search, sp_candidates ranked, sp_features *f) {
    const sp_question *q = &search->question;
    const sp_root *best = ranked.at[0].best;
    const sp_derivation *root = best->derivation;
    float lead = ranked.count > 1 ? fmaxf(best->score - ranked.at[1].best->score, 0) /
                                        search->options.temperature
                                  : 9;
    double share = fmin(ranked.at[0].share, 0.999);
    uint32_t nouns = fire_unexplained(search, root, f),
             answer_column = sp_answer_column(search, root, best->answer);
    sp_fire(f, sp_mix(BIAS, 0));
    sp_fire_by(f, sp_mix(LEAD, 0), sqrtf(fminf(lead, 9)));
    sp_fire_by(f, sp_mix(SHARE, 0), (float)log(share / (1 - share)) / 3);
    sp_fire_by(f, sp_mix3(SHARE, 1, SP_MIN(nouns, 2)), (float)share);
    sp_fire_by(f, sp_mix(SCORE, 0), best->score / search->options.temperature / 20);
    sp_fire_by(f, sp_mix(LENGTH, 0), (float)SP_MIN(q->word_count, 25) / 10);
    sp_fire(f, sp_mix3(NEIGHBOR, SP_MIN(search->nearest, 6), 0));
    sp_fire(f, sp_mix3(ANSWER, best->answer.kind,
                       SP_MIN(best->answer.count, 3) +
                           4u * (best->answer.kind >= SP_NUMBERS && !*best->answer.numbers)));
    sp_fire(f, sp_mix3(ASKING, q->question_word, best->answer.kind + 16u * !root->anchors));
    SP_EACH_BIT(op, root->operators) sp_fire(f, sp_mix(OPERATOR, op));
    SP_EACH_BIT(i, root->anchors)
        sp_fire(f, sp_mix3(ANCHOR, q->anchors[i].kind,
                           q->anchors[i].match.kind + 8u * !!q->anchors[i].match.rivals));
    SP_EACH_BIT(i, root->columns) {
        const sp_column_mention *m = &q->columns[i];
        uint64_t naming = m->degree      ? m->degree
                          : m->is_likest ? 8u + (uint32_t)m->likeness / 15
                                         : 0;
        sp_fire(f, sp_mix3(COLUMN, naming,
                           (i == answer_column) + 2u * m->is_label +
                               4u * (m->column->type == SP_TEXT_COLUMN)));
        if (i == answer_column) sp_fire(f, sp_mix3(COLUMN + 64, naming, q->question_word));
        sp_fire(f, sp_mix3(TABLE, m->column->type,
                           m->column->filled < search->executor.table->data_rows));
    }
}

static double sigmoid(double score) { return 1 / (1 + exp(-score)); }

double sp_confidence(const sp_calibration *calibration, const sp_search *search,
                     sp_candidates ranked) {
    if (!calibration->weights.buckets.count) return ranked.at[0].share;
    sp_features f = {.weights = &calibration->weights};
    fire(search, ranked, &f);
    return sigmoid(f.score / calibration->caution);
}

void sp_calibration_observe(sp_pool *pool, sp_calibration *calibration, const sp_search *search,
                            sp_candidates ranked, bool is_right) {
    sp_gradient *features = &search->workspace->gradient;
    fire(search, ranked, &(sp_features){.gradient = features, .scale = 1});
    for (uint32_t i = 0; i < features->terms.count; i++)
        SP_PUSH(pool, calibration->terms, features->terms.at[i]);
    SP_PUSH(pool, calibration->labels, is_right);
    SP_PUSH(pool, calibration->ends, calibration->terms.count);
}

void sp_calibration_fit(sp_pool *pool, sp_calibration *c, sp_gradient *gradient) {
    sp_weights weights = {0};
    sp_weights_unfreeze(pool, &weights, 0.1f, 1.5f / (float)(c->ends.count + 1), 0);
    for (uint32_t step = 0; step < EPOCHS * c->ends.count; step++) {
        uint32_t example = (uint32_t)(sp_mix(step, 0) % c->ends.count);
        const sp_term *first = c->terms.at + (example ? c->ends.at[example - 1] : 0),
                      *end = c->terms.at + c->ends.at[example];
        double score = 0;
        for (const sp_term *term = first; term < end; term++)
            score += term->value * sp_weight(&weights, term->key);
        sp_gradient_clear(gradient, gradient->pool);
        for (const sp_term *term = first; term < end; term++)
            sp_gradient_add(gradient, term->key,
                            term->value * (float)(c->labels.at[example] - sigmoid(score)));
        sp_weights_update(pool, &weights, gradient);
    }
    if (c->ends.count) c->weights = sp_weights_freeze(pool, &weights, true, 0);
}
