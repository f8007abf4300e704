#pragma once

#include "model/model.h"

/* The parsers `floating` and `macro`. */
extern const sp_family SP_FLOATING_FAMILY;
