#include "text/distance.h"

/* Myers's bit-parallel algorithm. */
uint32_t sp_edit_distance(sp_string a, sp_string b) {
    if (!a.size) return (uint32_t)b.size;
    uint64_t where[256], rising = ~(uint64_t)0, falling = 0, last = SP_BIT(a.size - 1);
    for (size_t i = 0; i < a.size; i++) where[(uint8_t)a.at[i]] = 0;
    for (size_t i = 0; i < b.size; i++) where[(uint8_t)b.at[i]] = 0;
    for (size_t i = 0; i < a.size; i++) where[(uint8_t)a.at[i]] |= SP_BIT(i);
    uint32_t distance = (uint32_t)a.size;
    for (size_t i = 0; i < b.size; i++) {
        uint64_t equal = where[(uint8_t)b.at[i]];
        uint64_t diagonal = (((equal & rising) + rising) ^ rising) | equal | falling;
        uint64_t up = falling | ~(diagonal | rising), down = diagonal & rising;
        distance += (uint32_t)(!!(up & last) - !!(down & last));
        up = up << 1 | 1;
        rising = down << 1 | ~(diagonal | up);
        falling = up & diagonal;
    }
    return distance;
}
