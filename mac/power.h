/* A UE's transmit power in the uplink (TS 36.213 5.1.1.1, with no closed-loop term). */
#pragma once

#include "mac/user.h"

/* For a Mac to keep. */
Memo *power_metrics_new(const Air *air);

/* On each PRB of a sounding, as the eNB takes it: what a grant of one PRB would have. */
static inline double power_sounding_dbm(const User *user)
{
    return MIN(user->power.prb_dbm, user->power.max_dbm);
}

/* By how much the UE must stay below its limit, for a scheme and modulation on so many runs of PRBs. */
double power_backoff_db(const Mac *mac, const Nti *nti, int qm, int runs);

/* By how much each of so many PRBs falls short of the sounding's power. */
static inline double power_loss_db(const User *user, double backoff_db, int prbs)
{
    double each_dbm = user->power.max_dbm - backoff_db - 10 * log10(prbs);
    return power_sounding_dbm(user) - MIN(user->power.prb_dbm, each_dbm);
}
