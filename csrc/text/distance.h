#pragma once

#include "base/string.h"

/* The Levenshtein distance, for an `a` of at most 64 bytes. */
uint32_t sp_edit_distance(sp_string a, sp_string b);
