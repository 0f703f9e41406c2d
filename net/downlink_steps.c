#include "net/downlink_steps.h"

#include "core/prefetch.h"
#include "core/units.h"
#include "net/results.h"
#include "net/traces.h"

enum { FADED_TIME_CONSTANTS = 30 };

typedef struct {
    const Network *network;
    int64_t subframe;
    int set;
} Step;

/* NULL past the last. */
static CellCluster *cluster_at(const Network *network, int index)
{
    return index < (int)network->clusters->len ? network->clusters->pdata[index] : NULL;
}

/* What has faded below any noise, or is known to be blank, costs nothing more. */
static void follow(const Network *network, CellCluster *cluster, int set)
{
    int *silent = &cluster->silent_subframes[set];
    *silent = cluster->now->active ? 0 : MIN(*silent, G_MAXINT - 1) + 1;
    if (*silent * network->csi_weight > FADED_TIME_CONSTANTS ||
        (set == PROTECTED && network_enb(network, cluster->now->cells[0])->blank_subframes > 0))
        emission_clear(cluster->on_average[set]);
    else
        emission_follow(cluster->on_average[set], cluster->now, (float)network->csi_weight);
}

static void note_loads(const Step *step, const CellCluster *cluster)
{
    const Network *network = step->network;
    const Grid *grid = &network_air(network)->grid;
    for (int point = 0; point < cluster->now->points; point++) {
        int cell = cluster->now->cells[point];
        Enb *enb = network_enb(network, cell);
        loads_set(network->now.loads, cell, &cluster->now->power[point]);
        loads_set(network->on_average[step->set].loads, cell, &cluster->on_average[step->set]->power[point]);
        if (!enb->on || !results_measuring(network))
            continue;
        enb->loads[DOWNLINK].available_prbs += grid->prbs;
        enb->loads[DOWNLINK].used_prbs += emission_used_prbs(cluster->now, point, grid);
    }
}

static void make_agenda(const Step *step, CellCluster *cluster)
{
    const Roster *roster = &cluster->roster;
    Time now = events_now(step->network->events);
    g_array_set_size(cluster->agenda, roster->grant_count + SUBFRAME_SETS * roster->flows->len);
    Appointment *agenda = (Appointment *)(void *)cluster->agenda->data;
    guint count = 0;
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++)
        agenda[count++] = (Appointment){roster_flow(roster, grant), roster_flow(roster, grant)->ue, grant, step->set};
    for (int set = ORDINARY; set <= (step->network->protected_subframes > 0 ? PROTECTED : ORDINARY); set++)
        for (guint i = 0; i < roster->flows->len; i++) {
            Flow *flow = roster->flows->pdata[i];
            if (flow_reports(flow, set, step->subframe, now))
                agenda[count++] = (Appointment){flow, flow->ue, NULL, set};
        }
    g_array_set_size(cluster->agenda, count);
}

static void schedule_cluster(void *data, int index, int member)
{
    const Step *step = data;
    const Network *network = step->network;
    CellCluster *cluster = cluster_at(network, index), *next = cluster_at(network, index + 1);
    roster_schedule(&cluster->roster, network->sides[DOWNLINK]->desks[member], step->set, next ? &next->roster : NULL);
    emission_clear(cluster->now);
    for (int grant = 0; grant < cluster->roster.grant_count; grant++)
        emission_add(cluster->now, &cluster->roster.grants[grant].transmission);
    follow(network, cluster, step->set);
    note_loads(step, cluster);
    make_agenda(step, cluster);
}

void downlink_schedule(Network *network, int64_t subframe)
{
    Step step = {network, subframe, network_set_of(network, subframe)};
    side_schedule(network->sides[DOWNLINK], (int)network->clusters->len, schedule_cluster, &step);
}

/* A UE is told the power that its data will have, from each cell of its cluster, and reports for that. */
static void report_at_zone_power(Flow *flow, Desk *desk, int set, const Ether *ether)
{
    Scene *scene = &flow->ue->scene;
    int points = flow->user.zone.zoning ? flow->user.aperture.points : 0;
    double gains[MAX_POINTS];
    for (int i = 0; i < points; i++) {
        Path *path = i == 0 ? &scene->serving : &scene->interferers[i - 1];
        gains[i] = path->gain;
        path->gain *= from_db(flow->user.zone.reported_db);
    }
    flow_report(flow, desk, set, scene, ether);
    for (int i = 0; i < points; i++)
        (i == 0 ? &scene->serving : &scene->interferers[i - 1])->gain = gains[i];
}

