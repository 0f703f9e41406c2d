#include "mac/policies.h"

static double proportional_fair(const Claim *claim)
{
    return claim->rate_bps / claim->average_bps;
}

/* The priority is the same on every group, so one UE at a time takes all that it can fill. */
static double round_robin(const Claim *claim)
{
    return claim->waited_s;
}

static double max_rate(const Claim *claim)
{
    return claim->rate_bps;
}

static double equal_rate(const Claim *claim)
{
    return 1 / claim->average_bps;
}

/* Modified largest weighted delay first (Andrews et al., 2001), for at most 2% of packets over their budget. */
static double largest_weighted_delay(const Claim *claim)
{
    return proportional_fair(claim) * (claim->lateness > 0 ? -log(0.02) * claim->lateness : 1);
}

Policy policy_at(int index)
{
    static const Policy policies[] = {proportional_fair, round_robin, max_rate, equal_rate, largest_weighted_delay};
    return index < 0 ? NULL : policies[index];
}
