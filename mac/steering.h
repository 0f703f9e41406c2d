/* Where the eNB knows directions in place of an index, it does the UE's work: it chooses the point and the rank, and
 * works out the CQIs. The result stands in the UE's outlook as if it had been reported. */
#pragma once

#include "mac/user.h"

/* From the directions in the outlook. */
void steering_from_explicit(User *user, Time measured);

/* The UE's report on transmit diversity, each CQI of which speaks for so many groups, gives the sounding its scale. */
void steering_from_sounding(User *user, const Directions *sounded, Time measured, const Report *diversity, int groups);

/* For a steered entry of this rank. */
Target steering_target(const User *user, int band, int rank, float freshness);
