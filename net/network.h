/* One drop of a network: its cells and UEs, and the chain of events that makes each subframe.
 *
 * Any function here may be called from an event or a trace sink. A change to a node reaches the air at the start of
 * the next subframe, or of this one if it is made in PHASE_SCRIPT. */
#pragma once

#include "core/events.h"
#include "core/params.h"
#include "core/trace.h"

typedef struct Network Network;

/* An eNB or a UE. Keep its id rather than this: a UE is freed soon after it is removed. */
typedef struct Node Node;
typedef enum { NODE_ENB, NODE_UE } NodeKind;

/* Keys are those of the registry, with or without the node's own "enb." or "ue."; a UE also has "traffic.kind" and
 * the like. */
typedef struct {
    const char *key;
    const Value *value;
} Setting;

/* Whether values that are each allowed also go together. Quick: it places nothing. */
gboolean network_check(const Params *params, GError **error);

/* The same for what a link does not have: the layout, its size, masks and traffic. It reads the site list. */
gboolean network_check_deployment(const Params *params, GError **error);

typedef struct {
    double cells, ues;
} Census;

/* The nodes that the layout brings at the start, of parameters that have passed both checks. */
Census network_census(const Params *params);

/* Places the layout of drop `drop_index`, from 1. `params` has passed both checks. `trace` is over TRACE_POINTS, and
 * outlives the network. No row depends on the number of `threads`, and only the caller's runs events and sinks. */
Network *network_new(const Params *params, int drop_index, int threads, Trace *trace, GError **error);
void network_free(Network *network);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Network, network_free)

/* Runs to the end, or until events_stop, then emits the results. Fails on nodes that cannot work together. */
gboolean network_run(Network *network, GError **error);

Events *network_events(Network *network);

Node *network_add(Network *network, NodeKind kind, const Setting settings[], int count, GError **error);
int network_count(const Network *network, NodeKind kind); /* ids run from 1 to this, removed UEs included */
Node *network_node(const Network *network, NodeKind kind, int id);
const GPtrArray *network_nodes(const Network *network, NodeKind kind); /* by id; some may have been removed */

int node_id(const Node *node);
gboolean node_removed(const Node *node);

/* The functions below refuse a removed UE. */

/* Changes all the keys or none. */
gboolean node_set(Node *node, const Setting settings[], int count, GError **error);

/* A new reference; NULL without an error for a key that has no value. Beside its parameters, an eNB has "site", and a
 * UE "cell", "coupling_loss_db", "geometry_db", "queued_bits", "at_edge" and the facts of net/coupling.c. */
Value *node_get(Node *node, const char *key, GError **error);

/* With no `direction`, in the downlink if there is one. */
gboolean node_send(Node *ue, int64_t bytes, const char *direction, GError **error);
gboolean node_attach(Node *ue, Node *enb, GError **error);
gboolean node_remove(Node *ue, GError **error);