/* NULL past the end of both. */
static const Appointment *appointment_at(const CellCluster *cluster, const CellCluster *next, guint index)
{
    if (index < cluster->agenda->len)
        return &g_array_index(cluster->agenda, Appointment, index);
    index -= cluster->agenda->len;
    return next && index < next->agenda->len ? &g_array_index(next->agenda, Appointment, index) : NULL;
}

static const Airwaves *airwaves_of(const Step *step, const Appointment *appointment)
{
    return appointment->grant ? &step->network->now : &step->network->on_average[appointment->set];
}

static void prefetch_ue(const Appointment *coming)
{
    prefetch_span(&coming->ue->doppler_hz, coming->ue + 1);
    prefetch_span(coming->flow, &coming->flow->user.harq);
    prefetch(&coming->flow->user.feedback);
    prefetch(&coming->flow->delivered_bits);
    if (!coming->grant)
        prefetch_span(&coming->flow->user.zone, coming->flow->user.zone.levels);
    if (coming->grant) {
        prefetch(coming->grant);
        prefetch_span(&coming->grant->power_dbm, coming->grant->transmission.schemes + PLANE_STEP);
        prefetch_span(&coming->grant->transmission.sent, &coming->grant->transmission.codewords[2]);
        prefetch(&coming->grant->transmission.in_order);
    }
}

static void prefetch_paths(const Appointment *coming)
{
    const Scene *scene = &coming->ue->scene;
    prefetch_span(scene->interferers, scene->interferers + scene->interferer_count);
    prefetch(&coming->ue->serving);
    if (coming->grant)
        prefetch(coming->grant->process);
    else
        feedback_prefetch(coming->flow->user.feedback);
}

static void prefetch_neighbours(const Appointment *coming, const Airwaves *airwaves)
{
    const Scene *scene = &coming->ue->scene;
    for (int i = -1; i < scene->interferer_count; i++)
        prefetch(airwaves->emissions->pdata[scene_path(scene, i)->transmitter]);
    if (coming->grant)
        process_prefetch(coming->grant->process);
}

/* Each step of the way from a UE to its fading is fetched an appointment before the next. It follows only pointers that
 * no thread changes while cells receive. Returns the upcoming scene. */
static const Scene *look_ahead(const Step *step, const CellCluster *cluster, const CellCluster *next, guint index)
{
    const Appointment *coming;
    if ((coming = appointment_at(cluster, next, index + 3)))
        prefetch_ue(coming);
    if ((coming = appointment_at(cluster, next, index + 2)))
        prefetch_paths(coming);
    if ((coming = appointment_at(cluster, next, index + 1)))
        prefetch_neighbours(coming, airwaves_of(step, coming));
    return coming ? &coming->ue->scene : NULL;
}

static void receive_cluster(void *data, int index, int member)
{
    const Step *step = data;
    const Network *network = step->network;
    Desk *desk = network->sides[DOWNLINK]->desks[member];
    CellCluster *cluster = cluster_at(network, index), *next = cluster_at(network, index + 1);
    for (guint i = 0; i < cluster->agenda->len; i++) {
        const Appointment *appointment = &g_array_index(cluster->agenda, Appointment, i);
        Ether ether = airwaves_ether(airwaves_of(step, appointment), step->subframe);
        Scene *scene = &appointment->ue->scene;
        scene->upcoming = look_ahead(step, cluster, next, i);
        scene->moment = ue_moment(appointment->ue, network);
        if (i == (guint)cluster->roster.grant_count)
            roster_turn_back(&cluster->roster, step->set);
        if (appointment->grant)
            flow_receive(appointment->flow, desk, scene, &ether, appointment->grant);
        else
            report_at_zone_power(appointment->flow, desk, appointment->set, &ether);
    }
    roster_turn_back(&cluster->roster, step->set);
}

void downlink_receive(Network *network, int64_t subframe)
{
    Step step = {network, subframe, network_set_of(network, subframe)};
    team_run(network->team, (int)network->clusters->len, receive_cluster, &step);
    for (int i = 0; traces_wanted(network) && i < (int)network->clusters->len; i++)
        trace_release(network->trace, &cluster_at(network, i)->roster.rows);
    for (int set = 0; set < SUBFRAME_SETS && trace_wanted(network->trace, TRACE_CSI); set++)
        for (guint i = 0; i < network->present->len; i++)
            trace_release(network->trace, &((Ue *)network->present->pdata[i])->flows[DOWNLINK]->reports[set]);
}
