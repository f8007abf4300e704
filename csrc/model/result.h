/* What a parse gives back. It lives in the workspace, until the workspace is next used. */
#pragma once

#include "base/string.h"

typedef enum { SP_TEXT_VALUE, SP_NUMBER_VALUE, SP_DATE_VALUE, SP_TRUTH_VALUE } sp_value_type;

typedef struct {
    sp_value_type type;
    uint32_t text; /* in the result's `texts`, as are the texts below */
    double number;
} sp_value;

/* One way to read the question. */
typedef struct {
    uint32_t form, derivation; /* the derivation is SP_NONE unless it was asked for */
    uint32_t first_value, value_count;
    bool has_answer; /* false where there is a form but nothing to run it on */
    double confidence, score;
} sp_reading;

typedef struct {
    sp_strings texts;
    sp_bytes draft; /* the text now being written */
    SP_VECTOR(sp_value) values;
    SP_VECTOR(sp_reading) readings; /* best first */
    uint32_t chart;                 /* a description of the search, or SP_NONE */
    uint64_t actions, featurized;
    double ms;
} sp_result;

void sp_result_clear(sp_result *result);
/* Ends the draft, and returns its place in `texts`. */
uint32_t sp_result_keep_draft(sp_pool *pool, sp_result *result);
/* Starts a reading whose form is the draft. */
sp_reading *sp_result_add_reading(sp_pool *pool, sp_result *result);
/* These add to the answer of the last reading. */
void sp_result_add_text(sp_pool *pool, sp_result *result, sp_string text);
void sp_result_add_number(sp_pool *pool, sp_result *result, sp_value_type type, double number);

/* A derivation is described by a line for each node, indented by its depth, with its category, its
   form and its score parted by tabs. This writes the last of those. */
void sp_end_derivation_line(sp_pool *pool, sp_bytes *out, float score);
