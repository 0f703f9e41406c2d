/* Adding, reading and changing eNBs and UEs. */
#include "net/nodes.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/units.h"
#include "core/words.h"
#include "net/coupling.h"
#include "net/deployment.h"
#include "net/handover.h"
#include "net/links.h"
#include "net/settings.h"

static double noise_dbm(const Network *network, double figure_db, int prbs)
{
    return THERMAL_NOISE_DBM_HZ + figure_db +
           to_db(prbs * PRB_SUBCARRIERS * network_air(network)->grid.subcarrier_mhz * 1e6);
}

double ue_noise_dbm(const Network *network, const Params *params)
{
    return noise_dbm(network, params_number(params, "ue.noise_figure_db"), grid_bands(&network_air(network)->grid));
}

static int carrier_of(const Enb *enb)
{
    GHashTable *carriers = enb->node.network->carriers;
    g_autoptr(Value) label = params_get(enb->node.params, "enb.carrier");
    g_autofree char *name = g_strdup_printf("%.9g %s", enb->path_loss.frequency_ghz, label ? label->text : "");
    int next = (int)g_hash_table_size(carriers), *number = g_hash_table_lookup(carriers, name);
    if (!number)
        g_hash_table_insert(carriers, g_steal_pointer(&name), number = g_memdup2(&next, sizeof next));
    return *number;
}

static void read_band_plans(Enb *enb)
{
    const Params *params = enb->node.params;
    int group = params_is_set(params, "enb.reuse_group") ? params_int(params, "enb.reuse_group") - 1
                                                         : deployment_reuse_group(enb);
    enb->edge_db = params_number(params, "enb.edge_db");
    enb->blank_subframes = params_int(params, "enb.blank_subframes");
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (enb->node.network->sides[way])
            enb->plans[way] = band_plan(params, &enb->node.network->sides[way]->mac->config.air, group);
}

static void read_enb(Enb *enb)
{
    Node *node = &enb->node;
    const Params *params = node->params;
    enb->azimuth_deg = params_number(params, "enb.azimuth_deg");
    enb->power_dbm = params_number(params, "enb.power_dbm");
    enb->prb_noise_dbm = noise_dbm(node->network, params_number(params, "enb.noise_figure_db"), 1);
    enb->site = propagation_site(node->network->propagation, node->place);
    enb->on = params_int(params, "enb.on");
    enb->bias_db = params_number(params, "enb.bias_db");
    enb->carrier = carrier_of(enb);
    read_band_plans(enb);
    node->network->enbs_changed = TRUE;
}

void ue_outdate(Ue *ue)
{
    if (!ue->outdated)
        g_ptr_array_add(ue->node.network->changed, ue);
    ue->outdated = TRUE;
}

static void read_ue(Ue *ue)
{
    Node *node = &ue->node;
    const Params *params = node->params;
    ue->receiver = receiver_at(params_choice(params, "ue.receiver"));
    ue->speed_kmh = params_number(params, "ue.speed_kmh");
    ue_set_doppler(ue, params_number(params, "channel.doppler_hz"));
    ue->noise_dbm = ue_noise_dbm(node->network, params);
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            traffic_read(ue->flows[way]);
    mobility_read(ue);
    handover_read(ue);
    ue_outdate(ue);
}

static void read_node(Node *node)
{
    coupling_read_node(node);
    if (node->kind == NODE_ENB)
        read_enb((Enb *)node);
    else
        read_ue((Ue *)node);
}

static Node *new_enb(Node node)
{
    Enb *enb = g_new(Enb, 1);
    *enb = (Enb){.node = node};
    return &enb->node;
}

static Node *new_ue(Node node)
{
    Ue *ue = g_new(Ue, 1);
    *ue = (Ue){.node = node, .coupling_loss_db = NAN, .geometry_db = NAN};
    return &ue->node;
}

void ue_open_flows(Ue *ue)
{
    Side *const *sides = ue->node.network->sides;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (sides[way] && !ue->flows[way]) {
            ue->flows[way] = g_memdup2(&(Flow){ue, sides[way], .user.id = ue->node.id}, sizeof(Flow));
            traffic_read(ue->flows[way]);
        }
}

Node *network_add(Network *network, NodeKind kind, const Setting settings[], int count, GError **error)
{
    if (!deployment_check_size(network_count(network, NODE_ENB) + (kind == NODE_ENB), network->ues + (kind == NODE_UE),
                               error))
        return NULL;
    Node draft = {.network = network, .kind = kind, .params = network->params};
    draft.params = settings_apply(&draft, settings, count, error);
    if (!draft.params)
        return NULL;
    draft.id = network_count(network, kind) + 1;
    Node *node = kind == NODE_ENB ? new_enb(draft) : new_ue(draft);
    g_ptr_array_add(network->nodes[kind], node);
    network->last_ue += kind == NODE_UE;
    network->ues += kind == NODE_UE;
    read_node(node);
    return node;
}

void node_free(Node *node)
{
    if (node->kind == NODE_UE) {
        links_release((Ue *)node);
        for (Way way = DOWNLINK; way < WAYS; way++) {
            Flow *flow = ((Ue *)node)->flows[way];
            g_clear_pointer(&flow, flow_free);
        }
    }
    params_free(node->params);
    g_free(node);
}

