#include "net/links.h"

#include <stdlib.h>
#include <string.h>

#include "core/units.h"
#include "net/caveats.h"
#include "net/config.h"
#include "net/coupling.h"

/* `paths` gets a gain for each cell. */
static Budget survey(Ue *ue, Path paths[])
{
    Network *network = ue->node.network;
    Budget budget = {ue->chosen ? ue->chosen : ue->serving, NAN, NAN};
    guint cells = network->nodes[NODE_ENB]->len, strongest = 0;
    if (cells == 0)
        return budget;
    coupling_update(ue);
    for (guint i = 0; i < cells; i++) {
        const Enb *enb = network_enb(network, i);
        paths[i] =
            (Path){NULL, from_db(enb->power_dbm - coupling_loss_db(enb, ue) - ue->noise_dbm), .transmitter = (int)i};
        strongest = paths[i].gain > paths[strongest].gain ? i : strongest;
    }
    budget.serving = budget.serving ? budget.serving : network_enb(network, strongest);
    guint own = budget.serving->node.id - 1;
    double rest = 1;
    for (guint i = 0; i < cells; i++)
        rest += i == own ? 0 : paths[i].gain;
    budget.coupling_loss_db = coupling_loss_db(budget.serving, ue);
    budget.geometry_db = budget.serving->power_dbm - budget.coupling_loss_db - ue->noise_dbm - to_db(rest);
    return budget;
}

Budget links_budget(Ue *ue)
{
    g_autofree Path *paths = g_new(Path, ue->node.network->nodes[NODE_ENB]->len + 1);
    return survey(ue, paths);
}

static LinkKind *kind_of(const Enb *enb, const Ue *ue)
{
    return &ue->node.network->link_kinds[enb->node.antennas][ue->node.antennas];
}

static gboolean make_codebook(const Enb *enb, const Ue *ue, GError **error)
{
    LinkKind *kind = kind_of(enb, ue);
    if (kind->codebook)
        return TRUE;
    g_autoptr(Params) params = params_copy(ue->node.params);
    g_autoptr(Value) antennas = value_number(enb->node.antennas);
    params_set(params, "enb.antennas", antennas, NULL, NULL);
    kind->codebook =
        config_codebook_on(params, &ue->node.network->mac->config, enb->node.antennas, ue->node.antennas, error);
    if (!kind->codebook) {
        g_prefix_error(error, "cell %d cannot serve UE %d: ", enb->node.id, ue->node.id);
        return FALSE;
    }
    kind->usages = g_new0(Usage, kind->codebook->total);
    return TRUE;
}

static void leave_cell(Ue *ue)
{
    if (ue->serving) {
        g_ptr_array_remove(ue->serving->cluster->ues, ue);
        g_ptr_array_remove(ue->serving->cluster->users, &ue->user);
        ue->serving->ues--;
    }
}

static gboolean join_cell(Ue *ue, Enb *enb, GError **error)
{
    if (!make_codebook(enb, ue, error))
        return FALSE;
    leave_cell(ue);
    ue->serving = enb;
    g_ptr_array_add(enb->cluster->ues, ue);
    g_ptr_array_add(enb->cluster->users, &ue->user);
    enb->ues++;
    user_connect(&ue->user, ue->node.network->mac, kind_of(enb, ue)->codebook, enb->cluster->aperture, enb->point);
    return TRUE;
}

/* A link's fading depends only on its two ends, so one that is not in the old scene can be made anew. */
static Fading *fading_from(int transmitter, Ue *ue, Scene *old)
{
    const Enb *enb = network_enb(ue->node.network, transmitter);
    for (int i = -1; coupling_keeps_fading(enb, ue) && i < old->interferer_count; i++) {
        Path *path = i < 0 ? &old->serving : &old->interferers[i];
        if (path->fading && path->transmitter == transmitter)
            return g_steal_pointer(&path->fading);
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
    int chosen = MIN(count, network->max_interferers), placed = 0;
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

static void build_scene(Ue *ue, Path paths[], int cells)
{
    Scene old = ue->scene, *scene = &ue->scene;
    int own = ue->serving->node.id - 1, others = cells - 1;
    *scene =
        (Scene){ue->node.antennas, ue->receiver, {old.moment.wavelengths, ue->doppler_hz}, paths[own], .full_load = 1};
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

void links_release(Ue *ue)
{
    user_disconnect(&ue->user);
    clear_scene(&ue->scene);
    coupling_release(ue);
}

static void take_off_air(Ue *ue)
{
    leave_cell(ue);
    links_release(ue);
    g_ptr_array_remove(ue->node.network->present, ue);
    Queue *queue = &ue->user.queue;
    queue->dropped_bits += queue->waiting_bits;
    queue->waiting_bits = 0;
}

static gboolean update_ue(Ue *ue, Path paths[], GError **error)
{
    Network *network = ue->node.network;
    if (!ue->node.on_air)
        g_ptr_array_add(network->present, ue);
    ue->node.on_air = TRUE;
    Budget budget = survey(ue, paths);
    ue->coupling_loss_db = budget.coupling_loss_db;
    ue->geometry_db = budget.geometry_db;
    if (!budget.serving)
        return TRUE;
    if (budget.serving != ue->serving && !join_cell(ue, budget.serving, error))
        return FALSE;
    if (network->link_gain > 0)
        paths[0].gain = network->link_gain;
    build_scene(ue, paths, (int)network->nodes[NODE_ENB]->len);
    ue->user.outlook.cancels = ue->receiver.cancels;
    ue->user.outlook.doppler_hz = network->fading.profile->steady == STEADY_ONLY ? 0 : ue->doppler_hz;
    return TRUE;
}

gboolean links_update(Network *network, GError **error)
{
    if (!network->enbs_changed && network->changed->len == 0)
        return TRUE;
    guint cells = network->nodes[NODE_ENB]->len;
    if (!clusters_form(network, error))
        return FALSE;
    for (guint i = 0; network->enbs_changed && i < network->present->len; i++)
        if (!((Ue *)network->present->pdata[i])->outdated)
            g_ptr_array_add(network->changed, network->present->pdata[i]);
    network->enbs_changed = FALSE;

    g_autoptr(GPtrArray) changed = network->changed;
    network->changed = g_ptr_array_new();
    g_autofree Path *paths = g_new(Path, cells + 1);
    for (guint i = 0; i < changed->len; i++) {
        Ue *ue = changed->pdata[i];
        ue->outdated = FALSE;
        if (node_removed(&ue->node))
            take_off_air(ue);
        else if (!update_ue(ue, paths, error))
            return FALSE;
    }
    /* Last, since a script that hears a warning may change the nodes again. */
    for (guint i = 0; i < changed->len; i++) {
        const Ue *ue = changed->pdata[i];
        if (ue->scene.serving.fading && !ue->outdated && !network->enbs_changed)
            caveats_of_ue(ue, coupling_span(ue->serving, ue));
    }
    return TRUE;
}
