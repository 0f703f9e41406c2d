#include "mac/allocator.h"

static int best_group(const Request *request, Mask groups)
{
    int best = mask_first(groups);
    FOR_EACH_BIT (group, groups)
        best = request->prb_bits[group] > request->prb_bits[best] ? group : best;
    return best;
}

/* The short group is taken if, and only if, it was before: the block must meet the same number of PRBs. */
static Mask place_again(const Air *air, const Request *request, Mask vacant)
{
    int last = air->groups - 1;
    Mask short_group = air_group_prbs(air, last) < air->group_prbs ? BIT(last) : 0;
    Mask taken = request->again_prbs < request->again_groups * air->group_prbs ? short_group : 0;
    Mask choices = vacant & ~short_group;
    if ((taken & ~vacant) || mask_count(choices | taken) < request->again_groups)
        return 0;
    while (mask_count(taken) < request->again_groups)
        taken |= BIT(best_group(request, choices & ~taken));
    return taken;
}

static Mask grant_retransmissions(const Air *air, Request requests[], int count)
{
    Mask vacant = mask_of_first(air->groups);
    for (;;) {
        Request *oldest = NULL;
        for (Request *request = requests; request < requests + count; request++)
            if (request->again_prbs > 0 && (!oldest || request->due < oldest->due))
                oldest = request;
        if (!oldest)
            return vacant;
        oldest->granted = place_again(air, oldest, vacant);
        vacant &= ~oldest->granted;
        oldest->again_prbs = 0;
        oldest->usable = 0;
    }
}

static Request *winner_of(Policy policy, Request requests[], int count, int group, double ttis_per_s)
{
    Request *winner = NULL;
    double highest = 0;
    for (Request *request = requests; request < requests + count; request++) {
        if (!(request->usable & BIT(group)))
            continue;
        double priority =
            policy(&(Claim){request->prb_bits[group] * ttis_per_s, request->average_bps, request->waited_s});
        if (!winner || priority > highest || (priority == highest && request->waited_s > winner->waited_s)) {
            winner = request;
            highest = priority;
        }
    }
    return winner;
}

void allocate(const Air *air, Policy policy, Request requests[], int count)
{
    double ttis_per_s = 1 / time_to_s(air->tti);
    FOR_EACH_BIT (group, grant_retransmissions(air, requests, count)) {
        Request *winner = winner_of(policy, requests, count, group, ttis_per_s);
        if (!winner)
            continue;
        winner->granted |= BIT(group);
        winner->queued_bits -= winner->prb_bits[group] * (float)air_group_prbs(air, group);
        winner->usable = winner->queued_bits > 0 ? winner->usable : 0;
    }
}
