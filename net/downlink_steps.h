/* The downlink's two steps of a subframe. Within each, no cluster of cells depends on another. */
#pragma once

#include "net/nodes.h"

void downlink_schedule(Network *network, int64_t subframe);
void downlink_receive(Network *network, int64_t subframe);
