#include "floating/guide.h"

static uint64_t hash_form(const sp_form *form, sp_form_guide *parts) {
    bool is_unordered = form->op == SP_AND || form->op == SP_OR;
    uint64_t hash = sp_mix(form->op, form->op == SP_NUMBER || form->op == SP_DATE
                                         ? sp_hash_number(*form->set.numbers)
                                         : form->id);
    for (int i = 0; i < 3 && form->child[i]; i++) {
        uint64_t child = hash_form(form->child[i], parts);
        if (!is_unordered) hash = sp_mix(hash, child);
        else
            hash += form->child[i]->op == form->op ? child - sp_mix(form->op, 0)
                                                   : sp_mix(child, form->op);
    }
    if (parts && parts->count < SP_COUNT_OF(parts->parts)) parts->parts[parts->count++] = hash;
    return hash;
}

uint64_t sp_hash_form(const sp_form *form) { return hash_form(form, NULL); }

void sp_guide_by(sp_executor *executor, sp_string text, sp_form_guide *guide) {
    guide->count = 0;
    guide->whole = hash_form(sp_execute(executor, sp_read_form(executor->arena, text, 0)), guide);
}

bool sp_is_on_the_way(const sp_form_guide *guide, const sp_form *form) {
    uint64_t hash = sp_hash_form(form);
    for (uint32_t i = 0; i < guide->count; i++)
        if (guide->parts[i] == hash) return true;
    return false;
}
