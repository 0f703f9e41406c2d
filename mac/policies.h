/* Scheduling policies. A policy only gives priorities; the allocator does the rest. */
#pragma once

#include "core/events.h"

#define POLICY_NAMES "pf rr max-rate equal-rate m-lwdf"

#define USUAL_BUDGET (100 * TIME_MS) /* for the lateness of data that has none */

/* One UE's claim on one group of PRBs. */
typedef struct {
    double rate_bps;    /* what it would get from each PRB of the group */
    double average_bps; /* what it has lately been given; never zero */
    double waited_s;    /* since it was last scheduled */
    double lateness; /* the delay of its oldest data once this subframe is over, over its budget; 0 for a full buffer */
} Claim;

/* The highest priority wins, and among equals the UE that has waited longest. */
typedef double (*Policy)(const Claim *claim);

/* By its place in POLICY_NAMES; NULL for -1. */
Policy policy_at(int index);
