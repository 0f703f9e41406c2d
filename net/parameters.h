/* Every parameter of an experiment. */
#pragma once

#include "core/params.h"

extern const ParamSpec PARAMETERS[];
