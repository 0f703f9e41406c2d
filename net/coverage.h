/* A map of the best cell, its coupling loss and the geometry, for a UE outdoors at each point of a square grid. */
#pragma once

#include "net/nodes.h"

/* If the parameters ask for one. It is of the cells as they stand. */
gboolean coverage_emit(Network *network, GError **error);
