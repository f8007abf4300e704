/* What the table parsers drop as soon as it is built (Pasupat and Liang 2015, section 5.3). */
#pragma once

#include "floating/search.h"

/* Judges a new node by its children, before it is executed. */
bool sp_is_worth_running(sp_search *search, const sp_form *node);
/* Judges it by its denotation. */
bool sp_is_worth_keeping(const sp_search *search, const sp_form *node);
/* Judges a root, and gives its distinct values. */
bool sp_is_worth_answering(sp_search *search, const sp_derivation *root, sp_set *answer);
/* False for a floating leaf that no column could use, such as @p.date where there are no dates. */
bool sp_table_offers(const sp_search *search, const sp_form *leaf);
