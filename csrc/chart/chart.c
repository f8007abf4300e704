#include "chart/chart.h"

static void sift_down(sp_entry *heap, uint32_t count, uint32_t at, sp_entry entry) {
    for (uint32_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].score < heap[child].score;
        if (heap[child].score >= entry.score) break;
        heap[at] = heap[child];
    }
    heap[at] = entry;
}

void sp_cell_heapify(sp_chart_cell *cell) {
    for (uint32_t at = cell->count / 2; at--;)
        sift_down(cell->entries, cell->count, at, cell->entries[at]);
}

void sp_cell_add(sp_arena *arena, sp_chart_cell *cell, uint32_t beam,
                 const sp_derivation *derivation) {
    sp_entry entry = {derivation->score, derivation};
    cell->best = cell->count ? SP_MAX(cell->best, entry.score) : entry.score;
    if (cell->count == beam) {
        sift_down(cell->entries, cell->count, 0, entry);
        return;
    }
    if (cell->count == cell->room) {
        cell->room = SP_MIN(8 * cell->room + 8, beam);
        sp_entry *entries = SP_TAKE(arena, sp_entry, cell->room);
        if (cell->count) memcpy(entries, cell->entries, cell->count * sizeof *entries);
        cell->entries = entries;
    }
    cell->entries[cell->count++] = entry;
    if (cell->count == beam) sp_cell_heapify(cell);
}

sp_entry sp_cell_pop(sp_chart_cell *cell) {
    sp_entry worst = cell->entries[0];
    cell->count--;
    sift_down(cell->entries, cell->count, 0, cell->entries[cell->count]);
    return worst;
}

void sp_cell_sort(sp_chart_cell *cell) {
    sp_cell_heapify(cell);
    for (sp_chart_cell heap = *cell; heap.count > 1;) {
        sp_entry worst = sp_cell_pop(&heap);
        heap.entries[heap.count] = worst;
    }
}

const sp_root *sp_best_root(const sp_roots *roots, float least_reward, float most_reward) {
    const sp_root *best = NULL;
    for (uint32_t i = 0; i < roots->count; i++) {
        const sp_root *root = &roots->at[i];
        if (root->reward >= least_reward && root->reward <= most_reward &&
            (!best || root->score > best->score))
            best = root;
    }
    return best;
}
