/* Keys that are allowed, but that other settings leave with nothing to do. These are the cases that one ParamSpec.needs
 * cannot state. A reason completes "KEY has no effect". */
#pragma once

#include "net/network.h"

/* Of a key that is set; NULL if it has an effect, or if that depends on a network's nodes. */
const char *idle_reason(const Params *params, const char *key);

/* A script may add and change nodes at any time, so a run starts with a list of its keys that are for nodes. */
GArray *idle_suspects(const Params *params);

/* Of a node on the air: warns of its own idle keys, and clears the suspects that have an effect on it. */
void idle_note_node(const Node *node);

/* Once the run is over, of the suspects that are left. */
void idle_warn(Network *network);
