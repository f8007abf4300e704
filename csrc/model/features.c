#include "model/features.h"

float sp_dot(const sp_weights *weights, const sp_term *terms, size_t count, float start) {
    for (size_t i = 0; i < count; i++) start += terms[i].value * sp_weight(weights, terms[i].key);
    return start;
}

__attribute__((noinline)) float sp_total(sp_features *f) {
    f->score = sp_dot(f->weights, f->queue, (size_t)(f->next - f->queue), f->score);
    f->next = f->queue;
    return f->score;
}
