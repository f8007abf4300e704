#pragma once

#include "base/hash.h"

/* The next of a seeded series of numbers in [0, 1). */
static inline double sp_random(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15u;
    return (double)(sp_mix(*state, *state >> 29) >> 11) / 9007199254740992.0;
}
