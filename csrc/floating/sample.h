/* Large tables: forms are ranked on a sample of the rows, and the best is then run on them all. */
#pragma once

#include "floating/question.h"

/* Narrows the executor's rows, if there are more than `most`. The sample has rows from all over,
   each column's extremes, and rows for what the question mentions, alone and together. */
void sp_sample_rows(sp_executor *executor, const sp_question *question, uint32_t most);

/* The distinct values of a form, run anew on the whole table. Those of a top k are in their
   order. */
sp_set sp_run_in_full(sp_executor *executor, const sp_form **form);
