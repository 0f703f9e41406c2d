/* The UEs that a layout brings: those there from the start, and those that arrive and leave. */
#pragma once

#include "net/nodes.h"

gboolean population_check(const Params *params, GError **error);

/* Whether some UEs stay, and do not just come for a file. */
gboolean population_has_residents(const Params *params);

/* At the start, on a layout of so many cells. */
double population_size(const Params *params, int cells);

gboolean population_place(Network *network, GError **error);
