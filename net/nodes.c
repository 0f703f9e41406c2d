/* Adding, reading and changing eNBs and UEs. */
#include "net/nodes.h"

#include <string.h>

#include "core/error.h"
#include "core/units.h"
#include "core/words.h"
#include "net/coupling.h"
#include "net/links.h"

#define MAX_QUEUE_BITS ((int64_t)1 << 60)

static const char *kind_name(NodeKind kind)
{
    return kind == NODE_ENB ? "an eNB" : "a UE";
}

static const ParamSpec *find_spec(const Params *params, NodeKind kind, const char *key, GError **error)
{
    const char *prefix = kind == NODE_ENB ? "enb." : "ue.";
    g_autofree char *full = strchr(key, '.') ? g_strdup(key) : g_strconcat(prefix, key, NULL);
    const ParamSpec *spec = params_find(params, full, error);
    if (spec && (!(spec->flags & PARAM_NODE) || g_str_has_prefix(spec->key, "enb.") != (kind == NODE_ENB))) {
        refuse(error, "%s cannot have its own %s", kind_name(kind), spec->key);
        return NULL;
    }
    return spec;
}

static gboolean apply_setting(const Node *node, Params *params, const Setting *setting, GError **error)
{
    const ParamSpec *spec = find_spec(params, node->kind, setting->key, error);
    if (!spec)
        return FALSE;
    g_autoptr(Value) old = params_get(params, spec->key);
    if (node->on_air && (spec->flags & PARAM_FIXED) && !(old && g_str_equal(old->text, setting->value->text)))
        return refuse(error, "%s cannot change once the node is on the air", spec->key);
    return params_set(params, spec->key, setting->value, NULL, error);
}

/* Whether what was set has its effect. */
static gboolean check_effect(const Node *node, const Params *params, const Setting *setting, GError **error)
{
    const ParamSpec *spec = find_spec(params, node->kind, setting->key, NULL);
    if (g_str_equal(spec->key, "ue.speed_kmh") && params_is_set(params, "channel.doppler_hz"))
        network_warn(node->network, spec->key, "a UE's speed_kmh has no effect while channel.doppler_hz is set");
    if (params_applies(params, spec))
        return TRUE;
    if (spec->flags & PARAM_INSISTS)
        return refuse(error, "%s has no effect unless %s is %s", spec->key, spec->needs.key, spec->needs.values);
    network_warn(node->network, spec->key, "%s has no effect unless %s is %s", spec->key, spec->needs.key,
                 spec->needs.values);
    return TRUE;
}

static gboolean check_matrix(const Node *node, const Params *params, const Side *side, GError **error)
{
    const Matrix *matrix = side ? side->fading.matrix : NULL;
    if (!matrix)
        return TRUE;
    gboolean enb = node->kind == NODE_ENB, sends = enb == (side->way == DOWNLINK);
    int antennas = params_int(params, enb ? "enb.antennas" : sends ? "ue.tx_antennas" : "ue.antennas");
    return antennas == (sends ? matrix->cols : matrix->rows) ||
           refuse(error, "%s with %d antennas does not fit channel.matrix, which in the %s is %d x %d",
                  kind_name(node->kind), antennas, way_name(side->way), matrix->rows, matrix->cols);
}

/* The node's parameters with the settings over them, as a new set. */
static Params *with_settings(const Node *node, const Setting settings[], int count, GError **error)
{
    g_autoptr(Params) params = params_copy(node->params);
    for (int i = 0; i < count; i++)
        if (!apply_setting(node, params, &settings[i], error))
            return NULL;
    for (int i = 0; i < count; i++)
        if (!check_effect(node, params, &settings[i], error))
            return NULL;
    if (node->network->link_gain == 0 && !params_check_kind(params, error))
        return NULL;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (!check_matrix(node, params, node->network->sides[way], error))
            return NULL;
    return g_steal_pointer(&params);
}

static double noise_dbm(const Network *network, double figure_db, int prbs)
{
    return THERMAL_NOISE_DBM_HZ + figure_db +
           to_db(prbs * PRB_SUBCARRIERS * network_air(network)->grid.subcarrier_mhz * 1e6);
}

static void read_enb(Enb *enb)
{
    Node *node = &enb->node;
    const Params *params = node->params;
    enb->azimuth_deg = params_number(params, "enb.azimuth_deg");
    enb->power_dbm = params_number(params, "enb.power_dbm");
    enb->prb_noise_dbm = noise_dbm(node->network, params_number(params, "enb.noise_figure_db"), 1);
    enb->site = propagation_site(node->network->propagation, node->place);
    node->network->enbs_changed = TRUE;
}

static void outdate(Ue *ue)
{
    if (!ue->outdated)
        g_ptr_array_add(ue->node.network->changed, ue);
    ue->outdated = TRUE;
}

