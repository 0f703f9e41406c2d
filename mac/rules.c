#include "mac/rules.h"

#include <stdlib.h>

#include "core/order.h"
#include "mac/backlog.h"

/* Runs are grown in single precision. */
#define LEAST_WEIGHT 1e-30
#define MOST_WEIGHT 1e30

// clang-format off
#define WHOSE(user) \
    {"time_s", field_real(time_to_s(events_now((user)->mac->events)))}, \
    {"direction", field_text((user)->mac->config.air.grid.uplink ? "uplink" : "downlink")}, \
    {"cell", field_integer((user)->cell + 1)}, {"ue", field_integer((user)->id)}
// clang-format on

static Asker asker_of(const Mac *mac)
{
    return (Asker){mac->events, mac->config.failure};
}

/* One call has all the groups, since crossing into the script costs more than the function does. */
static void ask_priorities(const Mac *mac, Bid *bid, Request *request)
{
    const Air *air = &mac->config.air;
    const User *user = bid->user;
    Field rates[MAX_GROUPS];
    for (int group = 0; group < air->groups; group++)
        rates[group] = field_real(request_claim(air, request, group).rate_bps);
    Question question = {FACTS(WHOSE(user), {"average_bps", field_real(request->average_bps)},
                               {"waited_s", field_real(request->waited_s)},
                               {"queued_bits", field_real(request->queued_bits)},
                               {"delay_s", field_real(time_to_s(backlog_delay(user)))},
                               {"budget_s", field_real(user->queue.budget > 0 ? time_to_s(user->queue.budget) : NAN)}),
                         air->groups, SERIES({"rate_bps", rates}), .length = air->groups};
    rule_ask(mac->config.priority_rule, asker_of(mac), &question, bid->priorities);
    request->priorities = bid->priorities;
    for (int group = 0; group < air->groups; group++)
        request->usable &= isnan(bid->priorities[group]) ? ~BIT(group) : request->usable;
}

/* How many of the sorted values lie below it. */
static guint place_of(const GArray *sorted, double value)
{
    guint low = 0, high = sorted->len;
    while (low < high) {
        guint middle = (low + high) / 2;
        if (g_array_index(sorted, double, middle) < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Half of a negative priority would beat the whole of it. Places in the order keep all that such priorities say. */
static void make_weights(const Air *air, Plan *plan, GArray *sorted)
{
    gboolean fit = TRUE;
    g_array_set_size(sorted, 0);
    for (int i = 0; i < plan->count; i++)
        FOR_EACH_BIT (group, plan->requests[i].priorities ? plan->requests[i].usable : 0) {
            double priority = plan->bids[i].priorities[group];
            fit = fit && priority >= LEAST_WEIGHT && priority <= MOST_WEIGHT;
            g_array_append_val(sorted, priority);
        }
    if (!fit)
        g_array_sort(sorted, compare_doubles);
    for (int i = 0; i < plan->count; i++)
        for (int group = 0; plan->requests[i].priorities && group < air->groups; group++) {
            double *priority = &plan->bids[i].priorities[group];
            *priority = fit ? fmin(fmax(*priority, 0), MOST_WEIGHT) : 1.0 + place_of(sorted, *priority);
        }
}

void rules_prioritise(const Mac *mac, Plan *plan, gboolean weighed, GArray *scratch)
{
    for (int i = 0; i < plan->count; i++)
        if (weighed || (plan->requests[i].usable && plan->requests[i].again_prbs == 0))
            ask_priorities(mac, &plan->bids[i], &plan->requests[i]);
    if (weighed || mac->config.air.max_runs > 0)
        make_weights(&mac->config.air, plan, scratch);
}

enum { SCHEME, RANK, OPEN_LOOP, SUGGESTED, SINR, EFFICIENCY, FEATURES };

static void describe(const User *user, const Need *need, int index, int place, Field features[][MAX_CANDIDATES])
{
    const Candidate *candidate = &user->outlook.candidates[index];
    const Entry *entry = &user->outlook.codebook->entries[candidate->entry];
    Forecast forecast;
    outlook_forecast(&user->outlook, candidate, need->freshness, &user->mac->scale, 0, &forecast);
    features[SCHEME][place] = field_text(entry->name);
    features[RANK][place] = field_real(nti_rank(entry->nti));
    features[OPEN_LOOP][place] = field_boolean(entry->open_loop);
    features[SUGGESTED][place] = field_boolean(index == 0);
    features[SINR][place] = field_real(forecast.level_db);
    features[EFFICIENCY][place] = field_real(forecast.mean_efficiency);
}

void rules_select_entry(const User *user, const Need *need, Choice *choice)
{
    const Mac *mac = user->mac;
    Field features[FEATURES][MAX_CANDIDATES];
    int indices[MAX_CANDIDATES] = {0}, count = 0;
    FOR_EACH_BIT (index, selection_fitting(&user->outlook, need)) {
        describe(user, need, index, count, features);
        indices[count++] = index;
    }
    Question question = {
        FACTS(WHOSE(user), {"queued_bits", field_real(need->queued_bits)},
              {"retransmission", field_boolean(need->process->alive != 0)}, {"to_share", field_boolean(need->to_share)},
              {"doppler_hz", field_real(user->outlook.doppler_hz)},
              {"report_age_s", field_real(time_to_s(events_now(mac->events) - user->outlook.report.measured))}),
        1,
        SERIES({"scheme", features[SCHEME]}, {"rank", features[RANK]}, {"open_loop", features[OPEN_LOOP]},
               {"suggested", features[SUGGESTED]}, {"sinr_db", features[SINR]}, {"efficiency", features[EFFICIENCY]}),
        .length = count};
    double place = NAN;
    if (count > 0)
        rule_ask(mac->config.selection_rule, asker_of(mac), &question, &place);
    selection_take(&mac->selection, &user->outlook, need, isnan(place) ? 0 : indices[(int)place - 1], choice);
}
