#include "net/links.h"

#include "core/units.h"
#include "net/caveats.h"
#include "net/coupling.h"
#include "net/downlink.h"
#include "net/uplink.h"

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

static gboolean join_cell(Ue *ue, Enb *enb, GError **error)
{
    if ((ue->flows[DOWNLINK] && !downlink_join(ue, enb, error)) ||
        (ue->flows[UPLINK] && !uplink_join(ue, enb, error))) {
        g_prefix_error(error, "cell %d cannot serve UE %d: ", enb->node.id, ue->node.id);
        return FALSE;
    }
    if (ue->serving)
        ue->serving->ues--;
    ue->serving = enb;
    enb->ues++;
    return TRUE;
}

void links_release(Ue *ue)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            flow_leave(ue->flows[way]);
    downlink_release(ue);
    uplink_release(ue);
    coupling_release(ue);
}

static void take_off_air(Ue *ue)
{
    if (ue->serving)
        ue->serving->ues--;
    links_release(ue);
    g_ptr_array_remove(ue->node.network->present, ue);
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way]) {
            Queue *queue = &ue->flows[way]->user.queue;
            queue->dropped_bits += queue->waiting_bits;
            queue->waiting_bits = 0;
        }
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
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            ue->flows[way]->user.outlook.doppler_hz =
                network->fading.profile->steady == STEADY_ONLY ? 0 : ue->doppler_hz;
    if (ue->flows[UPLINK])
        uplink_update(ue);
    if (ue->flows[DOWNLINK])
        downlink_update(ue, paths);
    return TRUE;
}

static gboolean update_cells(Network *network, GError **error)
{
    if ((network->sides[DOWNLINK] && !clusters_form(network, error)) ||
        (network->uplink && !uplink_update_cells(network->uplink, error)))
        return FALSE;
    for (guint i = 0; i < network->nodes[NODE_ENB]->len; i++)
        network_enb(network, i)->node.on_air = TRUE;
    for (guint i = 0; i < network->present->len; i++)
        if (!((Ue *)network->present->pdata[i])->outdated)
            g_ptr_array_add(network->changed, network->present->pdata[i]);
    network->enbs_changed = FALSE;
    return TRUE;
}

gboolean links_update(Network *network, GError **error)
{
    if (network->enbs_changed && !update_cells(network, error))
        return FALSE;
    if (network->changed->len == 0)
        return TRUE;
    g_autoptr(GPtrArray) changed = network->changed;
    network->changed = g_ptr_array_new();
    g_autofree Path *paths = g_new(Path, network->nodes[NODE_ENB]->len + 1);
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
        if (ue->serving && !node_removed(&ue->node) && !ue->outdated && !network->enbs_changed)
            caveats_of_ue(ue, coupling_span(ue->serving, ue));
    }
    return TRUE;
}
