#include "net/subframe.h"

#include "net/audit.h"
#include "net/links.h"
#include "net/results.h"

enum { PROGRESS_SUBFRAMES = 10 };

static Ether ether_of(const Airwaves *airwaves, int64_t subframe)
{
    return (Ether){(int)airwaves->emissions->len, (Emission *const *)airwaves->emissions->pdata,
                   (const Plane *const *)airwaves->powers->pdata, subframe};
}

static void receive_grant(Ue *ue, const Grant *grant, const Ether *ether)
{
    Network *network = ue->node.network;
    Outcome outcome = network->phy->receive(network->phy, &ue->scene, ether, &grant->transmission,
                                            trace_wanted(network->trace, TRACE_TB));
    if (network->audit_share > 0 && results_measuring(network))
        audit_grant(ue, ether, grant, &outcome);
    FOR_EACH_BIT (codeword, grant->transmission.sent)
        outcome.decoded |= grant->process->blocks[grant->process->slots[codeword]].delivered ? BIT(codeword) : 0;
    user_send_acknowledgement(&ue->user, grant->process, outcome.decoded, FALSE);
    results_take_grant(ue, grant, &outcome);
}

static void on_receive(void *object, int64_t subframe)
{
    Network *network = object;
    Ether now = ether_of(&network->now, subframe), on_average = ether_of(&network->on_average, subframe);
    for (guint i = 0; i < network->clusters->len; i++) {
        const CellCluster *cluster = network->clusters->pdata[i];
        for (const Grant *grant = cluster->grants; grant < cluster->grants + cluster->grant_count; grant++)
            receive_grant(cluster->ues->pdata[grant->user], grant, &now);
        emission_follow(cluster->on_average, cluster->now, (float)network->csi_weight);
    }
    double tti_s = time_to_s(network_air(network)->tti);
    Report told = {0};
    for (guint i = 0; i < network->present->len; i++) {
        Ue *ue = network->present->pdata[i];
        const Message *message = ue->serving ? feedback_send(&ue->user, &ue->scene, &on_average, &told) : NULL;
        if (message)
            results_take_report(ue, message, &told);
        ue->scene.moment.wavelengths += ue->scene.moment.doppler_hz * tti_s;
    }
    results_take_subframe(network);
}

static void on_schedule(void *object, int64_t subframe)
{
    Network *network = object;
    for (guint i = 0; i < network->clusters->len; i++) {
        CellCluster *cluster = network->clusters->pdata[i];
        cluster->grant_count = scheduler_run(cluster->scheduler, (User *const *)cluster->users->pdata,
                                             (int)cluster->users->len, &cluster->grants);
        emission_clear(cluster->now);
        for (int grant = 0; grant < cluster->grant_count; grant++)
            emission_add(cluster->now, &cluster->grants[grant].transmission);
    }
    events_at(network->events, events_now(network->events), PHASE_RECEIVE, on_receive, network, subframe);
}

static void offer_traffic(Ue *ue, double tti_s)
{
    ue->owed_bytes += ue->traffic_bps * tti_s / 8;
    int64_t bytes = (int64_t)(ue->owed_bytes + 1e-9);
    ue->owed_bytes -= (double)bytes;
    queue_offer(&ue->user.queue, 8 * bytes);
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
