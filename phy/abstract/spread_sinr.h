/* From the SINR on each subcarrier of an uplink transmission to that of its modulation symbols. */
#pragma once

#include "phy/mimo/receiver.h"
#include "phy/transmission.h"

/* Each has a plane for each symbol of the scheme, sampled evenly along the allocation. */
typedef struct {
    const Plane *believed; /* which sets the equaliser's weights */
    const Plane *sinr;
    int points;
    double scatter; /* of `believed` from PRB to PRB: its variance over its square */
} Sampled;

/* Gives each point of `symbols` the SINR of the DFT that it belongs to. A symbol that its scheme keeps to one cluster
 * has only that cluster's, at all points. `out` may be either input. */
void spread_sinr(const Transmission *transmission, Filter filter, Mask symbols, Sampled sampled, Plane out[]);
