#include "net/subframe.h"

#include "net/downlink.h"
#include "net/links.h"
#include "net/results.h"
#include "net/uplink.h"

enum { PROGRESS_SUBFRAMES = 10 };

static void on_receive(void *object, int64_t subframe)
{
    Network *network = object;
    if (network->sides[DOWNLINK])
        downlink_receive(network, subframe);
    if (network->uplink)
        uplink_receive(network->uplink, subframe);
    double tti_s = time_to_s(network_air(network)->tti);
    for (guint i = 0; i < network->present->len; i++) {
        Ue *ue = network->present->pdata[i];
        ue->wavelengths += ue->doppler_hz * tti_s;
    }
    results_take_subframe(network);
}

static void on_schedule(void *object, int64_t subframe)
{
    Network *network = object;
    if (network->sides[DOWNLINK])
        downlink_schedule(network);
    if (network->uplink)
        uplink_schedule(network->uplink);
    events_at(network->events, events_now(network->events), PHASE_RECEIVE, on_receive, network, subframe);
}

static void offer_traffic(Ue *ue, double tti_s)
{
    for (Way way = DOWNLINK; way < WAYS; way++) {
        Flow *flow = ue->flows[way];
        if (!flow || flow->traffic_bps == 0)
            continue;
        flow->owed_bytes += flow->traffic_bps * tti_s / 8;
        int64_t bytes = (int64_t)(flow->owed_bytes + 1e-9);
        flow->owed_bytes -= (double)bytes;
        queue_offer(&flow->user.queue, 8 * bytes);
    }
}

static void on_begin(void *object, int64_t subframe)
{
    Network *network = object;
    Time now = events_now(network->events), tti = network_air(network)->tti;
    if (!links_update(network, &network->error)) {
        events_stop(network->events);
        return;
    }
    for (guint i = 0; i < network->present->len; i++)
        offer_traffic(network->present->pdata[i], time_to_s(tti));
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
