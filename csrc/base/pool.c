#include "base/pool.h"

#include <stdlib.h>

enum { CHUNK_SIZE = 1 << 18, CACHE_LINE = 64 };

typedef struct sp_block {
    _Alignas(16) struct sp_block *previous;
    struct sp_block *next;
    size_t padding; /* before it, in a table */
} sp_block;

typedef struct sp_chunk {
    struct sp_chunk *next;
    size_t size;
} sp_chunk;

static _Noreturn void out_of_memory(sp_pool *pool) {
    sp_fail(pool->error, SP_NO_MEMORY, "out of memory");
}

static size_t block_size(sp_pool *pool, size_t count, size_t size) {
    if (size && count > (SIZE_MAX / 2) / size) out_of_memory(pool);
    return sizeof(sp_block) + count * size;
}

/* Points the block's neighbours at it. */
static void *attach(sp_pool *pool, sp_block *block) {
    *(block->previous ? &block->previous->next : &pool->blocks) = block;
    if (block->next) block->next->previous = block;
    return block + 1;
}

void *sp_allocate(sp_pool *pool, size_t count, size_t size) {
    sp_block *block = calloc(1, block_size(pool, count, size));
    if (!block) out_of_memory(pool);
    block->next = pool->blocks;
    return attach(pool, block);
}

void *sp_allocate_table(sp_pool *pool, size_t count, size_t size) {
    char *memory =
        count < UINT32_MAX ? calloc(1, block_size(pool, count, size) + CACHE_LINE) : NULL;
    if (!memory) out_of_memory(pool);
    size_t padding = -((uintptr_t)memory + sizeof(sp_block)) % CACHE_LINE;
    sp_block *block = (sp_block *)(memory + padding);
    *block = (sp_block){NULL, pool->blocks, padding};
    return attach(pool, block);
}

void sp_release(sp_pool *pool, void *memory) {
    if (!memory) return;
    sp_block *block = (sp_block *)memory - 1;
    *(block->previous ? &block->previous->next : &pool->blocks) = block->next;
    if (block->next) block->next->previous = block->previous;
    free((char *)block - block->padding);
}

void sp_pool_free(sp_pool *pool) {
    while (pool->blocks) sp_release(pool, pool->blocks + 1);
}

void *sp_grow(sp_pool *pool, void *items, uint32_t count, uint32_t *capacity, size_t needed,
              size_t size) {
    if (needed >= UINT32_MAX) sp_fail(pool->error, SP_LIMIT, "more than 4 billion items or bytes");
    size_t wanted = SP_MIN((size_t)count + count / 2 + 8, UINT32_MAX - 1);
    wanted = SP_MAX(wanted, needed);
    void *grown;
    if (*capacity) {
        sp_block *block = realloc((sp_block *)items - 1, block_size(pool, wanted, size));
        if (!block) out_of_memory(pool);
        grown = attach(pool, block);
    } else {
        grown = sp_allocate(pool, wanted, size);
        if (count) memcpy(grown, items, count * size);
    }
    *capacity = (uint32_t)wanted;
    return grown;
}

void sp_arena_reset(sp_arena *arena, sp_pool *pool) {
    arena->pool = pool;
    arena->mark = (sp_mark){0};
}

void sp_arena_extend(sp_arena *arena, size_t size) {
    sp_chunk **link = arena->mark.chunk ? &arena->mark.chunk->next : &arena->first;
    if (*link && (*link)->size <= size) { /* replaced, not kept, so that memory stays flat */
        sp_chunk *small = *link;
        *link = small->next;
        sp_release(arena->pool, small);
    }
    if (!*link || (*link)->size <= size) {
        size_t room = SP_MAX(size + 8, CHUNK_SIZE);
        sp_chunk *chunk = sp_allocate(arena->pool, 1, sizeof *chunk + room);
        *chunk = (sp_chunk){*link, room};
        *link = chunk;
    }
    char *start = (char *)(*link + 1);
    arena->mark = (sp_mark){*link, start, start + (*link)->size};
}
