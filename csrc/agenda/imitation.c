#include "agenda/imitation.h"

#include "agenda/features.h"
#include "base/random.h"
#include "chart/objective.h"

enum { MAX_ORACLE_NODES = 64 };

typedef struct {
    sp_imitation_options options;
    uint64_t random;
    const sp_derivation *parts[MAX_ORACLE_NODES]; /* the sub-derivations of d* */
    uint32_t waiting[MAX_ORACLE_NODES]; /* the actions on the agenda that are among them */
    uint32_t part_count, waiting_count;
} imitation;

const sp_root *sp_choose_oracle(const sp_roots *roots) {
    float most = 0;
    for (uint32_t i = 0; i < roots->count; i++) most = SP_MAX(most, roots->at[i].reward);
    return most ? sp_best_root(roots, most, most) : NULL;
}

static void collect_parts(imitation *im, const sp_derivation *d) {
    if (im->part_count < MAX_ORACLE_NODES) im->parts[im->part_count++] = d;
    for (int i = 0; i < 2 && d->child[i]; i++) collect_parts(im, d->child[i]);
}

static bool is_in_oracle(const imitation *im, const sp_derivation *d) {
    for (uint32_t i = 0; i < im->part_count; i++)
        if (im->parts[i]->signature == d->signature) return true;
    return false;
}

/* Whether a part of the oracle came from the same rule and children as this head. */
static bool may_hold_oracle(const imitation *im, const sp_derivation *head) {
    for (uint32_t i = 0; i < im->part_count; i++)
        if (im->parts[i]->rule == head->rule &&
            sp_signature_with(im->parts[i], 0) == sp_signature_with(head, 0))
            return true;
    return false;
}

/* A stream that holds a part of the oracle is unrolled as far as that part, so that it can be
   boosted. */
static void push(sp_span_search *search, sp_stream stream) {
    imitation *im = search->driver;
    sp_agenda *agenda = &search->agenda;
    uint32_t action = sp_agenda_push(agenda, stream);
    if (!im->options.beta || !may_hold_oracle(im, stream.head)) return;
    while (!is_in_oracle(im, agenda->actions.at[action].stream.head)) {
        if (agenda->actions.at[action].stream.size == 1) return;
        action = sp_agenda_split(agenda, action);
    }
    if (im->waiting_count < MAX_ORACLE_NODES) im->waiting[im->waiting_count++] = action;
}

/* Whether a draw from the locally reweighted policy falls on the extra weight of the oracle's
   actions, which is e^beta - 1 times their own. */
static bool draws_oracle(imitation *im, double oracle_mass, double all_mass) {
    if (!oracle_mass || !im->options.beta) return false;
    double log_extra = im->options.beta + log1p(-exp(-im->options.beta)) + log(oracle_mass);
    return sp_random(&im->random) * (1 + exp(log(all_mass) - log_extra)) < 1;
}

static uint32_t sample_action(imitation *im, const sp_agenda *agenda) {
    double oracle_mass = 0;
    for (uint32_t i = 0; i < im->waiting_count; i++)
        oracle_mass += agenda->actions.at[im->waiting[i]].weight;
    if (!draws_oracle(im, oracle_mass, sp_agenda_mass(agenda)))
        return sp_agenda_sample(agenda, sp_random(&im->random));
    uint32_t chosen = 0;
    double left = sp_random(&im->random) * oracle_mass;
    for (uint32_t i = 0; i < im->waiting_count && left >= 0; i++) {
        double weight = agenda->actions.at[im->waiting[i]].weight;
        if (weight) chosen = im->waiting[i];
        left -= weight;
    }
    return chosen;
}

/* PARSE, sampling a history. Once there is an oracle, it credits the steps of the target
   history. */