static void read_traffic(Flow *flow, const Params *params)
{
    Way way = flow->side->way;
    flow->traffic = params_choice(params, way_key(params, way, "uplink.traffic.kind"));
    flow->traffic_bps = flow->traffic == TRAFFIC_CBR
                            ? params_number(params, way_key(params, way, "uplink.traffic.rate_mbps")) * 1e6
                            : 0;
    flow->user.queue.full = flow->traffic == TRAFFIC_FULL_BUFFER;
}

static void read_ue(Ue *ue)
{
    Node *node = &ue->node;
    const Params *params = node->params;
    const Grid *grid = &network_air(node->network)->grid;
    ue->receiver = receiver_at(params_choice(params, "ue.receiver"));
    ue->speed_kmh = params_number(params, "ue.speed_kmh");
    ue->doppler_hz = params_number(params, "channel.doppler_hz");
    ue->noise_dbm = noise_dbm(node->network, params_number(params, "ue.noise_figure_db"), grid->prbs);
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            read_traffic(ue->flows[way], params);
    outdate(ue);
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
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (node.network->sides[way])
            ue->flows[way] = g_memdup2(&(Flow){ue, node.network->sides[way], .user.id = node.id}, sizeof(Flow));
    return &ue->node;
}

Node *network_add(Network *network, NodeKind kind, const Setting settings[], int count, GError **error)
{
    Node draft = {.network = network, .kind = kind, .params = network->params};
    draft.params = with_settings(&draft, settings, count, error);
    if (!draft.params)
        return NULL;
    draft.id = network_count(network, kind) + 1;
    Node *node = kind == NODE_ENB ? new_enb(draft) : new_ue(draft);
    g_ptr_array_add(network->nodes[kind], node);
    read_node(node);
    return node;
}

void node_free(Node *node)
{
    if (node->kind == NODE_UE) {
        links_release((Ue *)node);
        for (Way way = DOWNLINK; way < WAYS; way++)
            g_free(((Ue *)node)->flows[way]);
    }
    params_free(node->params);
    g_free(node);
}

int network_count(const Network *network, NodeKind kind)
{
    return (int)network->nodes[kind]->len;
}

Node *network_node(const Network *network, NodeKind kind, int id)
{
    g_assert(id >= 1 && id <= network_count(network, kind));
    return network->nodes[kind]->pdata[id - 1];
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
    g_autoptr(Params) params = check_present(node, error) ? with_settings(node, settings, count, error) : NULL;
    if (!params || !check_present(node, error))
        return FALSE;
    params_free(node->params);
    node->params = g_steal_pointer(&params);
    read_node(node);
    return TRUE;
}

Value *node_get(Node *node, const char *key, GError **error)
{
    if (!check_present(node, error))
        return NULL;
    if (node->kind == NODE_ENB && g_str_equal(key, "site"))
        return value_number(((Enb *)node)->site + 1);
    if (node->kind == NODE_UE && g_str_equal(key, "queued_bits"))
        return value_number(
            (double)((Ue *)node)->flows[network_first_side(node->network)->way]->user.queue.waiting_bits);
    if (node->kind == NODE_UE && coupling_is_fact(key))
        return coupling_fact((Ue *)node, key);
    int fact = node->kind == NODE_UE ? words_index("cell coupling_loss_db geometry_db", key) : -1;
    if (fact >= 0) {
        Budget budget = links_budget((Ue *)node);
        if (!budget.serving)
            return NULL;
        return value_number((double[]){budget.serving->node.id, budget.coupling_loss_db, budget.geometry_db}[fact]);
    }
    const ParamSpec *spec = find_spec(node->params, node->kind, key, error);
    return spec ? params_get(node->params, spec->key) : NULL;
}

gboolean node_send(Node *ue, int64_t bytes, const char *direction, GError **error)
{
    int way = direction ? words_index(DIRECTION_NAMES, direction) : (int)network_first_side(ue->network)->way;
    if (!check_present(ue, error))
        return FALSE;
    if (way < 0 || way == WAYS || !((Ue *)ue)->flows[way])
        return refuse(error,
                      "cannot send in the direction \"%s\": it must be downlink or uplink, and one that is simulated",
                      direction);
    Queue *queue = &((Ue *)ue)->flows[way]->user.queue;
    if (queue->full)
        return refuse(error, "UE %d has a full buffer, which is never short of data; give it traffic = \"none\"",
                      ue->id);
    if (bytes < 0 || bytes > (MAX_QUEUE_BITS - queue->offered_bits) / 8)
        return refuse(error, "cannot send %" G_GINT64_FORMAT " bytes: a UE takes from 0 to 2^57 in all", bytes);
    queue_offer(queue, 8 * bytes);
    return TRUE;
}

gboolean node_attach(Node *ue, Node *enb, GError **error)
{
    if (!check_present(ue, error))
        return FALSE;
    ((Ue *)ue)->chosen = (Enb *)enb;
    outdate((Ue *)ue);
    return TRUE;
}

gboolean node_remove(Node *ue, GError **error)
{
    if (!check_present(ue, error))
        return FALSE;
    g_clear_pointer(&ue->params, params_free);
    outdate((Ue *)ue);
    return TRUE;
}
