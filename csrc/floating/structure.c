#include "floating/features.h"
void sp_fire_structure(sp_search *search, const sp_derivation *d, const sp_set *answer,
                       sp_features *features) {
    (void)search, (void)d, (void)answer, (void)features;
}
