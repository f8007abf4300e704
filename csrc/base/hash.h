/* Hashing. Saved models and graphs depend on these values: changing one changes the file format. */
#pragma once

#include "base/pool.h"

static inline uint64_t sp_mix(uint64_t a, uint64_t b) {
    __uint128_t product = (__uint128_t)(a ^ 0x9e3779b97f4a7c15u) * (b ^ 0xd1b54a32d192ed03u);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t sp_mix3(uint64_t a, uint64_t b, uint64_t c) {
    return sp_mix(sp_mix(a, b), c);
}

static inline uint64_t sp_hash_bytes(const char *bytes, size_t size) {
    uint64_t hash = size, word;
    for (; size >= 8; bytes += 8, size -= 8) {
        memcpy(&word, bytes, 8);
        hash = sp_mix(hash, word);
    }
    for (word = 0; size; size--) word = word << 8 | (uint8_t)bytes[size - 1];
    return sp_mix(hash, word);
}

static inline uint64_t sp_hash_number(double number) {
    uint64_t bits;
    number += 0.0; /* -0 is 0 */
    memcpy(&bits, &number, 8);
    return sp_mix(bits, 1);
}

/* Maps a hash evenly onto [0, size), with no division. */
static inline uint32_t sp_reduce(uint32_t hash, uint32_t size) {
    return (uint32_t)((uint64_t)hash * size >> 32);
}

/* Runs the statement that follows for each set bit of `mask`, lowest first. */
#define SP_EACH_BIT(bit, mask)                                                                     \
    for (uint64_t bit##_left = (mask), bit;                                                        \
         bit##_left && (bit = (uint64_t)__builtin_ctzll(bit##_left), true);                        \
         bit##_left &= bit##_left - 1)

#define SP_BIT(index) ((uint64_t)1 << (index))
