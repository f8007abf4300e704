/* What the question's words may mean beyond their letters: columns that they stand for without
   naming them, and cells that they misspell. The paper's configuration uses none of this. */
#include "floating/question.h"

enum { LEAST_SIMILARITY = 22, MOST_CELLS_FOR_A_TYPO = 3 };

/* "qty" for "quantity", "dept" for "department". */
static bool abbreviates(uint64_t short_form, uint64_t word) {
    if (short_form >> 32 || !(short_form >> 16) || (uint8_t)short_form != (uint8_t)word ||
        !(word >> 40))
        return false;
    for (; word && short_form; word >>= 8)
        if ((uint8_t)word == (uint8_t)short_form) short_form >>= 8;
    return !short_form;
}

static bool is_one_slip_from(uint64_t a, uint64_t b) {
    if (a == b || !(a >> 24) || !(b >> 24) || !((a | b) >> 32)) return false;
    while ((uint8_t)a == (uint8_t)b) a >>= 8, b >>= 8;
    bool is_swap = (uint16_t)a == __builtin_bswap16((uint16_t)b) && a >> 16 == b >> 16;
    return is_swap || a >> 8 == b >> 8 || a >> 8 == b || a == b >> 8;
}

bool sp_is_loosely(const sp_question *q, uint32_t token, sp_word named) {
    sp_word asked = q->words[token];
    if (asked.word_class >= SP_NUMERAL || named.word_class >= SP_NUMERAL) return false;
    bool has_vowel =
        false; /* past its first letter: an ordinary short word has, and so abbreviates nothing */
    for (uint64_t rest = named.letters >> 8; rest; rest >>= 8)
        has_vowel |= (uint8_t)rest != 'e' && strchr("aiou", (uint8_t)rest);
    return (!has_vowel && abbreviates(named.letters, asked.letters)) ||
           (!q->vectors[token] && is_one_slip_from(asked.letters, named.letters));
}

typedef struct {
    sp_pool *pool;
    const sp_table *table;
    sp_question *question;
    sp_match match;
} correction;

static void try_spelling(correction *c, const char *letters, size_t size) {
    sp_ids cells = sp_phrases_with_word(c->pool, &c->table->phrases, (sp_string){letters, size},
                                        &c->question->found);
    for (uint32_t i = 0; i < cells.count && cells.count <= MOST_CELLS_FOR_A_TYPO; i++) {
        c->match.target = cells.at[i];
        SP_PUSH(c->pool, c->question->matches, c->match);
    }
}

static void try_slips(correction *c, sp_string word) {
    char letters[SP_MAX_LEMMA + 1];
    for (size_t at = 1; at <= word.size; at++) {
        size_t rest = word.size - at;
        memcpy(letters, word.at, at);
        memcpy(letters + at + 1, word.at + at, rest);
        for (letters[at] = 'a'; letters[at] <= 'z'; letters[at]++)
            try_spelling(c, letters, word.size + 1); /* one left out */
        if (!rest) return;
        memcpy(letters + at, word.at + at + 1, rest - 1);
        try_spelling(c, letters, word.size - 1); /* one too many */
        memcpy(letters, word.at, word.size);
        for (letters[at] = 'a'; letters[at] <= 'z'; letters[at]++)
            try_spelling(c, letters, word.size); /* a wrong one */
        letters[at] = word.at[at - 1], letters[at - 1] = word.at[at];
        if (at > 1) try_spelling(c, letters, word.size); /* two swapped */
    }
}

void sp_match_typos(sp_pool *pool, const sp_tokens *tokens, const sp_table *table, sp_question *q) {
    for (uint16_t token = 0, tried = 0; token < q->word_count && tried < 3; token++) {
        sp_string word = sp_span_key(tokens, token, token + 1);
        bool is_suspect = !q->vectors[token] && q->words[token].word_class < SP_NUMERAL &&
                          word.size >= 4 && word.size <= 16;
        for (uint32_t i = 0; is_suspect && i < q->matches.count; i++)
            is_suspect = token < q->matches.at[i].start || token >= q->matches.at[i].end;
        if (!is_suspect || sp_phrases_with_word(pool, &table->phrases, word, &q->found).count)
            continue;
        try_slips(&(correction){pool, table, q, {0, token, token + 1, SP_APPROXIMATE, 50, 0}},
                  word);
        tried++;
    }
}

static bool is_free(const sp_question *q, uint32_t token) {
    return q->vectors[token] && q->masked[token] == q->words[token].lemma;
}

void sp_relate_columns(const sp_word_vectors *vectors, const sp_table *table, sp_question *q) {
    int best_for_word[SP_MAX_TOKENS] = {0};
    sp_vector head =
        sp_mean_vector(vectors, q->words + q->head_start, SP_MIN(q->head_end - q->head_start, 16));
    for (sp_column_mention *m = q->columns; m < q->columns + q->column_count; m++) {
        sp_vector name = sp_mean_vector(vectors, m->words, m->column->word_count);
        m->contents =
            sp_mean_vector(vectors, table->words.at + m->column->first_word + m->column->word_count,
                           m->column->sample_words);
        m->head_likeness = (int8_t)SP_MAX(sp_similarity(&head, &name), 0);
        m->contents_likeness = (int8_t)SP_MAX(sp_similarity(&head, &m->contents), 0);
        for (uint32_t token = 0; token < q->word_count && m->degree < SP_NAMED; token++) {
            int similarity = is_free(q, token) ? sp_similarity(q->vectors[token], &name) : 0;
            best_for_word[token] = SP_MAX(best_for_word[token], similarity);
            if (similarity > SP_MAX(m->likeness, LEAST_SIMILARITY))
                m->likeness = (int8_t)SP_MIN(similarity, 100), m->like_token = (uint8_t)token;
        }
    }
    for (sp_column_mention *m = q->columns; m < q->columns + q->column_count; m++) {
        m->is_likest = m->likeness && m->likeness >= SP_MIN(best_for_word[m->like_token], 100);
        if (m->degree == SP_UNNAMED && m->is_likest)
            m->start = m->like_token, m->end = m->like_token + 1u;
    }
}
