/* The lexicon of `ccg`, `typed` and `shift-reduce`, read from the text that pysemparse.logic
   writes.

   Each line is a letter and some fields, parted by tabs:
     N  phrase, constant, class                    a name
     P  stem, suffix, class                        the stem and any digits name that word and the
   suffix E  word, meaning, lexeme, template, prior, slashes, type an entry; its word is "#" and a
   class, for a name R  type                                       a shape that a whole sentence may
   have F  notation, whether spaced, answer variable T  names of the types, as sp_print_type takes
   them &  symbol                                     the conjunction */
#pragma once

#include "logic/notations.h"
#include "logic/types.h"
#include "model/model.h"

enum { SP_MAX_WORDS = 64, SP_MAX_NAME_MENTIONS = 96, SP_MAX_ARGUMENTS = 4 };

typedef struct {
    uint64_t name, lexeme,
        template;      /* hashes of its meaning, its constants, and its meaning without them */
    sp_string meaning; /* a term's wire, or a literal's pattern */
    const sp_lambda *term;
    sp_type type;
    sp_string
        slashes;   /* for each argument in turn: / on the right, \ on the left, | on either side */
    float prior;   /* the log of its probability, given its word */
    uint32_t next; /* entry of the same word */
} sp_lexical_entry;

typedef struct {
    sp_string constant; /* for a pattern, its suffix */
    sp_string class_name;
    uint64_t word; /* that stands for its class */
    uint32_t next; /* name with the same phrase */
} sp_name;

typedef struct {
    SP_VECTOR(sp_lexical_entry) entries;
    SP_VECTOR(sp_name) names;
    sp_map first_entries, first_names, name_prefixes;
    SP_VECTOR(sp_shape) root_shapes;
    sp_term_store store;
    const sp_lambda *conjunction, *placeholder;

    sp_string type_names;
    sp_notation notation;
} sp_word_lexicon;

void sp_read_lexicon(sp_model *model, bool has_terms, sp_word_lexicon *out);

typedef struct {
    uint8_t start, end;
    bool is_longest; /* no other name's span holds its own */
    sp_string constant, class_name;
    uint64_t word;
} sp_name_mention;

/* A sentence in any language: its words, without punctuation, and the names among them. */
typedef struct {
    uint32_t count;
    sp_string texts[SP_MAX_WORDS];
    uint64_t words[SP_MAX_WORDS], stems[SP_MAX_WORDS];
    uint64_t context[SP_MAX_WORDS]; /* each word, or the class of the longest name that it is in */
    sp_name_mention mentions[SP_MAX_NAME_MENTIONS];
    uint32_t mention_count;
} sp_utterance;

void sp_read_utterance(sp_workspace *workspace, const sp_word_lexicon *lexicon, sp_string text,
                       sp_utterance *out);

/* The first entry of the word at `at` or, if it has none, of a word that starts as it does. */
uint32_t sp_first_entry(const sp_word_lexicon *lexicon, const sp_utterance *utterance, uint32_t at);

static inline uint64_t sp_context_at(const sp_utterance *u, uint32_t at) {
    return at < u->count ? u->context[at] : 0;
}