static void sample_history(sp_span_search *search, imitation *im) {
    sp_agenda *agenda = &search->agenda;
    sp_agenda_start(agenda, &search->workspace->pool, true, sp_advance_stream, search);
    search->offer = push;
    search->driver = im;
    sp_apply_terminal_rules(search);
    while (!sp_agenda_is_done(search)) {
        sp_agenda_unroll(agenda, im->options.epsilon);
        uint32_t action = sample_action(im, agenda);
        const sp_derivation *d = agenda->actions.at[action].stream.head;
        if (im->part_count && (!im->options.compress || is_in_oracle(im, d)))
            sp_agenda_credit(agenda, action);
        sp_execute_action(search, sp_agenda_take(agenda, action));
    }
}

/* The last action of the target history. */
static const sp_root *sample_root(imitation *im, const sp_roots *roots, const sp_root *oracle) {
    const sp_root *best = sp_best_root(roots, 0, 1), *end = roots->at + roots->count, *same = NULL,
                  *root;
    double mass = 0;
    for (root = roots->at; root < end; root++) {
        mass += exp(root->score - best->score);
        if (root->derivation->meaning == oracle->derivation->meaning) same = root;
    }
    if (same && draws_oracle(im, exp(fmax(same->score - best->score, -700)), mass)) return same;
    mass *= sp_random(&im->random);
    for (root = roots->at; root + 1 < end && (mass -= exp(root->score - best->score)) >= 0;) root++;
    return root;
}

/* A derivation's features are its own and its children's, so each passes its share down, and each
   node's features are touched once. Children arrived earlier than their parents. */
static void add_search_gradient(sp_span_search *search, float reward) {
    sp_agenda *agenda = &search->agenda;
    for (uint32_t i = 0; i < agenda->actions.count; i++)
        ((sp_derivation *)agenda->actions.at[i].stream.head)->gradient =
            (float)agenda->actions.at[i].gradient;
    for (uint32_t i = agenda->actions.count; i--;) {
        const sp_derivation *d = agenda->actions.at[i].stream.head;
        for (int c = 0; c < 2 && d->child[c]; c++)
            ((sp_derivation *)d->child[c])->gradient += d->gradient;
        if (fabsf(d->gradient) > 1e-4f)
            sp_fire_span_node(search, d,
                              &(sp_features){.gradient = &search->workspace->gradient,
                                             .scale = reward * d->gradient});
    }
}

static void add_root_gradient(sp_span_search *search, const sp_root *chosen) {
    const sp_roots *roots = &search->roots;
    float top = sp_best_root(roots, 0, 1)->score, mass = 0;
    for (uint32_t i = 0; i < roots->count; i++) mass += expf(roots->at[i].score - top);
    for (const sp_root *root = roots->at; root < roots->at + roots->count; root++) {
        float share = (float)(root == chosen) - expf(root->score - top) / mass;
        if (fabsf(share) > 1e-4f)
            sp_featurize_span_root(search, root,
                                   &(sp_features){.gradient = &search->workspace->gradient,
                                                  .scale = chosen->reward * share});
    }
}

const sp_root *sp_imitate(sp_span_search *search, const sp_judge *judge,
                          sp_imitation_options options, uint64_t seed, sp_outcome *outcome) {
    imitation im = {options, seed};
    sample_history(search, &im);
    sp_rank_roots(search, judge);
    sp_note_outcome(&search->roots, outcome);
    const sp_root *found = sp_choose_oracle(&search->roots);
    if (!found) return NULL;
    sp_root *oracle = SP_TAKE(&search->workspace->arena, sp_root, 1);
    *oracle = *found;

    collect_parts(&im, oracle->derivation);
    sample_history(search, &im);
    sp_rank_roots(search, judge);
    const sp_root *chosen = search->roots.count ? sample_root(&im, &search->roots, oracle) : NULL;
    if (!chosen || !chosen->reward) return oracle;
    if (!options.compress || chosen->derivation->meaning == oracle->derivation->meaning)
        add_root_gradient(search, chosen);
    add_search_gradient(search, chosen->reward);
    return oracle;
}
