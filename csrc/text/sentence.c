#include "text/sentence.h"

#include "text/numbers.h"

/* Each group is a lemma, after "=", and then its irregular forms. */
static const char IRREGULAR[] =
    " =be am is are was were been being =have has had having =do does did done doing =go goes went "
    "gone going =win won =lose lost =take took taken =come came =get got gotten =make made =give "
    "gave given =hold held =run ran =begin began begun =become became =write wrote written =build "
    "built =sell sold =buy bought =pay paid =spend spent =lead led =leave left =meet met =see saw "
    "seen =beat beaten =drive drove driven =fly flew flown =ride rode ridden =sing sang sung "
    "=speak spoke spoken =throw threw thrown =draw drew drawn =fall fell fallen =grow grew grown "
    "=know knew known =show shown =choose chose chosen =break broke broken =fight fought =teach "
    "taught =bring brought =keep kept =send sent =say said =tell told =stand stood =sink sank sunk "
    "=wear wore worn =shoot shot =die died dies dying =tie tied ties tying =use used uses using "
    "=man men =woman women =child children =foot feet =person people persons =wife wives =life "
    "lives =age aged ";

static const struct {
    sp_word_class word_class;
    const char *words;
} CLASSES[] = {
    {SP_DETERMINER, " a an the this that these those each every all any some another both "
                    "either "},
    {SP_QUESTION_WORD, " what which who whom whose where when why how "},
    {SP_PREPOSITION, " of in on at to for from by with without than as after before above below "
                     "over under between during since until through within into among about "
                     "against per behind besides except across up down out like near if "},
    {SP_AUXILIARY, " am is are was were be been being has have had having do does did can could "
                   "will would should shall must might didn doesn don isn wasn aren weren "},
    {SP_PRONOUN, " i me my we us our you your he him his she her it its they them their there "},
    {SP_CONJUNCTION, " and or but nor "},
    {SP_ADVERB,
     " no neither not t only also just never ever once twice often ago then right very too so "
     "together prior ahead apart "},
    {SP_COMPARATIVE, " more less fewer better worse higher lower larger smaller greater bigger "
                     "longer shorter taller older younger newer earlier later faster slower deeper "
                     "heavier lighter wider closer cheaper sooner further farther "},
    {SP_SUPERLATIVE, " most least best worst "},
    {SP_ADJECTIVE, " many much few first last next previous same other different total top bottom "
                   "average long old tall high low large big small new recent consecutive final "
                   "overall maximum minimum unique distinct equal far "},
    {SP_VERB, " win lose play take come get make give hold appear finish receive earn serve occur "
              "compete go begin become write tell belong contain include participate "},
};

static const char NOT_SUPERLATIVE[] = " contest forest interest protest request harvest midwest "
                                      "northwest southwest budapest bucharest conquest arrest ";

static bool has_vowel(sp_string word) {
    for (size_t i = 0; i < word.size; i++)
        if (strchr("aeiouy", word.at[i])) return true;
    return false;
}

/* The size of a verb's regular ending, or 0. */
static size_t verb_ending(sp_string word) {
    size_t size = sp_ends_with(word, "ing")                                ? 3
                  : sp_ends_with(word, "ed") && !sp_ends_with(word, "eed") ? 2
                                                                           : 0;
    return word.size >= size + 3 && has_vowel(sp_slice(word, 0, word.size - size)) ? size : 0;
}

static sp_string regular_lemma(sp_string word, char *buffer) {
    if (word.size > 3 && sp_ends_with(word, "s") && !sp_ends_with(word, "ss") &&
        !sp_ends_with(word, "us") && !sp_ends_with(word, "is"))
        word.size--;
    size_t ending = verb_ending(word);
    word.size -= ending;
    char last = word.at[word.size - 1];
    if (ending && word.size > 3 && last == word.at[word.size - 2] && !strchr("lsfz", last))
        word.size--; /* stopped */
    else if (!ending && word.size > 3 && last == 'e') word.size--;
    memmove(buffer, word.at, word.size);
    if (word.size > 2 && buffer[word.size - 1] == 'i') buffer[word.size - 1] = 'y';
    return (sp_string){buffer, word.size};
}

sp_string sp_lemma(sp_string word, char buffer[SP_MAX_LEMMA]) {
    if (!word.size || word.size > SP_MAX_LEMMA || !sp_is_letter(word.at[0])) return word;
    const char *form = sp_find_word(IRREGULAR, word);
    if (form) {
        while (*form != '=') form--;
        word = (sp_string){form + 1, strcspn(form + 1, " ")};
    }
    return regular_lemma(word, buffer);
}

