#include "net/links.h"

#include "core/units.h"
#include "net/caveats.h"
#include "net/coupling.h"
#include "net/downlink.h"
#include "net/handover.h"
#include "net/results.h"
#include "net/settings.h"
#include "net/traces.h"
#include "net/uplink.h"

#define EDGE_HYSTERESIS_DB 0.5

/* `paths` gets the gain of each cell's pilots, which no mask changes. */
static void hear(Ue *ue, Path paths[])
{
    const Network *network = ue->node.network;
    if (network_count(network, NODE_ENB) > 0)
        coupling_update(ue);
    for (int i = 0; i < network_count(network, NODE_ENB); i++) {
        const Enb *enb = network_enb(network, i);
        paths[i] = (Path){NULL, enb->on ? from_db(enb->power_dbm - coupling_loss_db(enb, ue) - ue->noise_dbm) : 0,
                          .transmitter = i};
    }
}

/* Where one antenna has several carriers, UEs take them in turn. */
static Enb *best_cell(const Ue *ue, const Path paths[])
{
    const Network *network = ue->node.network;
    Enb *best = NULL;
    double highest = 0;
    guint equals = 0;
    for (int i = 0; i < network_count(network, NODE_ENB); i++) {
        Enb *enb = network_enb(network, i);
        double gain = paths[i].gain * (enb->bias_db == 0 ? 1 : from_db(enb->bias_db));
        if (enb->on && (!best || gain > highest)) {
            best = enb;
            highest = gain;
            equals = 1;
        } else if (enb->on && gain == highest && enb->carrier != best->carrier) {
            Random random = random_stream(network->key, RANDOM_MEASUREMENT, random_pair(enb->node.id, ue->node.id));
            best = random_uniform(&random) * ++equals < 1 ? enb : best;
        }
    }
    return best;
}

static const BandPlan *plan_of(const Enb *enb)
{
    return &enb->plans[network_first_side(enb->node.network)->way];
}

/* In ordinary subframes, or in those that the cells which blank leave empty. */
static double masked_geometry_db(const Budget *budget, const Path paths[], gboolean is_protected)
{
    const Network *network = budget->serving->node.network;
    const BandPlan *own = plan_of(budget->serving);
    Mask groups = budget->at_edge ? own->edge : own->centre;
    double rests[MAX_GROUPS] = {0}, sum_db = 0;
    for (int i = 0; i < network_count(network, NODE_ENB); i++) {
        const Enb *enb = network_enb(network, i);
        FOR_EACH_BIT (group, enb == budget->serving || (is_protected && enb->blank_subframes > 0) ? 0 : groups)
            rests[group] += paths[i].gain * plan_of(enb)->levels[group];
    }
    FOR_EACH_BIT (group, groups)
        sum_db += to_db(paths[budget->serving->node.id - 1].gain * own->levels[group] / (1 + rests[group])) *
                  air_group_prbs(network_air(network), group);
    return sum_db / air_prbs_of(network_air(network), groups);
}

/* It leaves no gain to the cells of other carriers. */
static Budget judge(const Ue *ue, Path paths[])
{
    const Network *network = ue->node.network;
    Enb *kept = ue->move.to && ue->move.to->on ? ue->move.to : ue->serving;
    Enb *serving = kept && kept->on ? kept : best_cell(ue, paths);
    Budget budget = {serving, NAN, NAN, NAN, FALSE};
    if (!serving)
        return budget;
    double rest = 1;
    gboolean shaped = FALSE, blanked = FALSE;
    for (int i = 0; i < network_count(network, NODE_ENB); i++) {
        const Enb *enb = network_enb(network, i);
        paths[i].gain = enb->carrier == serving->carrier ? paths[i].gain : 0;
        rest += enb == serving ? 0 : paths[i].gain;
        shaped |= plan_of(enb)->shaped;
        blanked |= enb->blank_subframes > 0;
    }
    budget.coupling_loss_db = coupling_loss_db(serving, ue);
    budget.geometry_db = serving->power_dbm - budget.coupling_loss_db - ue->noise_dbm - to_db(rest);
    double margin_db = serving != ue->serving ? 0 : ue->at_edge ? EDGE_HYSTERESIS_DB : -EDGE_HYSTERESIS_DB;
    budget.at_edge =
        plan_of(serving)->edge != plan_of(serving)->centre && budget.geometry_db < serving->edge_db + margin_db;
    budget.geometry_db = shaped ? masked_geometry_db(&budget, paths, FALSE) : budget.geometry_db;
    budget.quality_db =
        blanked && serving->blank_subframes == 0 ? masked_geometry_db(&budget, paths, TRUE) : budget.geometry_db;
    return budget;
}

