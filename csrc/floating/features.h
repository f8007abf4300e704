/* The features of the table parsers. The published ones are in features.c, ours in structure.c.

   A derivation's score is its children's plus that of its own node. Only a derivation that enters
   an update gets a feature vector, by a second walk through the same templates. */
#pragma once

#include "floating/search.h"

/* The score of `d`, from its children's. `answer` is given for a root. */
float sp_score_node(sp_search *search, const sp_derivation *d, const sp_set *answer);
/* An sp_featurizer. */
void sp_featurize_root(void *search, const sp_root *root, sp_features *features);

void sp_fire_structure(sp_search *search, const sp_derivation *d, const sp_set *answer,
                       sp_features *features);

/* For arguments under 2^14. */
#define SP_FIRE_GROUP(search, name, group, a, b, features)                                         \
    sp_fire_group(&(search)->memo, (uint32_t)(name) | (uint32_t)(a) << 4 | (uint32_t)(b) << 18,    \
                  group, search, a, b, features)

typedef enum {
    SP_OPERATOR_GROUP = 1,
    SP_COLUMN_GROUP,
    SP_ANSWER_GROUP,
    SP_MISSING_GROUP,
    SP_RULE_GROUP,
    SP_CHILD_GROUP,
    SP_ROLE_GROUP,
    SP_PAIR_GROUP,
    SP_SHAPE_GROUP,
    SP_UNUSED_GROUP,
    SP_ANSWER_ROLE_GROUP,
    SP_ANSWER_FORM_GROUP,
} sp_group_name;

/* The place among the question's columns of the one that an answer came from, or SP_NO_LEAF. */
uint32_t sp_answer_column(const sp_search *search, const sp_derivation *root, sp_set answer);
