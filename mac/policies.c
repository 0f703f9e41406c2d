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

Policy policy_at(int index)
{
    static const Policy policies[] = {proportional_fair, round_robin, max_rate, equal_rate};
    return policies[index];
}
