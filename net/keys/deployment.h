/* The tables of deployments and of mobility. */
#pragma once

#include "core/params.h"

extern const ParamSpec DEPLOYMENT_KEYS[], MOBILITY_KEYS[];
