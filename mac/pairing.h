/* Several UEs on one group of PRBs, of one cell or of the cells of a cluster: who joins whom, and on which beams. */
#pragma once

#include "mac/bid.h"

/* One way to fill a subframe. */
typedef struct {
    Bid *bids;
    Request *requests; /* one for each bid */
    int count;
    int max_users; /* of one point on one group */
    Company companies[MAX_GROUPS];
} Plan;

typedef struct Pairing Pairing;

Pairing *pairing_new(const Mac *mac, Aperture aperture);
void pairing_free(Pairing *pairing);

/* Allocates. A group takes on one UE after another, for as long as that raises the sum of their priorities, each
 * weighted by the share of its rate that it keeps. */
void pairing_allocate(Pairing *pairing, Plan *plan);

/* That sum over all the groups, by the priorities and rates of `reference`, which has the same UEs. */
double pairing_worth(const Pairing *pairing, const Plan *plan, const Plan *reference);

/* Gives the plan's bids their precoders, which are good until the next call. */
void pairing_steer(Pairing *pairing, Plan *plan);
