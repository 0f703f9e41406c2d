/* A UE's bid for the resources of one subframe: the entry that it would be sent, and what that would carry. */
#pragma once

#include "mac/allocator.h"
#include "mac/user.h"

typedef struct {
    int index; /* in the scheduler's list of UEs */
    User *user;
    Process *process;
    Choice choice;
    const Entry *entry; /* the choice's */
    const Space *space;
    float freshness;
    float prb_bits[MAX_GROUPS];
    int max_prbs; /* of a grant of one group, where the power may not stretch to all of that */

    /* By group, once they are allocated. */
    Mask shared, steered;
    int partners;                               /* the most on any */
    float loss_db[MAX_SHARED_RANK][MAX_GROUPS]; /* of each codeword, where it is steered */
    const Nti *schemes[MAX_GROUPS];             /* there */
    uint8_t first_ports[MAX_GROUPS];            /* and there */

    Growth growth;
    double priorities[MAX_GROUPS]; /* where the user's rule gives them */
} Bid;

/* FALSE if the UE has nothing that can be sent now. With `to_share` it bids for its lowest rank. */
gboolean bid_make(User *user, gboolean to_share, Bid *bid, Request *request);

/* Of the codebook, on one group. */
int bid_entry(const Bid *bid, int group);

static inline int bid_band(const Bid *bid, int group)
{
    return group / bid->user->mac->band_groups;
}

/* Whether the eNB can foresee what partners would do to it. */
gboolean bid_can_share(const Bid *bid);

/* The first of the directions that bid_target would give, at any scale. */
const float complex *bid_direction(const Bid *bid, int group);

/* For a bid that can share, or whose entry is steered. The directions may be put in `storage`. */
Target bid_target(const Bid *bid, int group, float complex storage[MAX_SHARED_RANK * MAX_ANTENNAS]);

/* The share of its rate on a group that is left after each codeword has lost so much. */
float bid_share(const Bid *bid, int group, const float loss_db[MAX_SHARED_RANK]);
