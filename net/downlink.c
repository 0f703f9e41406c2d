#include "net/downlink.h"

#include <stdlib.h>
#include <string.h>

#include "core/prefetch.h"
#include "core/units.h"
#include "net/coupling.h"
#include "net/results.h"

enum { FADED_TIME_CONSTANTS = 30 };

gboolean downlink_join(Ue *ue, Enb *enb, GError **error)
{
    return flow_join(ue->flows[DOWNLINK], &enb->cluster->roster, enb->cluster->aperture, enb->point, ue->node.antennas,
                     error);
}

/* A link's fading depends only on its two ends, so one that is not in the old scene can be made anew. */
static Fading *fading_from(int transmitter, Ue *ue, Scene *old)
{
    const Enb *enb = network_enb(ue->node.network, transmitter);
    for (int i = -1; i < old->interferer_count; i++) {
        Path *path = i < 0 ? &old->serving : &old->interferers[i];
        if (!path->fading || path->transmitter != transmitter)
            continue;
        return coupling_keeps_fading(enb, ue) ? g_steal_pointer(&path->fading)
                                              : coupling_carry_on(ue, coupling_new_fading(enb, ue), path->fading);
    }
    return coupling_new_fading(enb, ue);
}

static void clear_scene(Scene *scene)
{
    fading_free(scene->serving.fading);
    for (int i = 0; i < scene->interferer_count; i++)
        fading_free(scene->interferers[i].fading);
    g_free(scene->interferers);
    g_free(scene->white_gains);
    *scene = (Scene){0};
}

static int strongest_first(const void *a, const void *b)
{
    const Path *first = a, *second = b;
    return first->gain != second->gain ? (first->gain < second->gain ? 1 : -1)
                                       : first->transmitter - second->transmitter;
}

static void move_path(Path paths[], int from, int to)
{
    Path moved = paths[from];
    memmove(paths + to + 1, paths + to, (from - to) * sizeof *paths);
    paths[to] = moved;
}

/* Of the other cells, which come strongest first: brings forward those that keep their matrices, which are the UE's own
 * cluster and the strongest, with the cells of each cluster together. Returns how many they are. */
static int choose_interferers(const Ue *ue, Path paths[], int count)
{
    const Network *network = ue->node.network;
    const CellCluster *cluster = ue->serving->cluster;
    int chosen = 0, placed = 0;
    while (chosen < MIN(count, network->max_interferers) && paths[chosen].gain > 0)
        chosen++;
    for (int i = 0; cluster->aperture.points > 1 && i < count; i++)
        if (network_enb(network, paths[i].transmitter)->cluster == cluster) {
            chosen += i >= chosen;
            move_path(paths, i, placed++);
        }
    while (placed < chosen) {
        cluster = network_enb(network, paths[placed++].transmitter)->cluster;
        for (int i = placed; cluster->aperture.points > 1 && i < chosen; i++)
            if (network_enb(network, paths[i].transmitter)->cluster == cluster)
                move_path(paths, i, placed++);
    }
    return chosen;
}

void downlink_update(Ue *ue, Path paths[])
{
    const Network *network = ue->node.network;
    int cells = network_count(network, NODE_ENB);
    paths[0].gain = network->link_gain > 0 ? network->link_gain : paths[0].gain;
    ue->flows[DOWNLINK]->user.outlook.cancels = ue->receiver.cancels;
    Scene old = ue->scene, *scene = &ue->scene;
    int own = ue->serving->node.id - 1, others = cells - 1;
    *scene = (Scene){ue->node.antennas, ue->receiver, ue_moment(ue), paths[own], .full_load = 1};
    scene->serving.fading = fading_from(own, ue, &old);
    paths[own] = paths[others];
    qsort(paths, others, sizeof *paths, strongest_first);
    for (int i = 0; i < others; i++)
        scene->full_load += paths[i].gain;
    scene->interferer_count = choose_interferers(ue, paths, others);
    scene->interferers = g_memdup2(paths, scene->interferer_count * sizeof *paths);
    for (int i = 0; i < scene->interferer_count; i++)
        scene->interferers[i].fading = fading_from(paths[i].transmitter, ue, &old);
    scene->white_gains = g_new0(float, cells);
    for (int i = scene->interferer_count; i < others; i++)
        scene->white_gains[paths[i].transmitter] = (float)(paths[i].gain / scene->full_load);
    clear_scene(&old);
}

void downlink_release(Ue *ue)
{
    clear_scene(&ue->scene);
}

