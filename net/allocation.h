/* The PRBs that an uplink experiment sends on, from `prbs` and the keys of `waveform`. */
#pragma once

#include "core/params.h"
#include "phy/spreading.h"

typedef struct {
    Spreading spreading;
    int count;
    uint8_t prbs[MAX_PRBS]; /* rising */
} Allocation;

/* Refuses clusters that overlap or touch, PRBs beyond the carrier and sizes that no DFT has, and names the nearest
 * valid choices. */
gboolean allocation_find(const Params *params, Allocation *allocation, GError **error);

int allocation_carrier_prbs(const Params *params);
int allocation_size(const Params *params); /* `prbs`, or all of the carrier's if it has no value */

/* The schemes that mimo.mode gives by name or by themselves, as a GPtrArray of Nti; none if it names anything else. */
GPtrArray *allocation_schemes(const Params *params);
int allocation_scheme_clusters(const Params *params); /* the most that one of those spans; at least 1 */
