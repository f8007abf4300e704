#pragma once

#include "model/model.h"

/* The parser `ccg`. */
extern const sp_family SP_CCG_FAMILY;