void downlink_schedule(Network *network, int64_t subframe)
{
    for (guint i = 0; i < network->clusters->len; i++) {
        CellCluster *cluster = network->clusters->pdata[i];
        if (network_set_of(network, subframe) == PROTECTED)
            roster_turn(&cluster->roster, TRUE);
        roster_schedule(&cluster->roster);
        emission_clear(cluster->now);
        for (int grant = 0; grant < cluster->roster.grant_count; grant++)
            emission_add(cluster->now, &cluster->roster.grants[grant].transmission);
    }
}

static void count_prbs(const Network *network, const Ether *ether)
{
    const Grid *grid = &network_air(network)->grid;
    for (int cell = 0; cell < ether->count; cell++) {
        Enb *enb = network_enb(network, cell);
        if (!enb->on)
            continue;
        enb->loads[DOWNLINK].available_prbs += grid->prbs;
        enb->loads[DOWNLINK].used_prbs += emission_used_prbs(ether->emissions[cell], enb->point, grid);
    }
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

/* A UE is told the power that its data will have, from each cell of its cluster, and reports for that. */
static void report_at_zone_power(Flow *flow, int set, const Ether *ether)
{
    Scene *scene = &flow->ue->scene;
    int points = flow->user.zone.zoning ? flow->user.aperture.points : 0;
    double gains[MAX_POINTS];
    for (int i = 0; i < points; i++) {
        Path *path = i == 0 ? &scene->serving : &scene->interferers[i - 1];
        gains[i] = path->gain;
        path->gain *= from_db(flow->user.zone.reported_db);
    }
    flow_report(flow, set, scene, ether);
    for (int i = 0; i < points; i++)
        (i == 0 ? &scene->serving : &scene->interferers[i - 1])->gain = gains[i];
}

/* Each step of the way from a UE to its feedback is fetched some UEs before the next. */
static void prefetch_reporters(const GPtrArray *present, guint i)
{
    Ue *const *ues = (Ue *const *)present->pdata;
    if (i + 6 >= present->len)
        return;
    prefetch_span(&ues[i + 6]->serving, &ues[i + 6]->voice);
    __builtin_prefetch(&ues[i + 6]->wavelengths);
    const Flow *flow = ues[i + 4]->flows[DOWNLINK];
    prefetch_span(flow, &flow->user.harq);
    prefetch_span(&flow->user.feedback, flow + 1);
    __builtin_prefetch(ues[i + 2]->flows[DOWNLINK]->user.feedback);
    __builtin_prefetch(ues[i + 1]->scene.interferers);
}

static void prefetch_receivers(const Roster *roster, int cells)
{
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++) {
        const Scene *scene = &roster_flow(roster, grant)->ue->scene;
        prefetch_span(scene->interferers, scene->interferers + scene->interferer_count);
        prefetch_span(scene->white_gains, scene->white_gains + cells);
        prefetch_span(grant->process->blocks, grant->process->blocks + 1);
    }
}

static void report(const Network *network, int set, int64_t subframe)
{
    Ether on_average = airwaves_ether(&network->on_average[set], subframe);
    Time now = events_now(network->events);
    for (guint i = 0; i < network->present->len; i++) {
        Ue *ue = network->present->pdata[i];
        prefetch_reporters(network->present, i);
        if (!ue->serving || !flow_reports(ue->flows[DOWNLINK], set, now))
            continue;
        ue->scene.moment = ue_moment(ue);
        report_at_zone_power(ue->flows[DOWNLINK], set, &on_average);
    }
}

void downlink_receive(Network *network, int64_t subframe)
{
    Ether now = airwaves_ether(&network->now, subframe);
    int set = network_set_of(network, subframe);
    for (guint i = 0; i < network->clusters->len; i++) {
        CellCluster *cluster = network->clusters->pdata[i];
        Roster *roster = &cluster->roster;
        prefetch_receivers(roster, now.count);
        for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++) {
            Flow *flow = roster_flow(roster, grant);
            flow->ue->scene.moment = ue_moment(flow->ue);
            flow_receive(flow, &flow->ue->scene, &now, grant);
        }
        if (set == PROTECTED)
            roster_turn(roster, FALSE);
        follow(network, cluster, set);
    }
    report(network, ORDINARY, subframe);
    if (network->protected_subframes > 0)
        report(network, PROTECTED, subframe);
    if (results_measuring(network))
        count_prbs(network, &now);
}
