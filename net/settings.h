/* The keys that one eNB or UE is given, and whether it can have them. */
#pragma once

#include "net/nodes.h"

/* Refuses a key that a node of this kind cannot have. Its own "enb." or "ue." may be left out. */
const ParamSpec *settings_find(const Params *params, NodeKind kind, const char *key, GError **error);

/* Whether a UE's receiver and its cell's can take the schemes that they are sent. */
gboolean settings_check_receivers(const Ue *ue, GError **error);

/* The node's parameters with the settings over them, as a new set. One that is yet to be added has no id. */
Params *settings_apply(const Node *node, const Setting settings[], int count, GError **error);
