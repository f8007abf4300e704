#include "floating/neighbors.h"

typedef bool (*kernel)(const uint16_t *block, uint32_t length, sp_sequence query, uint16_t bound,
                       uint16_t *distances);

#define KERNEL portable_block
#define TARGET
#define BYTES 16
#include "floating/neighbors_kernel.h"

#if defined(__x86_64__)
#define KERNEL avx2_block
#define TARGET __attribute__((target("avx2")))
#define BYTES 32
#include "floating/neighbors_kernel.h"

#define KERNEL avx512_block
#define TARGET __attribute__((target("avx512bw")))
#define BYTES 64
#include "floating/neighbors_kernel.h"

static const kernel KERNELS[] = {portable_block, avx2_block, avx512_block};
#else
static const kernel KERNELS[] = {portable_block, portable_block, portable_block};
#endif

/* For the rare sequences that are too long for a lane: the textbook table, a row at a time. */
static bool long_block(const uint16_t *block, uint32_t length, sp_sequence query, uint16_t bound,
                       uint16_t *distances) {
    uint16_t row[SP_MAX_SEQUENCE + 1][SP_LANES], corner[SP_LANES];
    for (uint16_t j = 0; j <= query.count; j++)
        for (uint32_t lane = 0; lane < SP_LANES; lane++) row[j][lane] = j;
    for (uint32_t i = 0; i < length; i++, block += SP_LANES) {
        for (uint32_t lane = 0; lane < SP_LANES; lane++) corner[lane] = row[0][lane]++;
        for (uint32_t j = 1; j <= query.count; j++)
            for (uint32_t lane = 0; lane < SP_LANES; lane++) {
                uint16_t replaced = corner[lane] + (block[lane] != query.at[j - 1]);
                uint16_t skipped = SP_MIN(row[j][lane], row[j - 1][lane]) + 1;
                corner[lane] = row[j][lane];
                row[j][lane] = SP_MIN(replaced, skipped);
            }
    }
    memcpy(distances, row[query.count], sizeof *row);
    return bound;
}

void sp_neighbors_add(sp_pool *pool, sp_neighbor_index *index, sp_sequence sequence, uint32_t id) {
    sp_neighbor_bucket *bucket = &index->by_length[sequence.count];
    size_t block_size = (size_t)sequence.count * SP_LANES,
           start = bucket->ids.count / SP_LANES * block_size;
    uint32_t lane = bucket->ids.count % SP_LANES;
    SP_RESERVE(pool, bucket->symbols, start + block_size + 1);
    SP_PUSH(pool, bucket->ids, id);
    bucket->symbols.count = (uint32_t)(start + block_size);
    if (!lane) memset(bucket->symbols.at + start, 0, block_size * sizeof(uint16_t));
    for (uint32_t i = 0; i < sequence.count; i++)
        bucket->symbols.at[start + i * SP_LANES + lane] = sequence.at[i];
}

typedef struct {
    sp_neighbor *at;
    uint32_t count, most;
    uint16_t bound; /* a newcomer must be nearer than this */
} nearest;

static void admit(nearest *best, sp_neighbor neighbor) {
    uint32_t at = best->count < best->most ? best->count++ : best->count - 1;
    for (; at && best->at[at - 1].distance > neighbor.distance; at--)
        best->at[at] = best->at[at - 1];
    best->at[at] = neighbor;
    if (best->count == best->most) best->bound = (uint16_t)best->at[best->count - 1].distance;
}

static void scan(const sp_neighbor_index *index, uint32_t length, uint32_t gap, sp_sequence query,
                 sp_simd path, nearest *best) {
    const sp_neighbor_bucket *bucket = &index->by_length[length];
    kernel measure = length <= SP_LANE_BITS ? KERNELS[path] : long_block;
    for (uint32_t first = 0; first < bucket->ids.count && gap < best->bound; first += SP_LANES) {
        uint16_t distances[SP_LANES];
        if (!measure(bucket->symbols.at + (size_t)first * length, length, query, best->bound,
                     distances))
            continue;
        for (uint32_t lane = 0; lane < SP_MIN(SP_LANES, bucket->ids.count - first); lane++)
            if (distances[lane] < best->bound)
                admit(best, (sp_neighbor){bucket->ids.at[first + lane], distances[lane]});
    }
}

uint32_t sp_neighbors_find(const sp_neighbor_index *index, sp_sequence query, uint32_t most,
                           sp_simd path, sp_neighbor *out) {
    nearest best = {out, 0, most, most ? SP_MAX_SEQUENCE + 1 : 0};
    for (uint32_t gap = 0; gap < best.bound; gap++) {
        if (gap <= query.count) scan(index, query.count - gap, gap, query, path, &best);
        if (gap && query.count + gap <= SP_MAX_SEQUENCE)
            scan(index, query.count + gap, gap, query, path, &best);
    }
    return best.count;
}
