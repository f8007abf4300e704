#include "transition/query_features.h"

/* A literal's predicate, with the class of any name in it. */
static uint64_t kind_of(const sp_beam *beam, const sp_query *q, uint32_t id) {
    return id ? sp_entry_of(choice_of(beam, q, id)) : 1;
}

variables sp_variables_of(const sp_beam *beam, const sp_query *q, uint32_t root) {
    variables found;
    found.count = 0;
    for (uint32_t id = q->count; id--;)
        for (uint32_t place = q->literals[id].variable_count; place--;) {
            uint8_t label = q->literals[id].variables[place];
            uint64_t argument = sp_mix(kind_of(beam, q, id), place);
            variable *v = found.at;
            while (v < found.at + found.count && v->label != label) v++;
            if (v == found.at + found.count) {
                if (q->literals[id].root != root || found.count == SP_COUNT_OF(found.at)) continue;
                *v = (variable){(uint8_t)id, (uint8_t)place,         label,
                                0,           (uint8_t)found.count++, .latest = argument};
            }
            v->uses++, v->earliest = argument, v->all += argument;
        }
    return found;
}

void sp_fire_coref(const sp_beam *beam, const query_item *from, const variable *a,
                   const variable *b, sp_features *f) {
    const sp_query *q = &from->query;
    uint64_t word = b->literal ? choice_of(beam, q, b->literal)->word : 0,
             own = sp_mix(COREF + 64, b->latest);
    uint64_t other = a->literal ? choice_of(beam, q, a->literal)->word : 0;
    sp_fire(f, sp_mix(own, a->latest));
    sp_fire(f, sp_mix(own + 1, a->earliest));
    sp_fire(f, sp_mix(b->all + 2, a->all));
    sp_fire(f, sp_mix(own + 3, a->rank * 16u + SP_MIN(a->uses, 3)));
    sp_fire(f, sp_mix(own + word, a->latest));
    sp_fire(f, sp_mix(own + other, a->latest + 4));
    sp_fire(f, sp_mix(a->latest + 5, SP_MIN(a->uses, 3) * 16u + SP_MIN(b->uses, 3)));
    sp_fire(f, sp_mix3(COREF + 64, a->rank * 4u + SP_MIN(a->uses, 3), KIND(from->item.action)));
    sp_fire(f, sp_mix3(own + 6, a->latest,
                       sp_context_at(&beam->search->utterance, from->item.position)));
}

/* A literal with which of its variables are still alone. */
static uint64_t state_of(const sp_beam *beam, const sp_query *q, uint32_t id) {
    uint64_t state = kind_of(beam, q, id);
    for (uint32_t i = 0; i < q->literals[id].variable_count; i++)
        state += (uint64_t)(q->uses[q->literals[id].variables[i]] > 1) << i;
    return state;
}

void sp_fire_embedding(const sp_beam *beam, const query_item *from, uint32_t action,
                       sp_features *f) {
    const sp_query *q = &from->query;
    uint32_t moved = element(q, KIND(action) == LIFT), outer = FIRST(action);
    uint64_t goal = sp_mix(KIND(action) + 64, kind_of(beam, q, outer) + SECOND(action));
    bool is_innermost = true, is_empty = true;
    for (uint32_t id = 0; id < q->count; id++)
        if (q->literals[id].parent == outer)
            is_empty = false, is_innermost &= !q->literals[id].goal_count;
    sp_fire(f, sp_mix(goal, kind_of(beam, q, moved)));
    sp_fire(f, sp_mix(KIND(action) + 65, state_of(beam, q, moved)));
    sp_fire(f, sp_mix3(goal + 1, state_of(beam, q, outer), state_of(beam, q, moved)));
    sp_fire(f, sp_mix3(KIND(action) + 66, !outer, is_innermost * 2u + is_empty));
    sp_fire(f, sp_mix(goal + 2, is_innermost * 2u + is_empty));
    sp_fire(f, sp_mix3(KIND(action) + 67, kind_of(beam, q, moved),
                       sp_context_at(&beam->search->utterance, from->item.position)));
}

