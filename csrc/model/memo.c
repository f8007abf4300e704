#include "model/memo.h"

void sp_memo_clear(sp_memo *memo) {
    memset(memo->slots, 0, sizeof memo->slots);
    memo->order_count = memo->term_count = 0;
}

static float remember(sp_memo *memo, uint32_t key, float score) {
    memo->slots[sp_memo_slot(key)].key = key;
    return memo->slots[sp_memo_slot(key)].score = score;
}

void sp_fill_orders(sp_memo *memo, const sp_weights *weights) {
    const sp_term *terms = memo->terms;
    for (uint32_t i = 0; i < memo->order_count; terms += memo->orders[i++].count)
        remember(memo, memo->orders[i].key,
                 sp_dot(weights, terms, memo->orders[i].count, memo->orders[i].score));
    memo->order_count = memo->term_count = 0;
}

__attribute__((noinline)) void sp_place_order(sp_memo *memo, uint32_t key, sp_feature_group group,
                                              void *search, uint32_t a, uint32_t b,
                                              const sp_features *like) {
    if (memo->order_count == SP_MAX_ORDERS ||
        memo->term_count > SP_COUNT_OF(memo->terms) - SP_QUEUE_SIZE)
        sp_fill_orders(memo, like->weights);
    sp_features f = sp_queued(like->weights, like->salt, memo->terms + memo->term_count);
    group(search, a, b, &f);
    uint32_t count = (uint32_t)(f.next - f.queue);
    memo->term_count += count;
    memo->orders[memo->order_count].key = key;
    memo->orders[memo->order_count].count = count;
    memo->orders[memo->order_count++].score = f.score;
}

__attribute__((noinline)) float sp_sum_group(sp_memo *memo, uint32_t key, sp_feature_group group,
                                             void *search, uint32_t a, uint32_t b,
                                             const sp_features *like) {
    sp_term queue[SP_QUEUE_SIZE];
    sp_features f = sp_queued(like->weights, like->salt, queue);
    group(search, a, b, &f);
    return remember(memo, key, sp_total(&f));
}
