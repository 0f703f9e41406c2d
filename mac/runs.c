#include "mac/runs.h"

typedef struct {
    const Air *air;
    Request *requests;
    int count;
    Company *companies;
    const Sharing *over;
    Mask vacant;
    gboolean fair; /* no request goes beyond its fair share yet */
} Round;

gboolean runs_fit(const Air *air, Mask groups)
{
    if (air->spreading != SPREAD_PER_CLUSTER)
        return air->spreading == SPREAD_NOT || spreading_fits(air_prbs_of(air, groups));
    Mask first = groups & ~(groups + (groups & -groups));
    return spreading_fits(air_prbs_of(air, first)) &&
           (first == groups || spreading_fits(air_prbs_of(air, groups & ~first)));
}

static Mask beside(Mask groups)
{
    return (groups << 1 | groups >> 1) & ~groups;
}

static int limit_of(const Round *round, const Growth *growth)
{
    return round->fair ? MIN(growth->fair_groups, growth->max_groups) : growth->max_groups;
}

static int best_of(const Growth *growth, Mask groups)
{
    int best = -1;
    FOR_EACH_BIT (group, groups)
        best = best < 0 || growth->priorities[group] > growth->priorities[best] ? group : best;
    return best;
}

/* Of equals, one that lengthens a run goes before one that starts another. */
static void look_ahead(const Round *round, const Request *request)
{
    Growth *growth = request->growth;
    gboolean wants =
        !growth->waits && request->queued_bits > 0 && mask_count(request->granted) < limit_of(round, growth);
    Mask open = wants ? request->usable & round->vacant & ~growth->barred : 0;
    open &= round->fair ? ~growth->foreign : open;
    int near = best_of(growth, open & beside(request->granted));
    int anywhere = runs_count(request->granted) < growth->max_runs ? best_of(growth, open) : -1;
    growth->best =
        near < 0 || (anywhere >= 0 && growth->priorities[anywhere] > growth->priorities[near]) ? anywhere : near;
}

/* The groups to add, from one on, that give the next valid size; 0 if there is no room for them. */
static Mask step_from(const Round *round, const Request *request, int group)
{
    Mask groups = request->granted | BIT(group), run = BIT(group);
    while (beside(run) & groups)
        run |= beside(run) & groups;
    while (!runs_fit(round->air, groups)) {
        int next = best_of(request->growth, beside(run) & request->usable & round->vacant & ~groups);
        if (next < 0)
            return 0;
        groups |= BIT(next);
        run |= BIT(next);
    }
    return mask_count(groups) <= limit_of(round, request->growth) ? groups & ~request->granted : 0;
}

static void take(Round *round, Request *request, Mask groups)
{
    int index = (int)(request - round->requests);
    FOR_EACH_BIT (group, groups) {
        Company *company = &round->companies[group];
        company->shares[company->count] = 1;
        if (round->over)
            round->over->overlay(round->over->data, group, company->members[0], index, company->shares);
        company->members[company->count] = index;
        request->queued_bits -= request->prb_bits[group] * company->shares[company->count++] *
                                request->growth->marginal[mask_count(request->granted)] *
                                (float)air_group_prbs(round->air, group);
        request->granted |= BIT(group);
    }
    round->vacant &= ~groups;
}

/* Of equals, a run that has begun goes on, so that they do not hem each other in. */
static gboolean goes_before(const Request *a, const Request *b)
{
    return !a->granted != !b->granted ? a->granted != 0 : a->waited_s > b->waited_s;
}

static Request *winner_of(const Round *round)
{
    Request *winner = NULL;
    float highest = 0;
    for (Request *request = round->requests; request < round->requests + round->count; request++) {
        const Growth *growth = request->growth;
        if (growth->best >= 0 && !(round->vacant & BIT(growth->best)))
            look_ahead(round, request);
        if (growth->best < 0)
            continue;
        float priority = growth->priorities[growth->best] * growth->marginal[mask_count(request->granted)];
        if (!winner || priority > highest || (priority == highest && goes_before(request, winner))) {
            winner = request;
            highest = priority;
        }
    }
    return winner;
}

static void grow(Round *round)
{
    for (int i = 0; i < round->count; i++) {
        round->requests[i].growth->barred = 0;
        look_ahead(round, &round->requests[i]);
    }
    for (Request *winner; round->vacant && (winner = winner_of(round));) {
        Mask groups = step_from(round, winner, winner->growth->best);
        winner->growth->barred = groups ? 0 : winner->growth->barred | BIT(winner->growth->best);
        take(round, winner, groups);
        look_ahead(round, winner);
    }
}

/* What a newcomer adds to the sum of priorities, each weighted by the share of its rate that it keeps. */
static double added_priority(const Round *round, Policy policy, int newcomer, int group)
{
    int holder = round->companies[group].members[0];
    float shares[2];
    if (!round->over->overlay(round->over->data, group, holder, newcomer, shares))
        return 0;
    return request_priority(round->air, policy, &round->requests[newcomer], group) * shares[1] -
           request_priority(round->air, policy, &round->requests[holder], group) * (1 - shares[0]);
}

void runs_grow(const Air *air, Policy policy, Request requests[], int count, Company companies[], const Sharing *over)
{
    Round round = {air, requests, count, companies, over, .fair = FALSE};
    for (int group = 0; group < air->groups; group++)
        round.vacant |= companies[group].count == (over ? 1 : 0) ? BIT(group) : 0;
    for (int i = 0; i < count; i++) {
        Request *request = &requests[i];
        request->usable = request->granted ? 0 : request->usable;
        round.fair |= request->usable && request->growth->fair_groups < request->growth->max_groups;
        FOR_EACH_BIT (group, request->usable & round.vacant) {
            double priority =
                over ? added_priority(&round, policy, i, group) : request_priority(air, policy, request, group);
            request->growth->priorities[group] = (float)priority;
            request->usable &= over && !(priority > 0) ? ~BIT(group) : request->usable;
        }
    }
    if (round.fair)
        grow(&round);
    round.fair = FALSE;
    grow(&round);
}
