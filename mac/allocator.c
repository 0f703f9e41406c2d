#include "mac/allocator.h"

#include "mac/runs.h"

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
    if (air->synchronous)
        return request->again_groups;
    int last = air->groups - 1, groups = mask_count(request->again_groups);
    Mask short_group = air_group_prbs(air, last) < air->group_prbs ? BIT(last) : 0;
    Mask taken = request->again_groups & short_group;
    Mask choices = vacant & ~short_group;
    if ((taken & ~vacant) || mask_count(choices | taken) < groups)
        return 0;
    while (mask_count(taken) < groups)
        taken |= BIT(best_group(request, choices & ~taken));
    return taken;
}

static void grant_retransmissions(const Air *air, Request requests[], int count, Company companies[])
{
    Mask taken[MAX_POINTS] = {0};
    for (;;) {
        Request *oldest = NULL;
        for (Request *request = requests; request < requests + count; request++)
            if (request->again_prbs > 0 && (!oldest || request->due < oldest->due))
                oldest = request;
        if (!oldest)
            return;
        oldest->granted =
            place_again(air, oldest, mask_of_first(air->groups) & ~(taken[oldest->point] | oldest->closed));
        taken[oldest->point] |= oldest->granted;
        oldest->again_prbs = 0;
        oldest->usable = 0;
        FOR_EACH_BIT (group, oldest->granted) {
            companies[group].shares[companies[group].count] = 1;
            companies[group].members[companies[group].count++] = (int)(oldest - requests);
        }
    }
}

Claim request_claim(const Air *air, const Request *request, int group)
{
    return (Claim){request->prb_bits[group] * (1000.0 * TIME_MS / (double)air->tti), request->average_bps,
                   request->waited_s, request->lateness};
}

double request_priority(const Air *air, Policy policy, const Request *request, int group)
{
    if (request->priorities)
        return request->priorities[group];
    Claim claim = request_claim(air, request, group);
    return policy(&claim);
}

/* Also notes every claim's priority. -1 if there is none. */
static int winner_of(const Air *air, Policy policy, Request requests[], int count, int group)
{
    const Request *winner = NULL;
    for (Request *request = requests; request < requests + count; request++) {
        if (!(request->usable & BIT(group)))
            continue;
        request->priority = request_priority(air, policy, request, group);
        if (!winner || request->priority > winner->priority ||
            (request->priority == winner->priority && request->waited_s > winner->waited_s))
            winner = request;
    }
    return winner ? (int)(winner - requests) : -1;
}

static void give_group(const Air *air, Request requests[], int group, const Company *company)
{
    for (int seat = 0; seat < company->count; seat++) {
        Request *request = &requests[company->members[seat]];
        request->granted |= BIT(group);
        request->queued_bits -= request->prb_bits[group] * company->shares[seat] * (float)air_group_prbs(air, group);
        request->usable = request->queued_bits > 0 ? request->usable : 0;
    }
}

void allocate(const Air *air, Policy policy, Request requests[], int count, const Sharing *sharing)
{
    Company own[MAX_GROUPS], *companies = sharing ? sharing->companies : own;
    gboolean invites = sharing && sharing->invite;
    for (int group = 0; group < air->groups; group++)
        companies[group].count = 0;
    grant_retransmissions(air, requests, count, companies);
    if (air->max_runs > 0) {
        runs_grow(air, policy, requests, count, companies, NULL);
        if (!sharing || !sharing->overlay)
            return;
        for (int i = 0; i < count; i++)
            requests[i].growth->waits = FALSE;
        runs_grow(air, policy, requests, count, companies, sharing);
        runs_grow(air, policy, requests, count, companies, NULL);
        return;
    }
    for (int group = 0; group < air->groups; group++) {
        Company *company = &companies[group];
        int winner = company->count == 0 || invites ? winner_of(air, policy, requests, count, group) : -1;
        for (int seat = 0; invites && seat < company->count; seat++)
            requests[company->members[seat]].priority =
                request_priority(air, policy, &requests[company->members[seat]], group);
        if (company->count == 0 && winner >= 0)
            *company = (Company){1, {winner}, {1}};
        if (company->count > 0 && invites)
            sharing->invite(sharing->data, group, company);
        give_group(air, requests, group, company);
    }
}
