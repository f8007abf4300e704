#include "model/result.h"

#include <math.h>

#include "text/dates.h"

void sp_result_clear(sp_result *result) {
    result->texts.bytes.count = result->texts.ends.count = result->draft.count = 0;
    result->values.count = result->readings.count = 0;
    result->actions = result->featurized = 0;
    result->chart = SP_NONE;
}

uint32_t sp_result_keep_draft(sp_pool *pool, sp_result *result) {
    uint32_t text = sp_strings_add(pool, &result->texts, sp_view(result->draft));
    result->draft.count = 0;
    return text;
}

sp_reading *sp_result_add_reading(sp_pool *pool, sp_result *result) {
    sp_reading reading = {sp_result_keep_draft(pool, result), SP_NONE, result->values.count};
    SP_PUSH(pool, result->readings, reading);
    return &result->readings.at[result->readings.count - 1];
}

static void add_value(sp_pool *pool, sp_result *result, sp_value_type type, double number) {
    SP_PUSH(pool, result->values, (sp_value){type, sp_result_keep_draft(pool, result), number});
    result->readings.at[result->readings.count - 1].value_count++;
}

void sp_result_add_text(sp_pool *pool, sp_result *result, sp_string text) {
    sp_append(pool, &result->draft, text);
    add_value(pool, result, SP_TEXT_VALUE, NAN);
}

/* Fifteen digits drop the dust of binary arithmetic: 0.1 + 0.2 is 0.3. */
static double tidy(double number) {
    if (number == floor(number) || fabs(number) < 1e-7) return number;
    double scale = pow(10, 14 - floor(log10(fabs(number))));
    return round(number * scale) / scale;
}

void sp_result_add_number(sp_pool *pool, sp_result *result, sp_value_type type, double number) {
    if (type == SP_NUMBER_VALUE) sp_append_number(pool, &result->draft, number = tidy(number));
    else if (type == SP_DATE_VALUE) sp_append_date(pool, &result->draft, number);
    else sp_appendf(pool, &result->draft, "%s", number ? "yes" : "no");
    add_value(pool, result, type, number);
}

void sp_end_derivation_line(sp_pool *pool, sp_bytes *out, float score) {
    sp_appendf(pool, out, "\t");
    sp_append_number(pool, out, round(score * 100.0) / 100);
    sp_appendf(pool, out, "\n");
}
