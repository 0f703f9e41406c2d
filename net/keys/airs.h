/* Which keys belong to which air interface. */
#pragma once

#include "core/params.h"

/* Makes the key alien to the air interfaces that do not have it. */
void airs_mark_key(ParamSpec *spec);

/* Of a key that it has marked. */
const char *airs_of_key(const ParamSpec *spec);
