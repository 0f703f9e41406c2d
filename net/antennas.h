/* From an eNB's or a UE's keys to its array. */
#pragma once

#include "core/params.h"
#include "net/network.h"
#include "phy/channel/array.h"

/* The keys of an array are the same for eNBs and UEs. */
#define NODE_KEY(kind, name) ((kind) == NODE_ENB ? "enb." name : "ue." name)

/* From a function of parameters and a NodeKind, makes enb_NAME and ue_NAME for a table. */
#define FOR_BOTH_NODES(type, name)               \
    static type enb_##name(const Params *params) \
    {                                            \
        return name(params, NODE_ENB);           \
    }                                            \
    static type ue_##name(const Params *params)  \
    {                                            \
        return name(params, NODE_UE);            \
    }

/* Of enb.pattern, with its own gain and tilt. A measured one lives as long as `params`. */
Pattern config_pattern(const Params *params);

/* A UE's azimuth is NAN unless it is set. */
Array config_array(const Params *params, NodeKind kind);