Budget links_budget(Ue *ue)
{
    g_autofree Path *paths = g_new0(Path, ue->node.network->nodes[NODE_ENB]->len + 1);
    hear(ue, paths);
    return judge(ue, paths);
}

static gboolean join_cell(Ue *ue, Enb *enb, Time interruption, GError **error)
{
    if ((ue->flows[DOWNLINK] && !downlink_join(ue, enb, error)) ||
        (ue->flows[UPLINK] && !uplink_join(ue, enb, error))) {
        g_prefix_error(error, "cell %d cannot serve UE %d: ", enb->node.id, ue->node.id);
        return FALSE;
    }
    if (ue->serving)
        ue->serving->ues--;
    ue->serving = enb;
    ue->joined = events_now(ue->node.network->events);
    enb->ues++;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way]) {
            ue->flows[way]->user.cell = enb->node.id - 1;
            ue->flows[way]->user.held_until = ue->joined + interruption;
        }
    return TRUE;
}

static void leave_cell(Ue *ue)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            flow_leave(ue->flows[way]);
    downlink_release(ue);
    uplink_release(ue);
}

void links_release(Ue *ue)
{
    leave_cell(ue);
    coupling_release(ue);
    g_clear_pointer(&ue->scout, scout_free);
}

static void on_gone(void *ue, int64_t argument G_GNUC_UNUSED)
{
    results_emit_ue(ue);
    network_forget(ue);
}

static void put_on_air(Ue *ue)
{
    Network *network = ue->node.network;
    g_ptr_array_add(network->present, ue);
    ue->node.on_air = TRUE;
    ue->since_s = network->passed_s;
    ue->stay.first = network->subframes;
    ue->stay.end = INT64_MAX;
}

static void take_off_air(Ue *ue)
{
    Network *network = ue->node.network;
    ue->stay.end = ue->node.on_air ? network->subframes : 0;
    if (ue->serving)
        ue->serving->ues--;
    links_release(ue);
    g_ptr_array_remove(network->present, ue);
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way]) {
            Queue *queue = &ue->flows[way]->user.queue;
            queue_discard(queue, INT64_MAX);
            queue->dropped_bits += queue->waiting_bits;
            queue->waiting_bits = 0;
        }
    events_at(network->events, events_now(network->events), PHASE_RECEIVE, on_gone, ue, 0);
}

static void update_flow(Flow *flow)
{
    const Ue *ue = flow->ue;
    const Side *side = flow->side;
    const BandPlan *plan = &ue->serving->plans[side->way];
    User *user = &flow->user;
    user->outlook.doppler_hz = side->network->fading.profile->steady == STEADY_ONLY ? 0 : ue->doppler_hz;
    user->zone = zone_make(side->zoning, ue->at_edge ? plan->edge : plan->centre,
                           side->way == DOWNLINK ? plan->levels : NULL, side->mac->band_groups);
    user->zone.blank_subframes = ue->serving->blank_subframes;
    user_protect(user, side->network->protected_subframes > 0 && ue->serving->blank_subframes == 0);
}

static void update_radio(Ue *ue, Path paths[])
{
    if (!params_is_set(ue->node.params, "channel.doppler_hz"))
        ue_set_doppler(ue, ue->speed_kmh / 3.6 / (LIGHT_SPEED_M_S / (ue->serving->path_loss.frequency_ghz * 1e9)));
    if (ue->flows[UPLINK])
        uplink_update(ue);
    if (ue->flows[DOWNLINK])
        downlink_update(ue, paths);
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            update_flow(ue->flows[way]);
}

