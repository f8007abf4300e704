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

static const kernel KERNELS[] = {portable_block, avx2_block};
#else
static const kernel KERNELS[] = {portable_block, portable_block};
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

static void find_marks(sp_sequence sequence, uint8_t *marks) {
    for (uint32_t i = 0; i < sequence.count; i++) {
        uint32_t repeats = 0;
        for (uint32_t j = 0; j < i; j++) repeats += sequence.at[j] == sequence.at[i];
        marks[i] = (uint8_t)(sequence.at[i] + 101 * repeats);
    }
}

void sp_neighbors_add(sp_pool *pool, sp_neighbor_index *index, sp_sequence sequence, uint32_t id) {
    sp_neighbor_bucket *bucket = &index->by_length[sequence.count];
    uint32_t place = bucket->ids.count % SP_SIEVE_SIZE, sieve = bucket->ids.count / SP_SIEVE_SIZE;
    if (sieve == bucket->sieves.count)
        SP_PUSH(pool, bucket->sieves, sp_allocate_table(pool, 1, sizeof(sp_sieve)));
    SP_RESERVE(pool, bucket->symbols, (size_t)bucket->symbols.count + sequence.count + 1);
    SP_PUSH(pool, bucket->ids, id);
    uint8_t marks[SP_MAX_SEQUENCE];
    find_marks(sequence, marks);
    for (uint32_t i = 0; i < sequence.count; i++) {
        bucket->symbols.at[bucket->symbols.count++] = sequence.at[i];
        bucket->sieves.at[sieve]->has_mark[marks[i]][place / 64] |= SP_BIT(place % 64);
    }
}

typedef struct {
    sp_sequence query;
    uint8_t marks[SP_MAX_SEQUENCE];
    sp_simd path;
    sp_neighbor *best;
    uint32_t count, most;
    uint16_t bound; /* a newcomer must be nearer than this */
} search;

static void admit(search *s, sp_neighbor neighbor) {
    uint32_t at = s->count < s->most ? s->count++ : s->count - 1;
    for (; at && s->best[at - 1].distance > neighbor.distance; at--) s->best[at] = s->best[at - 1];
    s->best[at] = neighbor;
    if (s->count == s->most) s->bound = (uint16_t)s->best[s->count - 1].distance;
}

/* Measures up to SP_LANES of a bucket's sequences. */
static void measure(search *s, const sp_neighbor_bucket *bucket, uint32_t length,
                    const uint32_t *places, uint32_t count) {
    uint16_t block[SP_MAX_SEQUENCE][SP_LANES], distances[SP_LANES];
    for (uint32_t lane = 0; lane < SP_LANES; lane++) {
        const uint16_t *symbols =
            bucket->symbols.at + (size_t)places[lane < count ? lane : 0] * length;
        for (uint32_t i = 0; i < length; i++) block[i][lane] = symbols[i];
    }
    kernel run = length <= SP_LANE_BITS ? KERNELS[s->path] : long_block;
    if (!run(*block, length, s->query, s->bound, distances)) return;
    for (uint32_t lane = 0; lane < count; lane++)
        if (distances[lane] < s->bound)
            admit(s, (sp_neighbor){bucket->ids.at[places[lane]], distances[lane]});
}

/* Sets the bits of the sequences that lack at most `spare` of the query's marks. Each has a counter
   of four bits, held as four planes, that starts so as to overflow just past `spare`. */
static void sift(const search *s, const sp_sieve *sieve, uint32_t spare, uint64_t *passed) {
    typedef uint64_t bits __attribute__((vector_size(16), aligned(8), may_alias));
    uint64_t start = spare < 15 ? 15 - spare : 0;
    for (uint32_t word = 0; word < SP_SIEVE_WORDS; word += 2) {
        bits none = {0}, overflow = none, planes[4];
        for (int plane = 0; plane < 4; plane++) planes[plane] = none - (start >> plane & 1);
        for (uint32_t i = 0; spare <= 15 && i < s->query.count; i++) {
            bits carry = ~*(const bits *)&sieve->has_mark[s->marks[i]][word];
#pragma GCC unroll 4
            for (int plane = 0; plane < 4; plane++) {
                planes[plane] ^= carry;
                carry &= ~planes[plane];
            }
            overflow |= carry;
        }
        *(bits *)&passed[word] = ~overflow;
    }
}

static void scan(search *s, const sp_neighbor_index *index, uint32_t length, uint32_t gap) {
    const sp_neighbor_bucket *bucket = &index->by_length[length];
    uint32_t places[SP_LANES], count = 0, surplus = length > s->query.count ? gap : 0;
    for (uint32_t at = 0; at < bucket->sieves.count && gap < s->bound; at++) {
        uint64_t passed[SP_SIEVE_WORDS];
        for (uint32_t i = 0; at + 1 < bucket->sieves.count && i < s->query.count; i++)
            __builtin_prefetch(bucket->sieves.at[at + 1]->has_mark[s->marks[i]]);
        sift(s, bucket->sieves.at[at], s->bound - 1u - surplus, passed);
        for (uint32_t word = 0; word < SP_SIEVE_WORDS; word++)
            SP_EACH_BIT(bit, passed[word]) {
                places[count] = at * SP_SIEVE_SIZE + word * 64 + (uint32_t)bit;
                if (places[count] >= bucket->ids.count) break;
                __builtin_prefetch(bucket->symbols.at + (size_t)places[count] * length);
                if (++count == SP_LANES) measure(s, bucket, length, places, count), count = 0;
            }
    }
    if (count) measure(s, bucket, length, places, count);
}

uint32_t sp_neighbors_find(const sp_neighbor_index *index, sp_sequence query, uint32_t most,
                           sp_simd path, sp_neighbor *out) {
    search s = {query, {0}, path, out, 0, most, most ? SP_MAX_SEQUENCE + 1 : 0};
    find_marks(query, s.marks);
    for (uint32_t gap = 0; gap < s.bound; gap++) {
        if (gap <= query.count) scan(&s, index, query.count - gap, gap);
        if (gap && query.count + gap <= SP_MAX_SEQUENCE) scan(&s, index, query.count + gap, gap);
    }
    return s.count;
}
