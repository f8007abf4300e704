#include "base/map.h"

static sp_map_slot *probe(const sp_map *map, uint64_t key) {
    uint32_t at = sp_reduce((uint32_t)key, map->slots.count);
    while (map->slots.at[at].key && map->slots.at[at].key != key)
        at = at + 1 == map->slots.count ? 0 : at + 1;
    return &map->slots.at[at];
}

uint32_t sp_map_get(const sp_map *map, uint64_t key) {
    if (!map->used) return SP_NONE;
    const sp_map_slot *slot = probe(map, key + !key);
    return slot->key ? slot->id : SP_NONE;
}

static void enlarge(sp_pool *pool, sp_map *map) {
    sp_map larger = {.used = map->used};
    SP_ZEROED(pool, larger.slots, 2 * (size_t)map->slots.count + 64);
    for (uint32_t i = 0; i < map->slots.count; i++)
        if (map->slots.at[i].key) *probe(&larger, map->slots.at[i].key) = map->slots.at[i];
    sp_map_discard(pool, map);
    *map = larger;
}

uint32_t sp_map_intern(sp_pool *pool, sp_map *map, uint64_t key, uint32_t id) {
    if (map->used >= map->slots.count / 3 * 2) enlarge(pool, map);
    sp_map_slot *slot = probe(map, key + !key);
    if (!slot->key) {
        *slot = (sp_map_slot){key + !key, id};
        map->used++;
    }
    return slot->id;
}

void sp_map_clear(sp_map *map) {
    if (map->used) memset(map->slots.at, 0, map->slots.count * sizeof *map->slots.at);
    map->used = 0;
}

void sp_map_discard(sp_pool *pool, sp_map *map) {
    SP_DISCARD(pool, map->slots);
    map->used = 0;
}
