/* The block kernel of neighbors.c, which includes this once for each vector width, with KERNEL,
   TARGET and BYTES defined.

   It writes the distances of one block of sequences of `length` symbols, and says whether any is
   under `bound`. Bit i of a lane is row i of the table of distances, so the last column's rises and
   falls add up to the distance. */
TARGET static bool KERNEL(const uint16_t *block, uint32_t length, sp_sequence query, uint16_t bound,
                          uint16_t *distances) {
    typedef uint16_t lanes __attribute__((vector_size(BYTES), aligned(2), may_alias));
    typedef int16_t signed_lanes __attribute__((vector_size(BYTES)));
    typedef uint64_t words __attribute__((vector_size(BYTES)));
    enum { PARTS = SP_LANES * 2 / BYTES };
    const lanes zero = {0};
    lanes closer = zero;
    for (uint32_t part = 0; part < PARTS; part++) {
        const lanes *stored = (const lanes *)block + part;
        lanes rising = ~zero, falling = zero;
        for (uint32_t j = 0; j < query.count; j++) {
            lanes equal = zero, symbol = zero + query.at[j];
            for (uint32_t i = length; i--;)
                equal = equal + equal - (lanes)(stored[i * PARTS] == symbol);
            lanes diagonal = (((equal & rising) + rising) ^ rising) | equal | falling;
            lanes up = (falling | ~(diagonal | rising)) << 1 | 1, down = (diagonal & rising) << 1;
            rising = down | ~(diagonal | up);
            falling = up & diagonal;
        }
        uint16_t rows = (uint16_t)((1u << length) - 1);
        lanes rises = rising & rows, non_falls = ~falling & rows;
        rises -= rises >> 1 & 0x5555, non_falls -= non_falls >> 1 & 0x5555;
        lanes sum = (rises & 0x3333) + (rises >> 2 & 0x3333) + (non_falls & 0x3333) +
                    (non_falls >> 2 & 0x3333);
        sum = (sum & 0x0f0f) + (sum >> 4 & 0x0f0f);
        lanes distance = ((sum + (sum >> 8)) & 0xff) + (uint16_t)(query.count - length);
        ((lanes *)distances)[part] = distance;
        closer |= (lanes)((signed_lanes)distance < (int16_t)bound);
    }
    uint64_t any = 0;
    for (uint32_t i = 0; i < BYTES / 8; i++) any |= ((words)closer)[i];
    return any;
}

#undef KERNEL
#undef TARGET
#undef BYTES
