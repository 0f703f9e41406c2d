/* What a receiver believes of the interference, and loses, when it has only a UE's own pilots. */
#pragma once

#include "phy/abstract/interference.h"

/* In place of interference_find, for a receiver that has only the UE's own pilots: `covariance` with the errors of the
 * estimate, `believed` and `weighed`. Gives the factor by which each port's amplitude is as good as lowered. */
void interference_find_on_own_pilots(Interference *interference, float amplitudes[MAX_ANTENNAS]);
