/* Ownership of memory. Each object of the core has one pool, and freeing the pool frees the object.
   A zeroed pool, vector or arena is an empty one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"

#define SP_NONE UINT32_MAX
#define SP_COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define SP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SP_MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct {
    struct sp_block *blocks;
    sp_error *error; /* of the entry point that is now running */
} sp_pool;

void *sp_allocate(sp_pool *pool, size_t count, size_t size); /* zeroed */
/* The same, starting on a cache line, for what is read at random and never grows. */
void *sp_allocate_table(sp_pool *pool, size_t count, size_t size);
void sp_release(sp_pool *pool, void *memory);
void sp_pool_free(sp_pool *pool);

/* A growable array. One with items but no capacity borrows them, say from a mapped file, and
   copies them when it first grows. */
#define SP_VECTOR(type)                                                                            \
    struct {                                                                                       \
        type *at;                                                                                  \
        uint32_t count, capacity;                                                                  \
    }

typedef SP_VECTOR(char) sp_bytes;
typedef SP_VECTOR(uint32_t) sp_ids;

void *sp_grow(sp_pool *pool, void *items, uint32_t count, uint32_t *capacity, size_t needed,
              size_t size);

#define SP_RESERVE(pool, vector, needed)                                                           \
    ((needed) > (vector).capacity                                                                  \
         ? (void)((vector).at = sp_grow(pool, (vector).at, (vector).count, &(vector).capacity,     \
                                        needed, sizeof *(vector).at))                              \
         : (void)0)

#define SP_PUSH(pool, vector, ...)                                                                 \
    do {                                                                                           \
        SP_RESERVE(pool, vector, (size_t)(vector).count + 1);                                      \
        (vector).at[(vector).count] = __VA_ARGS__;                                                 \
        (vector).count++;                                                                          \
    } while (0)

/* Sets the length, and zeroes every item. */
#define SP_ZEROED(pool, vector, length)                                                            \
    do {                                                                                           \
        (vector).count = 0;                                                                        \
        SP_RESERVE(pool, vector, (size_t)(length) + 1);                                            \
        (vector).count = (uint32_t)(length);                                                       \
        memset((vector).at, 0, (vector).count * sizeof *(vector).at);                              \
    } while (0)

/* Makes a vector a new zeroed table. */
#define SP_TABLE(pool, vector, length)                                                             \
    do {                                                                                           \
        size_t length_ = (length);                                                                 \
        (vector).at = sp_allocate_table(pool, length_, sizeof *(vector).at);                       \
        (vector).count = (vector).capacity = (uint32_t)length_;                                    \
    } while (0)

#define SP_DISCARD(pool, vector)                                                                   \
    do {                                                                                           \
        if ((vector).capacity) sp_release(pool, (vector).at);                                      \
        memset(&(vector), 0, sizeof(vector));                                                      \
    } while (0)

/* A bump allocator, which is rewound between parses and keeps its chunks. */
typedef struct {
    struct sp_chunk *chunk;
    char *next, *end;
} sp_mark;

typedef struct {
    sp_pool *pool;
    struct sp_chunk *first;
    sp_mark mark; /* assign an earlier copy to give back all that was taken since */
} sp_arena;

void sp_arena_reset(sp_arena *arena, sp_pool *pool);
void sp_arena_extend(sp_arena *arena, size_t size);

static inline void *sp_take(sp_arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (size >= (uintptr_t)arena->mark.end - (uintptr_t)arena->mark.next)
        sp_arena_extend(arena, size);
    void *memory = arena->mark.next;
    arena->mark.next += size;
    return memory;
}

#define SP_TAKE(arena, type, count) ((type *)sp_take(arena, sizeof(type) * (count)))
#define SP_TAKE_ZEROED(arena, type, count)                                                         \
    ((type *)memset(SP_TAKE(arena, type, count), 0, sizeof(type) * (count)))

/* The middle of a counting sort: turns the size of each group into where it starts. Placing an item
   moves its group's start on, so the array ends up holding where each group ends. */
static inline size_t sp_counts_to_starts(uint32_t *counts, size_t groups) {
    size_t total = 0;
    for (size_t i = 0; i < groups; i++) {
        uint32_t count = counts[i];
        counts[i] = (uint32_t)total;
        total += count;
    }
    return total;
}
