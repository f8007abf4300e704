#include "text/postings.h"

static void add_key(sp_pool *pool, sp_phrases *index, const sp_tokens *name, uint32_t target) {
    if (!name->key.count || name->key.count > MAX_SPAN_BYTES) return;
    uint64_t starts = 0;
    for (uint32_t i = 0; name->key.count <= MAX_INEXACT_BYTES && i < name->tokens.count; i++)
        if (sp_is_word(name->tokens.at[i])) starts |= SP_BIT(name->tokens.at[i].key_start);
    sp_strings_add(pool, &index->keys, sp_view(name->key));
    SP_PUSH(pool, index->targets, target);
    SP_PUSH(pool, index->word_starts, starts);
}

void sp_phrases_add_name(sp_pool *pool, sp_phrases *index, sp_string name, uint32_t target,
                         sp_tokens *scratch) {
    sp_tokenize(pool, name, scratch);
    add_key(pool, index, scratch, target);
    sp_string plain = sp_undecorate(name);
    uint32_t whole_key = scratch->key.count;
    if (plain.size == name.size) return;
    sp_tokenize(pool, plain, scratch);
    if (scratch->key.count != whole_key) add_key(pool, index, scratch, target);
}

static bool is_mostly_digits(sp_string key) {
    size_t digits = 0;
    for (size_t i = 0; i < key.size; i++) digits += sp_is_digit(key.at[i]);
    return 2 * digits >= key.size;
}

/* Counts one posting, or stores it once `postings` exists. */
static void post(sp_phrases *index, posting_kind kind, sp_string text, uint32_t name) {
    uint64_t hash = posting_hash(kind, text);
    uint32_t *end = bucket_end(index, hash);
    if (index->postings.at)
        index->postings.at[*end] = name, index->checks.at[*end] = (uint8_t)(hash >> 56);
    ++*end;
}

static void post_all(sp_phrases *index) {
    for (uint32_t name = 0; name < index->targets.count; name++) {
        sp_string key = sp_string_at(&index->keys, name);
        uint64_t starts = index->word_starts.at[name];
        post(index, WHOLE, key, name);
        SP_EACH_BIT(start, starts == 1 ? 0 : starts) {
            size_t end = start + 1;
            while (!ends_word(key, starts, end)) end++;
            post(index, WORD, sp_slice(key, start, end), name);
        }
        size_t edits = allowed_edits(key.size), piece = piece_size(key.size);
        if (!edits || is_mostly_digits(key)) continue;
        for (size_t i = 0; i < edits; i++)
            post(index, i ? INNER_PIECE : FIRST_PIECE, sp_slice(key, i * piece, (i + 1) * piece),
                 name);
        post(index, LAST_PIECE, sp_slice(key, key.size - piece, key.size), name);
    }
}

void sp_phrases_finish(sp_pool *pool, sp_phrases *index) {
    size_t names = index->targets.count;
    SP_ZEROED(pool, index->bucket_ends, names + SP_MIN(7 * names, 1 << 16) + 1);
    post_all(index);
    size_t total = sp_counts_to_starts(index->bucket_ends.at, index->bucket_ends.count);
    SP_ZEROED(pool, index->checks, total);
    SP_ZEROED(pool, index->postings, total);
    post_all(index);
}

void sp_phrases_transfer(sp_archive *archive, sp_phrases *index, uint32_t target_count) {
    sp_transfer_strings(archive, "phrase keys", &index->keys);
    SP_TRANSFER(archive, "phrase targets", index->targets);
    SP_TRANSFER(archive, "phrase word starts", index->word_starts);
    SP_TRANSFER(archive, "phrase bucket ends", index->bucket_ends);
    SP_TRANSFER(archive, "phrase postings", index->postings);
    SP_TRANSFER(archive, "phrase checks", index->checks);
    if (archive->out) return;
    uint32_t names = index->targets.count;
    sp_archive_require(archive,
                       index->keys.ends.count == names && index->word_starts.count == names &&
                           index->checks.count == index->postings.count && index->bucket_ends.count,
                       "phrases");
    sp_archive_check_ids(archive, index->targets, target_count, "phrases");
    sp_archive_check_ends(archive, index->bucket_ends, index->bucket_ends.count,
                          index->postings.count, "phrases");
    sp_archive_check_ids(archive, index->postings, names, "phrases");
}

void sp_phrases_find(sp_pool *pool, const sp_phrases *index, sp_string key, sp_ids *out) {
    cursor c = names_under(index, posting_hash(WHOLE, key));
    out->count = 0;
    for (uint32_t name; next_name(index, &c, &name);)
        if (sp_equal(key, sp_string_at(&index->keys, name)))
            SP_PUSH(pool, *out, index->targets.at[name]);
}

sp_ids sp_phrases_with_word(sp_pool *pool, const sp_phrases *index, sp_string word, sp_ids *out) {
    cursor c = names_under(index, posting_hash(WORD, word));
    sp_phrases_find(pool, index, word, out);
    if (is_too_common(index, c)) return *out;
    for (uint32_t name; next_name(index, &c, &name);)
        if (sp_has_part(sp_string_at(&index->keys, name), word))
            SP_PUSH(pool, *out, index->targets.at[name]);
    return *out;
}
