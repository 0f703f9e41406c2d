/* Pairs of UEs in the uplink, which the eNB's antennas tell apart. */
#pragma once

#include "mac/bid.h"

/* For Sharing.overlay; `bids` is the list of Bid that the requests go with. */
gboolean overlay_shares(void *bids, int group, int holder, int newcomer, float shares[2]);

/* Gives the bids of a pair their losses and pilots on a group that they share. */
void overlay_settle(Bid bids[], int group, const Company *company);
