#pragma once

#include "model/model.h"

/* The parsers `typed` and `shift-reduce`. */
extern const sp_family SP_TYPED_FAMILY, SP_SHIFT_REDUCE_FAMILY;
