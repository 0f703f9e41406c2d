/* Scheduling policies. A policy only gives priorities; the allocator does the rest. */
#pragma once

#define POLICY_NAMES "pf rr max-rate equal-rate"

/* One UE's claim on one group of PRBs. */
typedef struct {
    double rate_bps;    /* what it would get from each PRB of the group */
    double average_bps; /* what it has lately been given; never zero */
    double waited_s;    /* since it was last scheduled */
} Claim;

/* The highest priority wins, and among equals the UE that has waited longest. */
typedef double (*Policy)(const Claim *claim);

/* By its place in POLICY_NAMES. */
Policy policy_at(int index);
