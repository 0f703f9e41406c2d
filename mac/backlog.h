/* What the eNB takes a UE's queue to hold. In the uplink it knows that only from buffer reports. */
#pragma once

#include "mac/user.h"

/* To be released with g_free. */
Backlog *backlog_new(const MacConfig *config);

/* Sends a buffer report, if one is due. */
void backlog_report(User *user, int64_t subframe);

/* Of new data. A full buffer has infinitely many. */
double backlog_bits(const User *user);

/* For how long the oldest of that has waited; in the uplink, since the first report that told of it. */
Time backlog_delay(const User *user);

/* Takes note of a new block. */
void backlog_grant(User *user, int bits);
