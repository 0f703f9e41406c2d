/* The keys of traffic. */
#include "net/keys/keys.h"
#include "net/nodes.h"

const ParamSpec TRAFFIC_KEYS[] = {
    {"traffic.kind", CHOICE(TRAFFIC_NAMES), .flags = PARAM_EACH_WAY | PARAM_NODE | PARAM_FIXED,
     .initial = "full-buffer", NETWORK, .help = "What each UE is sent"},
    {"traffic.rate_mbps", NUMBER(0, 1e5), .flags = PARAM_EACH_WAY | PARAM_NODE | PARAM_INSISTS, .initial = "1",
     .needs = {"traffic.kind", "cbr"}, NETWORK, .help = "Constant rate offered to each UE"},
    {NULL},
};