int network_count(const Network *network, NodeKind kind)
{
    return kind == NODE_UE ? network->last_ue : (int)network->nodes[kind]->len;
}

const GPtrArray *network_nodes(const Network *network, NodeKind kind)
{
    return network->nodes[kind];
}

static int by_id(const void *id, const void *node)
{
    return *(const int *)id - (*(Node *const *)node)->id;
}

static Node **find_node(const GPtrArray *nodes, int id)
{
    return nodes->len > 0 ? bsearch(&id, nodes->pdata, nodes->len, sizeof(Node *), by_id) : NULL;
}

void network_forget(Ue *ue)
{
    GPtrArray *ues = ue->node.network->nodes[NODE_UE];
    g_ptr_array_remove_index(ues, (guint)(find_node(ues, ue->node.id) - (Node **)ues->pdata));
}

Node *network_node(const Network *network, NodeKind kind, int id)
{
    g_assert(id >= 1 && id <= network_count(network, kind));
    Node **found = find_node(network->nodes[kind], id);
    network->ghost->id = id;
    return found ? *found : network->ghost;
}

int node_id(const Node *node)
{
    return node->id;
}

gboolean node_removed(const Node *node)
{
    return !node->params;
}

static gboolean check_present(const Node *node, GError **error)
{
    return !node_removed(node) || refuse(error, "UE %d has been removed", node->id);
}

gboolean node_set(Node *node, const Setting settings[], int count, GError **error)
{
    if (node->kind == NODE_UE && !node_removed(node))
        mobility_note_place((Ue *)node);
    g_autoptr(Params) params = check_present(node, error) ? settings_apply(node, settings, count, error) : NULL;
    if (!params || !check_present(node, error))
        return FALSE;
    params_free(node->params);
    node->params = g_steal_pointer(&params);
    read_node(node);
    return TRUE;
}

static Value *budget_fact(Ue *ue, int fact)
{
    Budget budget = links_budget(ue);
    if (!budget.serving)
        return NULL;
    double numbers[] = {budget.serving->node.id, budget.coupling_loss_db, budget.geometry_db};
    return fact < (int)G_N_ELEMENTS(numbers) ? value_number(numbers[fact]) : value_boolean(budget.at_edge);
}

Value *node_get(Node *node, const char *key, GError **error)
{
    if (!check_present(node, error))
        return NULL;
    if (node->kind == NODE_ENB && g_str_equal(key, "site"))
        return value_number(((Enb *)node)->site + 1);
    if (node->kind == NODE_UE && g_str_equal(key, "queued_bits")) {
        const Flow *flow = ((Ue *)node)->flows[network_first_side(node->network)->way];
        return value_number(flow ? (double)flow->user.queue.waiting_bits : 0);
    }
    if (node->kind == NODE_UE && coupling_is_fact(key))
        return coupling_fact((Ue *)node, key);
    int fact = node->kind == NODE_UE ? words_index("cell coupling_loss_db geometry_db at_edge", key) : -1;
    if (fact >= 0)
        return budget_fact((Ue *)node, fact);
    const ParamSpec *spec = settings_find(node->params, node->kind, key, error);
    fact = spec ? words_index("ue.x_m ue.y_m ue.speed_kmh", spec->key) : -1;
    if (fact >= 0) {
        Point place = mobility_position((Ue *)node);
        return value_number((double[]){place.x_m, place.y_m, mobility_speed_kmh((Ue *)node)}[fact]);
    }
    return spec ? params_get(node->params, spec->key) : NULL;
}

gboolean node_send(Node *ue, int64_t bytes, const char *direction, GError **error)
{
    int way = direction ? words_index(DIRECTION_NAMES, direction) : (int)network_first_side(ue->network)->way;
    if (!check_present(ue, error))
        return FALSE;
    ue_open_flows((Ue *)ue);
    if (way < 0 || way == WAYS || !((Ue *)ue)->flows[way])
        return refuse(error,
                      "cannot send in the direction \"%s\": it must be downlink or uplink, and one that is simulated",
                      direction);
    Flow *flow = ((Ue *)ue)->flows[way];
    if (flow->user.queue.full)
        return refuse(error, "UE %d has a full buffer, which is never short of data; give it traffic = \"none\"",
                      ue->id);
    return traffic_offer(flow, bytes, events_now(ue->network->events), FALSE) ||
           refuse(error, "cannot send %" G_GINT64_FORMAT " bytes: a UE takes from 0 to 2^57 in all", bytes);
}

gboolean node_attach(Node *ue, Node *enb, GError **error)
{
    if (!check_present(ue, error))
        return FALSE;
    if (!((Enb *)enb)->on)
        return refuse(error, "UE %d cannot attach to cell %d, which is off", ue->id, enb->id);
    ((Ue *)ue)->move = (Move){(Enb *)enb, CAUSE_SCRIPT, 0};
    ue_outdate((Ue *)ue);
    return TRUE;
}

gboolean node_remove(Node *ue, GError **error)
{
    if (!check_present(ue, error))
        return FALSE;
    ue_open_flows((Ue *)ue);
    mobility_follow((Ue *)ue, 0);
    ((Ue *)ue)->course.kind = MOBILITY_FIXED;
    ((Ue *)ue)->left = events_now(ue->network->events);
    ue->network->ues--;
    g_clear_pointer(&ue->params, params_free);
    ue_outdate((Ue *)ue);
    return TRUE;
}
