#include "net/downlink.h"

#include <stdlib.h>
#include <string.h>

#include "net/coupling.h"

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
    free(scene->white_gains);
    *scene = (Scene){0};
}

static gboolean is_stronger(const Path *first, const Path *second)
{
    return first->gain != second->gain ? first->gain > second->gain : first->transmitter < second->transmitter;
}

/* The rest follow in any order. */
static void put_strongest_first(Path paths[], int count, int wanted)
{
    for (int i = 1; wanted > 0 && i < count; i++) {
        int at = MIN(i, wanted - 1);
        Path path = paths[i];
        if (at < i && !is_stronger(&path, &paths[at]))
            continue;
        paths[i] = paths[at];
        for (; at > 0 && is_stronger(&path, &paths[at - 1]); at--)
            paths[at] = paths[at - 1];
        paths[at] = path;
    }
}

static void move_path(Path paths[], int from, int to)
{
    Path moved = paths[from];
    memmove(paths + to + 1, paths + to, (from - to) * sizeof *paths);
    paths[to] = moved;
}

/* Of the other cells, whose strongest come first: brings forward those that keep their matrices, which are the UE's own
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
    *scene = (Scene){ue->node.antennas, ue->receiver, ue_moment(ue, network), paths[own], .full_load = 1};
    scene->serving.fading = fading_from(own, ue, &old);
    paths[own] = paths[others];
    for (int i = 0; i < others; i++)
        scene->full_load += paths[i].gain;
    put_strongest_first(paths, others, network->max_interferers);
    scene->interferer_count = choose_interferers(ue, paths, others);
    scene->interferers = g_memdup2(paths, scene->interferer_count * sizeof *paths);
    for (int i = 0; i < scene->interferer_count; i++)
        scene->interferers[i].fading = fading_from(paths[i].transmitter, ue, &old);
    scene->fading_bytes = fading_busy_bytes(scene->serving.fading);
    scene->white_gains = planes_allocate(loads_stride(cells) * sizeof(float));
    for (int i = scene->interferer_count; i < others; i++)
        scene->white_gains[paths[i].transmitter] = (float)(paths[i].gain / scene->full_load);
    clear_scene(&old);
}

void downlink_release(Ue *ue)
{
    clear_scene(&ue->scene);
}