static sp_word_class class_of(sp_string word, sp_word_class previous) {
    if (sp_is_digit(word.at[0])) return SP_NUMERAL;
    for (size_t i = 0; i < SP_COUNT_OF(CLASSES); i++)
        if (sp_find_word(CLASSES[i].words, word)) return CLASSES[i].word_class;
    if (sp_is_number_word(word)) return SP_NUMERAL;
    if (word.size > 5 && sp_ends_with(word, "est") && !sp_find_word(NOT_SUPERLATIVE, word))
        return SP_SUPERLATIVE;
    if (word.size > 6 && sp_ends_with(word, "ly")) return SP_ADVERB;
    bool expects_noun = previous == SP_DETERMINER || previous == SP_ADJECTIVE ||
                        previous == SP_SUPERLATIVE || previous == SP_QUESTION_WORD;
    if (verb_ending(word)) return expects_noun && sp_ends_with(word, "ing") ? SP_NOUN : SP_VERB;
    bool is_plural = sp_find_word(" men women children feet people persons wives lives ", word);
    return !is_plural && sp_find_word(IRREGULAR, word) ? SP_VERB : SP_NOUN;
}

/* The word that a comparison's sign stands for; else empty. */
static sp_string word_for_sign(const sp_tokens *tokens, uint32_t i) {
    sp_string sign = sp_token_text(tokens, i);
    sp_string before = i ? sp_token_text(tokens, i - 1) : SP_STRING("");
    bool precedes_equals = i + 1 < tokens->tokens.count && sp_is(sp_token_text(tokens, i + 1), "=");
    if (sp_is(sign, "<")) return precedes_equals ? SP_STRING("at") : SP_STRING("under");
    if (sp_is(sign, ">")) return precedes_equals ? SP_STRING("at") : SP_STRING("over");
    if (sp_is(sign, "≤") || (sp_is(sign, "=") && sp_is(before, "<"))) return SP_STRING("most");
    if (sp_is(sign, "≥") || (sp_is(sign, "=") && sp_is(before, ">"))) return SP_STRING("least");
    if (sp_is(sign, "≠") || (sp_is(sign, "!") && precedes_equals)) return SP_STRING("not");
    return sp_is(sign, "=") ? SP_STRING("equal") : SP_STRING("");
}

static void read_words(sp_pool *pool, sp_sentence *out) {
    sp_word_class previous = SP_PUNCTUATION;
    out->words.count = 0;
    for (uint32_t i = 0; i < out->tokens.tokens.count; i++) {
        char buffer[SP_MAX_LEMMA];
        sp_string text = sp_token_text(&out->tokens, i);
        bool is_word = sp_is_word(out->tokens.tokens.at[i]);
        if (!is_word && word_for_sign(&out->tokens, i).size)
            text = word_for_sign(&out->tokens, i), is_word = true;
        sp_string lemma = sp_lemma(text, buffer);
        previous = is_word ? class_of(text, previous) : SP_PUNCTUATION;
        bool is_filler = !is_word || sp_find_word(" a an the be of in on do ", lemma);
        uint64_t letters = 0;
        memcpy(&letters, lemma.at, SP_MIN(lemma.size, sizeof letters));
        SP_PUSH(pool, out->words,
                (sp_word){sp_hash(lemma), letters, (uint32_t)sp_hash(text), (uint16_t)previous,
                          is_filler});
    }
}

void sp_read_sentence(sp_pool *pool, sp_string text, sp_sentence *out) {
    sp_tokenize(pool, sp_fold(pool, text, &out->folded), &out->tokens);
    out->tokens.tokens.count = SP_MIN(out->tokens.tokens.count, SP_MAX_TOKENS);
    read_words(pool, out);
}

void sp_tokenize_question(sp_pool *pool, sp_string text, sp_sentence *out) {
    if (text.size <= SP_MAX_QUESTION_BYTES)
        sp_tokenize(pool, sp_fold(pool, text, &out->folded), &out->tokens);
    if (text.size > SP_MAX_QUESTION_BYTES || out->tokens.tokens.count > SP_MAX_TOKENS)
        sp_fail(pool->error, SP_LIMIT,
                "the question is too long: the limit is %d tokens and %d bytes", SP_MAX_TOKENS,
                SP_MAX_QUESTION_BYTES);
    if (!out->tokens.tokens.count) sp_fail(pool->error, SP_INVALID, "the question is empty");
}

void sp_read_question(sp_pool *pool, sp_string text, sp_sentence *out) {
    sp_tokenize_question(pool, text, out);
    read_words(pool, out);
}
