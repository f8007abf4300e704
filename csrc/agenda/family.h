#pragma once

#include "model/model.h"

/* The parsers `beam` and `agenda`. */
extern const sp_family SP_AGENDA_FAMILY;
