#include "net/settings.h"

#include <string.h>

#include "core/error.h"
#include "core/words.h"
#include "net/codebooks.h"

static const char *kind_name(NodeKind kind)
{
    return kind == NODE_ENB ? "an eNB" : "a UE";
}

const ParamSpec *settings_find(const Params *params, NodeKind kind, const char *key, GError **error)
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
    const ParamSpec *spec = settings_find(params, node->kind, setting->key, error);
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
    const ParamSpec *spec = settings_find(params, node->kind, setting->key, NULL);
    if (params_choice(params, "ue.mobility") == MOBILITY_TRACE &&
        words_index("ue.x_m ue.y_m ue.speed_kmh ue.heading_deg", spec->key) >= 0)
        network_warn(node->network, "trace", "%s has no effect on a UE that follows a trace", spec->key);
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

static gboolean check_own(const Node *node, const Params *params, const Side *side, GError **error)
{
    if (!side || node->kind == NODE_ENB)
        return !side || band_plan_check(params, &side->mac->config.air, error);
    g_autoptr(Params) uplink = side->way == UPLINK ? way_params(params, UPLINK) : NULL;
    return traffic_check(uplink ? uplink : params, error);
}

Params *settings_apply(const Node *node, const Setting settings[], int count, GError **error)
{
    g_autoptr(Params) params = node->id ? params_copy(node->params) : params_over(node->params);
    for (int i = 0; i < count; i++)
        if (!apply_setting(node, params, &settings[i], error))
            return NULL;
    for (int i = 0; i < count; i++)
        if (!check_effect(node, params, &settings[i], error))
            return NULL;
    if (node->network->link_gain == 0 && !params_check_kind(params, error))
        return NULL;
    if (!config_check_receiver(params, node->kind == NODE_UE ? "ue.receiver" : "enb.receiver", error))
        return NULL;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (!check_matrix(node, params, node->network->sides[way], error) ||
            !check_own(node, params, node->network->sides[way], error))
            return NULL;
    if (node->kind == NODE_UE && !mobility_check(node->network, node->id ? (const Ue *)node : NULL, params, error))
        return NULL;
    return g_steal_pointer(&params);
}

gboolean settings_check_receivers(const Ue *ue, GError **error)
{
    for (Way way = DOWNLINK; way < WAYS; way++) {
        const Flow *flow = ue->flows[way];
        const Node *node = way == DOWNLINK ? &ue->node : &ue->serving->node;
        int index = flow ? params_choice(node->params, way == DOWNLINK ? "ue.receiver" : "enb.receiver") : 0;
        if (!flow || (flow->repertoire->suited & BIT(index)))
            continue;
        if (!config_check_reception(flow->side->params, receiver_at(index), flow->repertoire->codebook, error)) {
            g_prefix_error(error, "the receiver of %s %d: ", way == DOWNLINK ? "UE" : "cell", node->id);
            return FALSE;
        }
        flow->repertoire->suited |= BIT(index);
    }
    return TRUE;
}
