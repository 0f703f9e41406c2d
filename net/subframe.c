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

static void receive_cell(Network *network, Enb *enb, const Ether *ether)
{
    for (const Grant *grant = enb->grants; grant < enb->grants + enb->grant_count; grant++) {
        Ue *ue = enb->ues->pdata[grant->user];
        Outcome outcome = network->phy->receive(network->phy, &ue->scene, ether, &grant->transmission,
                                                trace_wanted(network->trace, TRACE_TB));
        if (network->audit_share > 0 && results_measuring(network))
            audit_grant(ue, ether, grant, &outcome);
        user_send_acknowledgement(&ue->user, grant->process, outcome.decoded);
        results_take_grant(ue, grant, &outcome);
    }
}

static void report(Network *network, Ue *ue, const Ether *ether)
{
    double error_db = network->csi_bias_db;
    if (network->csi_error_db > 0)
        error_db += network->csi_error_db * random_normal(&ue->reporting);
    Report *report = user_send_report(&ue->user);
    csi_measure(network->meter, ue->user.outlook.codebook, &ue->scene, ether, error_db, report);
    results_take_report(ue, report);
}

static void on_receive(void *object, int64_t subframe)
{
    Network *network = object;
    Ether now = ether_of(&network->now, subframe), on_average = ether_of(&network->on_average, subframe);
    for (int i = 0; i < now.count; i++) {
        receive_cell(network, network_enb(network, i), &now);
        emission_follow(on_average.emissions[i], now.emissions[i], (float)network->csi_weight);
    }
    Time tti = network_air(network)->tti;
    int64_t period = network->mac->config.report_period / tti;
    for (guint i = 0; i < network->present->len; i++) {
        Ue *ue = network->present->pdata[i];
        /* UEs take turns, as they would on the uplink. */
        if (ue->serving && (subframe - (ue->node.id - 1)) % period == 0)
            report(network, ue, &on_average);
        ue->scene.moment.wavelengths += ue->scene.moment.doppler_hz * time_to_s(tti);
    }
    results_take_subframe(network);
}

static void on_schedule(void *object, int64_t subframe)
{
    Network *network = object;
    for (guint i = 0; i < network->now.emissions->len; i++) {
        Enb *enb = network_enb(network, i);
        Emission *emission = network->now.emissions->pdata[i];
        enb->grant_count =
            scheduler_run(enb->scheduler, (User *const *)enb->users->pdata, (int)enb->users->len, &enb->grants);
        emission_clear(emission);
        for (int grant = 0; grant < enb->grant_count; grant++)
            emission_add(emission, &enb->grants[grant].transmission);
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
