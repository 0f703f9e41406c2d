/* The audit: a sample of first transmissions goes through both PHYs, on the same channel and interference. */
#pragma once

#include "net/nodes.h"

/* Called once the run's own PHY has given `outcome`. It changes nothing but the audit's own rows. */
void audit_grant(const Flow *flow, Desk *desk, const Scene *scene, const Ether *ether, const Grant *grant,
                 const Outcome *outcome);
