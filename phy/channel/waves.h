/* From a link's geometry to the plane waves that the kernels sum. */
#pragma once

#include "phy/channel/fading_kernel.h"
#include "phy/channel/spatial.h"

/* The shape alone, from the eNB to the UE or, in the uplink, back. */
Waves waves_shape(const Geometry *geometry, gboolean uplink);
size_t waves_floats(const Waves *shape);

/* Draws the phases, and writes into `storage`, which is zeroed. The mean power over all pairs of ports is 1. With the
 * same random numbers, the uplink is the transpose of the downlink. */
void waves_fill(Waves *waves, const Geometry *geometry, gboolean uplink, Random *random, float *storage);

/* The root mean square spread of the delay, with each tap weighted by its power through the antennas. */
double waves_delay_spread(const Waves *waves, const double delay[]);
