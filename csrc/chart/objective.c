#include "chart/objective.h"

static bool add_margin(const sp_roots *roots, sp_featurizer featurize, void *search,
                       sp_gradient *gradient) {
    const sp_root *right = sp_best_root(roots, 1, 1), *wrong = sp_best_root(roots, 0, 0);
    if (!right || !wrong) return false;
    featurize(search, right, &(sp_features){.gradient = gradient, .scale = 1});
    featurize(search, wrong, &(sp_features){.gradient = gradient, .scale = -1});
    return true;
}

static bool add_likelihood(const sp_roots *roots, sp_featurizer featurize, void *search,
                           sp_gradient *gradient) {
    const sp_root *best = sp_best_root(roots, 0, 1), *best_rewarded = sp_best_root(roots, 1e-9f, 1);
    if (!best_rewarded) return false;
    double all = 0, rewarded = 0;
    for (const sp_root *root = roots->at; root < roots->at + roots->count; root++) {
        all += expf(root->score - best->score);
        if (root->reward) rewarded += root->reward * expf(root->score - best_rewarded->score);
    }
    for (const sp_root *root = roots->at; root < roots->at + roots->count; root++) {
        double wanted =
            root->reward ? root->reward * expf(root->score - best_rewarded->score) / rewarded : 0;
        float scale = (float)(wanted - expf(root->score - best->score) / all);
        if (fabsf(scale) > 1e-4f)
            featurize(search, root, &(sp_features){.gradient = gradient, .scale = scale});
    }
    return true;
}

bool sp_add_gradient(sp_objective objective, const sp_roots *roots, sp_featurizer featurize,
                     void *search, sp_gradient *gradient) {
    return (objective == SP_MARGIN ? add_margin : add_likelihood)(roots, featurize, search,
                                                                  gradient);
}

void sp_note_outcome(const sp_roots *roots, sp_outcome *outcome) {
    if (roots->count) outcome->reward = sp_best_root(roots, 0, 1)->reward;
    for (uint32_t i = 0; i < roots->count; i++)
        outcome->best_reward = SP_MAX(outcome->best_reward, roots->at[i].reward);
}
