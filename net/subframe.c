#include "net/subframe.h"

#include "net/downlink_steps.h"
#include "net/handover.h"
#include "net/links.h"
#include "net/results.h"
#include "net/uplink.h"

enum { PROGRESS_SUBFRAMES = 10 };

static void for_each_queue(const Network *network, void (*visit)(Flow *flow, Time time), Time time)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        for (guint i = 0; network->sides[way] && network->sides[way]->has_queues && i < network->present->len; i++) {
            Ue *ue = network->present->pdata[i];
            if (!ue->flows[way]->user.queue.full && !node_removed(&ue->node))
                visit(ue->flows[way], time);
        }
}

static void depart(Flow *flow, Time end)
{
    Ue *ue = flow->ue;
    if (!queue_has_packets(&flow->user.queue))
        return;
    traffic_depart(flow, end);
    gboolean done = ue->visits;
    for (Way way = DOWNLINK; way < WAYS; way++)
        done = done && !(ue->flows[way] && queue_has_packets(&ue->flows[way]->user.queue));
    if (done)
        node_remove(&ue->node, NULL);
}

static void on_receive(void *object, int64_t subframe)
{
    Network *network = object;
    if (network->sides[DOWNLINK])
        downlink_receive(network, subframe);
    if (network->uplink)
        uplink_receive(network->uplink);
    network->passed_s = time_to_s((subframe + 1) * network_air(network)->tti);
    results_take_subframe(network);
    for_each_queue(network, depart, events_now(network->events) + network_air(network)->tti);
}

static void on_schedule(void *object, int64_t subframe)
{
    Network *network = object;
    if (network->sides[DOWNLINK])
        downlink_schedule(network, subframe);
    if (network->uplink)
        uplink_schedule(network->uplink, subframe);
    events_at(network->events, events_now(network->events), PHASE_RECEIVE, on_receive, network, subframe);
}

static gboolean is_due(const Ue *ue, int64_t subframe)
{
    const Network *network = ue->node.network;
    return (subframe + ue->node.id - 1) % MAX(network->update_period / network_air(network)->tti, 1) == 0 &&
           !node_removed(&ue->node);
}

/* UEs take turns, so that their handovers do not come all at once. */
static void roam(Network *network, int64_t subframe)
{
    const GPtrArray *present = network->present;
    for (guint i = 0; i < present->len; i++)
        if (is_due(present->pdata[i], subframe) && mobility_follow(present->pdata[i], network->step_m))
            ue_outdate(present->pdata[i]);
    links_update(network);
    for (guint i = 0; i < present->len && !network->error; i++)
        if (is_due(present->pdata[i], subframe) && handover_measure(present->pdata[i], network->update_period))
            ue_outdate(present->pdata[i]);
}

static void on_begin(void *object, int64_t subframe)
{
    Network *network = object;
    Time now = events_now(network->events), tti = network_air(network)->tti;
    if (network->roams)
        roam(network, subframe);
    links_update(network);
    if (network->error)
        return;
    for_each_queue(network, traffic_arrive, now);
    events_at(network->events, now, PHASE_SCHEDULE, on_schedule, network, subframe);
    if (now + tti < network->end)
        events_at(network->events, now + tti, PHASE_TRAFFIC, on_begin, network, subframe + 1);
    if (subframe % PROGRESS_SUBFRAMES == 0)
        trace_emit(network->trace, TRACE_PROGRESS, (Field[]){field_real((double)now / (double)network->end)}, 1);
}

void subframes_start(Network *network)
{
    events_at(network->events, 0, PHASE_TRAFFIC, on_begin, network, 0);
}

void subframes_finish(Network *network)
{
    for (guint i = 0; i < network->present->len; i++)
        if (mobility_follow(network->present->pdata[i], 0))
            ue_outdate(network->present->pdata[i]);
    links_update(network);
}