void sp_fire_reading(const sp_beam *beam, const query_item *from, sp_features *f) {
    const sp_query *q = &from->query;
    const sp_utterance *u = &beam->search->utterance;
    uint64_t top = kind_of(beam, q, element(q, 0));
    sp_fire(f, sp_mix3(SKIP + 80, top, q->size));
    sp_fire(f, sp_mix(SKIP + 81, state_of(beam, q, q->count - 1u)));
    sp_fire(f, sp_mix3(SKIP + 82, state_of(beam, q, q->count - 1u),
                       sp_context_at(u, from->item.position)));
    /* Whether to hold a literal back for a later LIFT depends on the words to come. */
    for (uint32_t at = from->item.position;
         q->size > 1 && from->item.depth + (KIND(from->item.action) == SHIFT) && at < u->count;
         at++)
        sp_fire(f, sp_mix(SKIP + 83, u->context[at]));
}

void sp_fire_shift(const sp_beam *beam, const query_item *from, const sp_lexical_choice *c,
                   sp_features *f) {
    const sp_query *q = &from->query;
    uint64_t own = sp_mix(SHIFT + 96, sp_entry_of(c));
    sp_fire(f, sp_mix(own, state_of(beam, q, q->count - 1u)));
    sp_fire(f, sp_mix(own + 1, kind_of(beam, q, element(q, 0))));
    sp_fire(f, sp_mix3(own + 2, kind_of(beam, q, q->count - 1u),
                       q->count > 1 ? kind_of(beam, q, q->count - 2u) : 0));
}

/* Each variable's arguments, together and in pairs. */
void sp_fire_finish(const sp_beam *beam, const sp_query *q, sp_features *f) {
    variables all = sp_variables_of(beam, q, 0);
    for (uint32_t i = 0; i < all.count; i++) {
        sp_fire(f, sp_mix(FINISH + 96, all.at[i].all));
        if (all.at[i].uses == 1) sp_fire(f, sp_mix(FINISH + 97, 0));
    }
    for (uint32_t id = 1; id < q->count; id++)
        for (uint32_t i = 0; i < q->literals[id].variable_count; i++)
            if (q->literals[id].variables[i] == q->literals[0].variables[0])
                sp_fire(f, sp_mix3(FINISH + 98, kind_of(beam, q, id) + i,
                                   sp_context_at(&beam->search->utterance, 0) +
                                       sp_context_at(&beam->search->utterance, 1)));
}

static const variable *variable_at(const variables *all, uint32_t address) {
    const variable *v = all->at;
    while (v->literal * 4u + v->place != address) v++;
    return v;
}

void sp_fire_query_action(const sp_beam *beam, const sp_item *item, sp_features *f) {
    const query_item *from = (const query_item *)item->parent;
    const sp_query *q = &from->query;
    action_kind kind = KIND(item->action);
    if (kind <= SKIP) sp_fire_reading(beam, from, f);
    if (kind == SKIP) sp_fire_skip(beam->search, from->item.position, f);
    if (kind == DROP || kind == LIFT) sp_fire_embedding(beam, from, item->action, f);
    if (kind == FINISH) sp_fire_finish(beam, q, f);
    if (kind == SHIFT) {
        sp_fire_choice(beam->search, &beam->search->choices.at[FIRST(item->action)], f);
        sp_fire_shift(beam, from, &beam->search->choices.at[FIRST(item->action)], f);
    }
    if (kind == COREF) {
        variables below = sp_variables_of(beam, q, element(q, 1)),
                  top = sp_variables_of(beam, q, element(q, 0));
        sp_fire_coref(beam, from, variable_at(&below, FIRST(item->action)),
                      variable_at(&top, SECOND(item->action)), f);
    }
}
