#include "lexical/lexicon.h"

#include <math.h>

enum { STEM_BYTES = 5, STEM = 1, PATTERN };

static uint64_t stem_of(sp_string word) {
    return sp_mix(STEM, sp_hash(sp_slice(word, 0, SP_MIN(word.size, STEM_BYTES))));
}
static uint64_t class_word(sp_string class_name) { return sp_mix('#', sp_hash(class_name)); }

static _Noreturn void malformed(sp_model *model, sp_string line) {
    sp_fail(model->pool.error, SP_INVALID, "the lexicon has a malformed line: %.*s", SP_SHOW(line));
}

static void add_name(sp_pool *pool, sp_word_lexicon *lexicon, uint64_t key, sp_string line) {
    sp_string constant = sp_split(&line, '\t');
    sp_name name = {constant, line, class_word(line), SP_NONE};
    uint32_t id = lexicon->names.count, first = sp_map_intern(pool, &lexicon->first_names, key, id);
    if (first != id) name.next = lexicon->names.at[first].next, lexicon->names.at[first].next = id;
    SP_PUSH(pool, lexicon->names, name);
}

static uint64_t phrase_key(sp_pool *pool, sp_word_lexicon *lexicon, sp_string phrase,
                           sp_sentence *scratch) {
    uint64_t key = 0;
    sp_tokenize(pool, sp_fold(pool, phrase, &scratch->folded), &scratch->tokens);
    for (uint32_t i = 0; i < scratch->tokens.tokens.count; i++) {
        if (!sp_is_word(scratch->tokens.tokens.at[i])) continue;
        key = sp_mix(key, sp_hash(sp_token_text(&scratch->tokens, i)));
        sp_map_intern(pool, &lexicon->name_prefixes, key, 0);
    }
    return key;
}

static void add_entry(sp_model *model, sp_word_lexicon *lexicon, sp_string line, bool has_terms) {
    sp_string whole = line, word = sp_split(&line, '\t');
    sp_lexical_entry entry = {.meaning = sp_split(&line, '\t'), .next = SP_NONE};
    entry.name = sp_hash(entry.meaning);
    entry.lexeme = sp_hash(sp_split(&line, '\t'));
    entry.template = sp_hash(sp_split(&line, '\t'));
    entry.prior = (float)fmax(-50, fmin(sp_to_number(sp_split(&line, '\t')), 0));
    entry.slashes = sp_split(&line, '\t');
    if (has_terms) entry.term = sp_read_wire(&lexicon->store, entry.meaning);
    if (entry.slashes.size > SP_MAX_ARGUMENTS || (has_terms && !sp_read_type(line, &entry.type)))
        malformed(model, whole);

    bool is_name = sp_starts_with(word, "#");
    uint32_t id = lexicon->entries.count;
    uint32_t first =
        sp_map_intern(&model->pool, &lexicon->first_entries,
                      is_name ? class_word(sp_slice(word, 1, word.size)) : sp_hash(word), id);
    if (first != id)
        entry.next = lexicon->entries.at[first].next, lexicon->entries.at[first].next = id;
    if (!is_name) sp_map_intern(&model->pool, &lexicon->first_entries, stem_of(word), first);
    SP_PUSH(&model->pool, lexicon->entries, entry);
}

static void read_notation(sp_string line, sp_notation *notation) {
    int kind = sp_word_index(SP_NOTATIONS, sp_split(&line, '\t'));
    notation->kind = kind < 0 ? SP_TYPED_LAMBDA : (sp_notation_kind)kind;
    notation->is_spaced = sp_is(sp_split(&line, '\t'), "1");
    notation->answer_variable = line;
}

