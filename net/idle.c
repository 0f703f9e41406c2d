#include "net/idle.h"

#include "net/keys/idle.h"
#include "net/keys/keys.h"
#include "net/nodes.h"

typedef struct {
    const char *key;
    NodeKind kind;
    const char *reason; /* NULL until such a node has been on the air */
} Suspect;

static gboolean holds(const IdleCase *idle, const Params *params, const char *key)
{
    if (!idle->each_way)
        return idle->holds(params);
    for (Way way = DOWNLINK; way < WAYS; way++) {
        g_autoptr(Params) own = way_takes(params, way, key) ? way_params(params, way) : NULL;
        if (own && !idle->holds(own))
            return FALSE;
    }
    return TRUE;
}

/* By the cases of these scopes. */
static const char *find_reason(const Params *params, const char *key, unsigned scopes)
{
    for (const IdleCase *idle = IDLE_CASES; idle->keys; idle++)
        if ((idle->scope & scopes) && key_matches(key, idle->keys) && holds(idle, params, key))
            return idle->reason;
    return NULL;
}

const char *idle_reason(const Params *params, const char *key)
{
    if (!way_takes(params, DOWNLINK, key) && !way_takes(params, UPLINK, key))
        return "while its twin under uplink is set";
    return find_reason(params, key, is_link(params) ? ~0U : OF_POINT);
}

static unsigned scopes_of(NodeKind kind)
{
    return kind == NODE_UE ? OF_UE : OF_ENB | OF_ALL_ENBS;
}

/* The experiment's value of a key that is fixed on the air also lays out the carrier. */
static gboolean is_suspect(const ParamSpec *spec, NodeKind kind)
{
    for (const IdleCase *idle = IDLE_CASES; idle->keys; idle++)
        if (idle->scope != OF_POINT && key_matches(spec->key, idle->keys))
            return (idle->scope & scopes_of(kind)) != 0;
    return (spec->flags & PARAM_NODE) && !(spec->flags & PARAM_FIXED) &&
           g_str_has_prefix(spec->key, kind == NODE_UE ? "ue." : "enb.");
}

GArray *idle_suspects(const Params *params)
{
    GArray *suspects = g_array_new(FALSE, FALSE, sizeof(Suspect));
    for (const ParamSpec *spec = params_specs(params); spec->key; spec++)
        for (NodeKind kind = NODE_ENB; kind <= NODE_UE && params_is_set(params, spec->key); kind++)
            if (params_applies(params, spec) && is_suspect(spec, kind))
                g_array_append_val(suspects, ((Suspect){spec->key, kind, NULL}));
    return suspects;
}

static gboolean has_own(const Node *node, const char *key)
{
    if (!params_is_set(node->params, key))
        return FALSE;
    g_autoptr(Value) own = params_get(node->params, key);
    g_autoptr(Value) usual = params_get(node->network->params, key);
    return !params_is_set(node->network->params, key) || !g_str_equal(own->text, usual->text);
}

void idle_note_node(const Node *node)
{
    Network *network = node->network;
    if (!network->suspects)
        return;
    for (const IdleCase *idle = IDLE_CASES; idle->keys; idle++)
        if (idle->scope == (node->kind == NODE_UE ? OF_UE : OF_ENB) && has_own(node, idle->keys) &&
            holds(idle, node->params, idle->keys))
            network_warn(network, idle->keys, "%s has no effect %s (first for %s %d)", idle->keys, idle->reason,
                         node->kind == NODE_UE ? "UE" : "cell", node->id);
    for (guint i = network->suspects->len; i-- > 0;) {
        Suspect *suspect = &g_array_index(network->suspects, Suspect, i);
        if (suspect->kind != node->kind)
            continue;
        if (has_own(node, suspect->key))
            suspect->reason = suspect->reason ? suspect->reason : "while every node has a value of its own";
        else if (!(suspect->reason = find_reason(node->params, suspect->key, scopes_of(node->kind))))
            g_array_remove_index(network->suspects, i);
    }
}

void idle_warn(Network *network)
{
    for (guint i = 0; i < network->suspects->len; i++) {
        const Suspect *suspect = &g_array_index(network->suspects, Suspect, i);
        const char *origin = params_origin(network->params, suspect->key);
        if (suspect->reason)
            network_warn(network, suspect->key, "%s%s%s has no effect %s", origin ? origin : "", origin ? ": " : "",
                         suspect->key, suspect->reason);
    }
}
