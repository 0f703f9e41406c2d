#include "mac/scheduler.h"

#include "mac/rules.h"

enum { SINGLE_USER, MULTI_USER };

struct Scheduler {
    const Mac *mac;
    Pairing *pairing; /* NULL if no precoder is ever computed */
    Grant *grants;
    int capacity;
};

struct Drafts {
    Plan plans[2];
    int capacity;
    GArray *scratch;
};

Scheduler *scheduler_new(const Mac *mac, Aperture aperture)
{
    Scheduler *scheduler = g_new0(Scheduler, 1);
    scheduler->mac = mac;
    if (mac->config.max_users > 1 || mac->config.knowledge != KNOWS_INDEX)
        scheduler->pairing = pairing_new(mac, aperture);
    return scheduler;
}

void scheduler_free(Scheduler *scheduler)
{
    if (!scheduler)
        return;
    pairing_free(scheduler->pairing);
    g_free(scheduler->grants);
    g_free(scheduler);
}

Drafts *drafts_new(const Mac *mac)
{
    Drafts *drafts = g_new0(Drafts, 1);
    drafts->scratch = g_array_new(FALSE, FALSE, sizeof(double));
    drafts->plans[SINGLE_USER].max_users = 1;
    drafts->plans[MULTI_USER].max_users = mac->config.max_users;
    return drafts;
}

void drafts_free(Drafts *drafts)
{
    for (Plan *plan = drafts->plans; plan <= &drafts->plans[MULTI_USER]; plan++) {
        g_free(plan->bids);
        g_free(plan->requests);
    }
    g_array_unref(drafts->scratch);
    g_free(drafts);
}

static void reserve(Scheduler *scheduler, Drafts *drafts, int users)
{
    const MacConfig *config = &scheduler->mac->config;
    if (users > scheduler->capacity)
        scheduler->grants = g_renew(Grant, scheduler->grants, MIN(users, config->air.groups * MAX_SHARERS));
    for (int i = SINGLE_USER; users > drafts->capacity && i <= (config->max_users > 1 ? MULTI_USER : SINGLE_USER);
         i++) {
        drafts->plans[i].bids = g_renew(Bid, drafts->plans[i].bids, users);
        drafts->plans[i].requests = g_renew(Request, drafts->plans[i].requests, users);
    }
    scheduler->capacity = MAX(scheduler->capacity, users);
    drafts->capacity = MAX(drafts->capacity, users);
}

/* Each UE keeps its stretch of the band for a while, so that its neighbours learn what it does to them. Then the
 * stretches move on, and with them the groups that do not divide evenly. */
static void share_band(const Mac *mac, Plan *plan)
{
    enum { HELD_SUBFRAMES = 200 };
    int groups = mac->config.air.groups, count = plan->count,
        stretches = (count + plan->max_users - 1) / plan->max_users;
    for (int place = 0; place < count; place++) {
        int stretch = place % stretches, each = groups / stretches, spare = groups % stretches;
        int64_t turn = mac_subframe(mac) / HELD_SUBFRAMES * MAX(spare, 1);
        Growth *growth = plan->requests[(turn + place) % count].growth;
        growth->fair_groups = MAX(each + (stretch < spare), 1);
        growth->foreign =
            each > 0 ? ~(mask_of_first(growth->fair_groups) << (stretch * each + MIN(stretch, spare))) : 0;
        growth->waits = place >= stretches;
    }
}

static double best_priority(const MacConfig *config, const Request *request)
{
    double best = 0;
    FOR_EACH_BIT (group, request->again_prbs > 0 ? 0 : request->usable)
        best = MAX(best, request_priority(&config->air, config->policy, request, group));
    return request->again_prbs > 0 ? INFINITY : best;
}

/* Only a UE without a grant can be laid over another, so the half with the lower claims is kept for that. */
static void keep_partners(const MacConfig *config, Plan *plan)
{
    for (int i = 0; i < plan->count; i++)
        plan->requests[i].priority = best_priority(config, &plan->requests[i]);
    for (Request *own = plan->requests, *end = own + plan->count; own < end; own++) {
        int ahead = 0;
        for (const Request *other = plan->requests; other < end; other++)
            ahead += other->priority > own->priority || (other->priority == own->priority && other < own);
        own->growth->waits = 2 * ahead >= plan->count;
    }
}

static void make_plan(Scheduler *scheduler, Plan *plan, GArray *scratch, Users users, Users upcoming)
{
    const MacConfig *config = &scheduler->mac->config;
    plan->count = 0;
    for (int i = 0; i < users.count; i++) {
        if (i < upcoming.count)
            user_prefetch(upcoming.at[i]);
        plan->bids[plan->count].index = i;
        plan->count +=
            bid_make(users.at[i], plan->max_users > 1, &plan->bids[plan->count], &plan->requests[plan->count]);
    }
    for (int i = users.count; upcoming.at && i < upcoming.count; i++)
        user_prefetch(upcoming.at[i]);
    if (config->uplink.shares_band)
        share_band(scheduler->mac, plan);
    if (config->priority_rule)
        rules_prioritise(scheduler->mac, plan, scheduler->pairing != NULL, scratch);
    if (config->air.max_runs > 0 && plan->max_users > 1 && !config->uplink.shares_band)
        keep_partners(config, plan);
    if (scheduler->pairing)
        pairing_allocate(scheduler->pairing, plan);
    else
        allocate(&config->air, config->policy, plan->requests, plan->count, NULL);
}

static gboolean has_partners(const Plan *plan)
{
    for (int i = 0; i < plan->count; i++)
        if (plan->bids[i].shared)
            return TRUE;
    return FALSE;
}

/* A UE has one rank on all its PRBs, so single-user and multi-user are weighed as two plans for the whole subframe. */
static Plan *best_plan(Scheduler *scheduler, Drafts *drafts, Users users, Users upcoming)
{
    Plan *single = &drafts->plans[SINGLE_USER], *multi = &drafts->plans[MULTI_USER];
    make_plan(scheduler, single, drafts->scratch, users, upcoming);
    if (multi->max_users == 1 || single->count < 2)
        return single;
    make_plan(scheduler, multi, drafts->scratch, users, (Users){0});
    return has_partners(multi) &&
                   pairing_worth(scheduler->pairing, multi, single) > pairing_worth(scheduler->pairing, single, single)
               ? multi
               : single;
}

int scheduler_run(Scheduler *scheduler, Drafts *drafts, Users users, Users upcoming, const Grant **grants)
{
    const MacConfig *config = &scheduler->mac->config;
    double decay = 1 - (double)config->air.tti / (double)config->averaging;
    int granted = 0;
    reserve(scheduler, drafts, users.count);
    Plan *plan = best_plan(scheduler, drafts, users, upcoming);
    for (int i = 0; i < plan->count; i++)
        if (plan->requests[i].granted)
            process_prefetch(plan->bids[i].process);
    if (scheduler->pairing)
        pairing_steer(scheduler->pairing, plan);
    for (int i = 0; i < users.count; i++)
        users.at[i]->average_bps = users.at[i]->average_bps < 1e-9 ? 0 : users.at[i]->average_bps * decay;
    for (int i = 0; i < plan->count; i++)
        if (plan->requests[i].granted)
            granted += grant_fill(&scheduler->grants[granted], &plan->bids[i], &plan->requests[i]);
    *grants = scheduler->grants;
    return granted;
}