void sp_read_lexicon(sp_model *model, bool has_terms, sp_word_lexicon *lexicon) {
    sp_pool *pool = &model->pool;
    sp_sentence scratch = {0};
    sp_type type;
    sp_store_reset(&lexicon->store, &model->arena);
    lexicon->placeholder = sp_constant(&lexicon->store, SP_PLACEHOLDER, SP_STRING("#"));

    for (sp_string text = sp_view(model->grammar); text.size;) {
        sp_string line = sp_split(&text, '\n'), whole = line;
        char kind = sp_peek(sp_split(&line, '\t'), 0);
        sp_string first = kind == 'N' || kind == 'P' ? sp_split(&line, '\t') : line;
        if (kind == 'N') add_name(pool, lexicon, phrase_key(pool, lexicon, first, &scratch), line);
        else if (kind == 'P') add_name(pool, lexicon, sp_mix(PATTERN, sp_hash(first)), line);
        else if (kind == 'E') add_entry(model, lexicon, line, has_terms);
        else if (kind == 'F') read_notation(line, &lexicon->notation);
        else if (kind == 'T') lexicon->type_names = line;
        else if (kind == '&')
            lexicon->conjunction = sp_constant(&lexicon->store, SP_CONJUNCTION_SYMBOL, line);
        else if (kind == 'R' && sp_read_type(line, &type))
            SP_PUSH(pool, lexicon->root_shapes, type.shape);
        else malformed(model, whole);
    }
}

static void add_mentions(sp_arena *arena, const sp_word_lexicon *lexicon, sp_utterance *u,
                         uint64_t key, uint32_t start, uint32_t end, bool is_pattern) {
    for (uint32_t id = sp_map_get(&lexicon->first_names, key);
         id != SP_NONE && u->mention_count < SP_MAX_NAME_MENTIONS;
         id = lexicon->names.at[id].next) {
        const sp_name *name = &lexicon->names.at[id];
        sp_string constant = name->constant, word = u->texts[start];
        if (is_pattern) {
            char *text = SP_TAKE(arena, char, word.size + constant.size);
            memcpy((char *)memcpy(text, word.at, word.size) + word.size, constant.at,
                   constant.size);
            constant = (sp_string){text, word.size + constant.size};
        }
        u->mentions[u->mention_count++] = (sp_name_mention){
            (uint8_t)start, (uint8_t)end, true, constant, name->class_name, name->word};
    }
}

static void find_names(sp_arena *arena, const sp_word_lexicon *lexicon, sp_utterance *u) {
    u->mention_count = 0;
    for (uint32_t start = 0; start < u->count; start++) {
        sp_string stem = u->texts[start];
        while (stem.size && (sp_is_digit(stem.at[stem.size - 1]) || stem.at[stem.size - 1] == '.'))
            stem.size--;
        if (stem.size < u->texts[start].size)
            add_mentions(arena, lexicon, u, sp_mix(PATTERN, sp_hash(stem)), start, start + 1, true);
        uint64_t key = 0;
        for (uint32_t end = start + 1;
             end <= u->count &&
             sp_map_get(&lexicon->name_prefixes, key = sp_mix(key, u->words[end - 1])) != SP_NONE;
             end++)
            add_mentions(arena, lexicon, u, key, start, end, false);
    }
    for (sp_name_mention *m = u->mentions + u->mention_count; m-- > u->mentions;) {
        for (const sp_name_mention *other = u->mentions; other < u->mentions + u->mention_count;
             other++)
            if (other->start <= m->start && other->end >= m->end &&
                other->end - other->start > m->end - m->start)
                m->is_longest = false;
        for (uint32_t at = m->start; m->is_longest && at < m->end; at++) u->context[at] = m->word;
    }
}

void sp_read_utterance(sp_workspace *workspace, const sp_word_lexicon *lexicon, sp_string text,
                       sp_utterance *u) {
    sp_tokens *tokens = &workspace->sentence.tokens;
    sp_tokenize_question(&workspace->pool, text, &workspace->sentence);
    u->count = 0;
    for (uint32_t i = 0; i < tokens->tokens.count; i++) {
        if (!sp_is_word(tokens->tokens.at[i])) continue;
        if (u->count == SP_MAX_WORDS)
            sp_fail(workspace->pool.error, SP_LIMIT,
                    "the sentence is too long: this parser's limit is %d words", SP_MAX_WORDS);
        sp_string word = u->texts[u->count] = sp_token_text(tokens, i);
        u->context[u->count] = u->words[u->count] = sp_hash(word);
        u->stems[u->count++] = stem_of(word);
    }
    find_names(&workspace->arena, lexicon, u);
}

uint32_t sp_first_entry(const sp_word_lexicon *lexicon, const sp_utterance *u, uint32_t at) {
    uint32_t first = sp_map_get(&lexicon->first_entries, u->words[at]);
    return first == SP_NONE && u->texts[at].size >= STEM_BYTES
               ? sp_map_get(&lexicon->first_entries, u->stems[at])
               : first;
}
