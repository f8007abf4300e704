/* A table from 64-bit hashes to ids. It compares no keys but the hashes: among a billion keys, the
   chance that any two collide is about 3%, and among ten million, three in a million. */
#pragma once

#include "base/hash.h"

typedef struct __attribute__((packed, aligned(4))) {
    uint64_t key; /* 0 in an empty slot */
    uint32_t id;
} sp_map_slot;

typedef struct {
    SP_VECTOR(sp_map_slot) slots;
    uint32_t used;
} sp_map;

/* The id stored under `key`, or SP_NONE. */
uint32_t sp_map_get(const sp_map *map, uint64_t key);
/* The id stored under `key`, which becomes `id` if there was none. */
uint32_t sp_map_intern(sp_pool *pool, sp_map *map, uint64_t key, uint32_t id);
void sp_map_clear(sp_map *map);
void sp_map_discard(sp_pool *pool, sp_map *map);
