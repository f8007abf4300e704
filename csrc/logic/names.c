/* Between the names in a form's text and the ids in a source. */
#include "logic/execute.h"

sp_string sp_name_in_source(const void *context, const sp_form *leaf) {
    const sp_executor *executor = context;
    switch (leaf->op) {
    case SP_COLUMN: return sp_string_at(&executor->table->names, leaf->id);
    case SP_CELL: return sp_string_at(&executor->table->texts, leaf->id);
    case SP_EDGE: return sp_string_at(&executor->graph->properties, leaf->id);
    default: return sp_string_at(&executor->graph->identifiers, leaf->id);
    }
}

/* Whether `slug` is the folded text with an underscore for each run of other characters. */
static bool has_slug(sp_string folded, sp_string slug) {
    size_t at = 0;
    bool gap = false;
    for (size_t i = 0; i < folded.size; i++) {
        char c = folded.at[i];
        bool is_kept = sp_is_letter(c) || sp_is_digit(c);
        if (is_kept && ((gap && sp_peek(slug, at++) != '_') || sp_peek(slug, at++) != c))
            return false;
        gap = !is_kept;
    }
    return at ? at == slug.size : sp_is(slug, "null");
}

/* Names that share a slug are told apart by a number: score, score_2. */
static uint32_t find_slug(sp_pool *pool, const sp_table *table, bool of_column, sp_string slug,
                          sp_bytes *buffer) {
    const sp_strings *names = of_column ? &table->names : &table->texts;
    bool numbered =
        slug.size > 2 && slug.at[slug.size - 2] == '_' && sp_is_digit(slug.at[slug.size - 1]);
    uint32_t skip = numbered ? (uint32_t)(slug.at[slug.size - 1] - '0') : 0, repeat = SP_NONE;
    for (uint32_t id = 0; id < names->ends.count; id++) {
        if (!of_column && table->cells.at[id].identity != id) continue;
        sp_string folded = sp_fold(pool, sp_string_at(names, id), buffer);
        if (has_slug(folded, slug)) return id;
        if (skip && has_slug(folded, sp_slice(slug, 0, slug.size - 2)) && !--skip) repeat = id;
    }
    return repeat;
}

static uint32_t find_quoted(sp_pool *pool, const sp_table *table, bool of_column, sp_string name,
                            sp_bytes *buffer) {
    if (!of_column) return sp_map_get(&table->identities, sp_hash(sp_fold(pool, name, buffer)));
    for (uint32_t id = 0; id < table->columns.count; id++)
        if (sp_equal(sp_string_at(&table->names, id), name)) return id;
    return SP_NONE;
}

static uint32_t find(sp_executor *executor, const sp_form *leaf, sp_string name) {
    if (leaf->op == SP_ENTITY)
        return executor->graph ? sp_find_node(executor->graph, name) : SP_NONE;
    if (leaf->op == SP_EDGE)
        return executor->graph ? sp_find_property(executor->graph, sp_hash(name) & ~(uint64_t)1)
                               : SP_NONE;
    if (!executor->table) return SP_NONE;
    sp_pool *pool = executor->arena->pool;
    sp_bytes buffer = {0};
    uint32_t id = (leaf->naming == SP_SLUG ? find_slug : find_quoted)(
        pool, executor->table, leaf->op == SP_COLUMN, name, &buffer);
    SP_DISCARD(pool, buffer);
    return id;
}

bool sp_try_name(sp_executor *executor, sp_form *leaf) {
    leaf->id = find(executor, leaf, (sp_string){leaf->set.name, leaf->set.count});
    leaf->naming = SP_BOUND;
    return leaf->id != SP_NONE;
}

void sp_bind_name(sp_executor *executor, sp_form *leaf) {
    static const char *const nouns[] = {
        [SP_CELL] = "cell", [SP_ENTITY] = "entity", [SP_EDGE] = "property", [SP_COLUMN] = "column"};
    sp_string name = {leaf->set.name, leaf->set.count};
    if (!sp_try_name(executor, leaf))
        sp_fail(executor->arena->pool->error, SP_INVALID, "the %s has no %s \"%.*s\"",
                executor->table ? "table" : "graph", nouns[leaf->op], SP_SHOW(name));
}
