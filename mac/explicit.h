/* The explicit report: for each group of PRBs, the strongest directions of the channel from all points of the cluster.
 * Directions smooth over what happens within a group, so the UE adds a rank and SINRs, from its whole channel. */
#pragma once

#include "mac/user.h"

/* Measures and writes. `directions` and `told` get what the fields say. */
void explicit_write(Wire *wire, const User *user, MatchedChannel channel, Directions *directions, Report *told);

void explicit_read(Wire *wire, const User *user, Directions *directions, Report *report);
