/* The keys of UEs that move, change their cell, arrive and leave. */
#include "net/handover.h"
#include "net/keys/channel.h"
#include "net/keys/keys.h"

#define DURATION NUMBER(0, 1e6), .flags = PARAM_NODE, NETWORK
#define RULED .needs = {"handover.rule", "a3 function"}
#define BY_A3 .needs = {"handover.rule", "a3"}

static Value *default_rule(const Params *params)
{
    return value_text(params_choice(params, "ue.mobility") == MOBILITY_FIXED ? "none" : "a3");
}

/* Rays cost far more to work out than a loss, and TR 38.901 7.6.3.2 renews them every metre. */
static Value *default_step(const Params *params)
{
    return value_number(spatial_model_of(params).family == SPATIAL_NONE ? 0.1 : 1);
}

const ParamSpec MOBILITY_KEYS[] = {
    {"ue.mobility", .types = VALUE_TEXT | VALUE_MOVEMENTS, .choices = MOBILITY_NAMES, .flags = PARAM_NODE,
     .initial = "fixed", NETWORK, .help = "How a UE moves; a fixed one keeps its place, whatever its speed"},
    {"ue.trace_node", NUMBER(0, 2e9), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_NODE_ONLY | PARAM_INSISTS,
     .needs = {"ue.mobility", "file"},
     .help = "The node of the trace that it follows; by default UEs take them in order"},
    {"ue.stay_s", NUMBER(0.001, 1e9), POPULATED, NETWORK,
     .help = "Mean time after which a UE of the layout leaves, while others arrive as fast; by default all stay"},
    {"mobility.period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .initial = "20", NETWORK,
     .help = "Time between updates of a moving UE's links, and between its measurements for handover"},
    {"mobility.step_m", NUMBER(0, 1e3), .derive = default_step, NETWORK,
     .help = "An update waits until the UE has moved this far; by default 1 with a spatial model"},

    {"handover.rule", .types = VALUE_TEXT | VALUE_FUNCTION, .choices = HANDOVER_NAMES, .flags = PARAM_NODE,
     .derive = default_rule, NETWORK, .help = "What changes a UE's cell; by default a3 for a UE that moves"},
    {"handover.hysteresis_db", NUMBER(0, 100), .flags = PARAM_NODE, .initial = "3", BY_A3, NETWORK,
     .help = "By how much a neighbour must be stronger"},
    {"handover.time_to_trigger_ms", DURATION, .initial = "160", BY_A3, .help = "For how long it must be so"},
    {"handover.filter_ms", DURATION, .initial = "100", RULED,
     .help = "Time constant of the layer-3 filter; 0 for none"},
    {"handover.error_db", NUMBER(0, 20), .flags = PARAM_NODE, .initial = "0", RULED, NETWORK,
     .help = "Standard deviation of an error in each measurement, before the filter"},
    {"handover.interruption_ms", DURATION, .initial = "40", RULED, .help = "Time without data after a handover"},
    {"handover.failure_db", NUMBER(-100, 100), .flags = PARAM_NODE, .initial = "-8", RULED, NETWORK,
     .help = "A geometry below this starts the timer of link failure, and one 2 dB above it stops that"},
    {"handover.failure_ms", DURATION, .initial = "1000", RULED, .help = "That timer"},
    {"handover.recovery_ms", DURATION, .initial = "200", RULED, .help = "Time without data after a link failure"},
    {"trace.handover", SWITCH, .initial = "false", NETWORK, .help = "Store every change of cell in handover_trace"},
    {NULL},
};
