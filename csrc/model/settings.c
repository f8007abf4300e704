#include "model/model.h"

sp_string sp_setting_text(const sp_model *model, const char *name) {
    for (sp_string rest = sp_view(model->settings); rest.size;) {
        sp_string line = sp_split(&rest, '\n');
        if (sp_is(sp_split(&line, '='), name)) return line;
    }
    return SP_STRING("");
}

double sp_setting(sp_model *model, const char *name, double least, double most) {
    sp_string text = sp_setting_text(model, name);
    double value = text.size ? sp_to_number(text) : least;
    if (!(value >= least && value <= most))
        sp_fail(model->pool.error, SP_INVALID,
                "the option %s must be from %.10g to %.10g, not %.*s", name, least, most,
                SP_SHOW(text));
    return value;
}

int sp_setting_choice(sp_model *model, const char *name, const char *choices) {
    sp_string text = sp_setting_text(model, name);
    int choice = text.size ? sp_word_index(choices, text) : 0;
    if (choice < 0)
        sp_fail(model->pool.error, SP_INVALID, "the option %s cannot be %.*s; its choices are:%s",
                name, SP_SHOW(text), choices);
    return choice;
}
