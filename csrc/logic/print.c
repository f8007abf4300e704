#include "logic/form.h"
#include "text/dates.h"

typedef struct {
    sp_pool *pool;
    sp_bytes *out;
    sp_namer namer;
    const void *context;
    uint32_t binders;
} printer;

static void put(printer *p, const char *text) {
    sp_append(p->pool, p->out, (sp_string){text, strlen(text)});
}

static void put_name(printer *p, const char *prefix, const sp_form *leaf) {
    sp_string name = leaf->naming == SP_BOUND ? p->namer(p->context, leaf)
                                              : (sp_string){leaf->set.name, leaf->set.count};
    put(p, prefix);
    if (leaf->naming == SP_SLUG) {
        sp_append(p->pool, p->out, name);
        return;
    }
    put(p, "\"");
    for (size_t i = 0; i < name.size; i++) {
        char c = name.at[i];
        if (c == '"' || c == '\\' || c == '\n') SP_PUSH(p->pool, *p->out, '\\');
        SP_PUSH(p->pool, *p->out, c == '\n' ? 'n' : c);
    }
    put(p, "\"");
}

static void put_variable(printer *p, uint32_t binder) {
    if (binder < 3) sp_appendf(p->pool, p->out, "%c", "xyz"[binder]);
    else sp_appendf(p->pool, p->out, "x%u", binder);
}

static void put_form(printer *p, const sp_form *form);

static void put_reversed(printer *p, const sp_form *relation) {
    if (sp_name_prefix(relation->op)) {
        put(p, "!");
        put_form(p, relation);
    } else if (relation->op >= SP_NUMBER_OF && relation->op <= SP_NEXT) {
        put(p, "@!");
        put(p, SP_SYNTAX[relation->op].name + 1);
    } else if (relation->op == SP_REVERSE) {
        put_form(p, relation->child[0]);
    } else {
        put(p, "(reverse ");
        put_form(p, relation);
        put(p, ")");
    }
}

static void put_operation(printer *p, const sp_form *form) {
    bool binds = form->op == SP_LAMBDA || form->op == SP_MARK;
    put(p, "(");
    if (form->op == SP_JOIN) put_form(p, form->child[0]);
    else if (form->op == SP_REVERSE_JOIN) put_reversed(p, form->child[0]);
    else put(p, SP_SYNTAX[form->op].name);
    if (binds) {
        put(p, " ");
        put_variable(p, p->binders++);
    }
    for (int i = 0; i < 2 && sp_is_superlative(form->op); i++) {
        put(p, form->child[2] ? " " : " 1");
        if (form->child[2]) put_form(p, form->child[2]->child[i]);
    }
    for (int i = sp_is_join(form->op); i < 2 && form->child[i]; i++) {
        put(p, " ");
        put_form(p, form->child[i]);
    }
    p->binders -= binds;
    put(p, ")");
}

static void put_date(printer *p, double date) {
    sp_date_fields f = sp_fields_of(date);
    sp_appendf(p->pool, p->out, "(date %d %d %d)", f.year ? f.year : -1, f.month ? f.month : -1,
               f.day ? f.day : -1);
}

static void put_form(printer *p, const sp_form *form) {
    switch (form->op) {
    case SP_SLOT: sp_append(p->pool, p->out, p->namer(p->context, form)); break;
    case SP_NUMBER: sp_append_number(p->pool, p->out, *form->set.numbers); break;
    case SP_DATE: put_date(p, *form->set.numbers); break;
    case SP_CELL:
    case SP_COLUMN:
    case SP_ENTITY:
    case SP_EDGE: put_name(p, sp_name_prefix(form->op), form); break;
    case SP_ALL_ROWS: put(p, "(@type @row)"); break;
    case SP_REVERSE: put_reversed(p, form->child[0]); break;
    case SP_VARIABLE:
        put(p, "(var ");
        put_variable(p, p->binders - 1 - form->id);
        put(p, ")");
        break;
    default:
        if (form->child[0]) put_operation(p, form);
        else put(p, SP_SYNTAX[form->op].name);
    }
}

void sp_print_form(sp_pool *pool, sp_bytes *out, const sp_form *form, sp_namer namer,
                   const void *context) {
    put_form(&(printer){pool, out, namer, context, 0}, form);
}