/* `handovers` gets the change of cell, if there is one. */
static gboolean update_ue(Ue *ue, Path paths[], GArray *handovers, GError **error)
{
    Network *network = ue->node.network;
    if (!ue->node.on_air)
        put_on_air(ue);
    ue_open_flows(ue);
    hear(ue, paths);
    handover_hear(ue, paths);
    Budget budget = judge(ue, paths);
    Move move = ue->move.to && ue->move.to == budget.serving ? ue->move : (Move){budget.serving, CAUSE_CELL_OFF, 0};
    gboolean moves = move.to != ue->serving || move.cause == CAUSE_FAILURE;
    if (moves && ue->serving)
        g_array_append_val(
            handovers, ((Handover){ue, ue->serving, move, events_now(network->events) - ue->joined, ue->geometry_db}));
    ue->move.to = NULL;
    ue->coupling_loss_db = budget.coupling_loss_db;
    ue->geometry_db = budget.geometry_db;
    ue->quality_db = budget.quality_db;
    ue->at_edge = budget.at_edge;
    if (moves && !move.to) {
        leave_cell(ue);
        ue->serving->ues--;
        ue->serving = NULL;
    }
    if (moves && move.to && !join_cell(ue, move.to, move.interruption, error))
        return FALSE;
    if (ue->serving)
        update_radio(ue, paths);
    return !ue->serving || settings_check_receivers(ue, error);
}

static gboolean update_cells(Network *network, GError **error)
{
    if ((network->sides[DOWNLINK] && !clusters_form(network, error)) ||
        (network->uplink && !uplink_update_cells(network->uplink, error)))
        return FALSE;
    int fewest = BLANKING_PERIOD;
    for (guint i = 0; i < network->nodes[NODE_ENB]->len; i++) {
        Enb *enb = network_enb(network, i);
        enb->node.on_air = TRUE;
        fewest = enb->on && enb->blank_subframes > 0 ? MIN(fewest, enb->blank_subframes) : fewest;
    }
    network->protected_subframes = fewest % BLANKING_PERIOD;
    for (guint i = 0; i < network->present->len; i++)
        ue_outdate(network->present->pdata[i]);
    network->enbs_changed = FALSE;
    return TRUE;
}

/* Last, since a script that hears of these may change the nodes again. */
static void tell(Network *network, gboolean of_cells, const GPtrArray *changed, const GArray *handovers)
{
    for (guint i = 0; i < handovers->len; i++)
        results_take_handover(&g_array_index(handovers, Handover, i));
    for (int i = 0; of_cells && i < network_count(network, NODE_ENB); i++)
        caveats_of_cell(network_enb(network, i));
    for (guint i = 0; i < changed->len; i++) {
        const Ue *ue = changed->pdata[i];
        if (ue->serving && !node_removed(&ue->node) && !ue->outdated && !network->enbs_changed)
            caveats_of_ue(ue, coupling_span(ue->serving, ue));
    }
}

static gboolean update(Network *network, GError **error)
{
    gboolean of_cells = network->enbs_changed;
    if (of_cells && !update_cells(network, error))
        return FALSE;
    g_autoptr(GPtrArray) changed = network->changed;
    network->changed = g_ptr_array_new();
    g_autofree Path *paths = g_new0(Path, network->nodes[NODE_ENB]->len + 1);
    g_autoptr(GArray) handovers = g_array_new(FALSE, FALSE, sizeof(Handover));
    for (guint i = 0; i < changed->len; i++) {
        Ue *ue = changed->pdata[i];
        ue->outdated = FALSE;
        if (node_removed(&ue->node))
            take_off_air(ue);
        else if (!update_ue(ue, paths, handovers, error))
            return FALSE;
    }
    tell(network, of_cells, changed, handovers);
    return TRUE;
}

void links_update(Network *network)
{
    GError *error = NULL;
    if (!network->error && (network->enbs_changed || network->changed->len > 0) && !update(network, &error))
        network_fail(network, error);
}
