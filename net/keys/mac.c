/* The keys of modes, feedback and scheduling. */
#include "mac/mac.h"
#include "net/keys/keys.h"
#include "phy/mimo/modes.h"

static Value *default_mode(const Params *params)
{
    return value_text(is_uncoded(params) ? "simo" : "nti");
}

static Value *default_max_modulation(const Params *params)
{
    return value_text(reference_of(params) && reference_of(params)->qm == 8 ? "256qam" : "64qam");
}

const ParamSpec MAC_KEYS[] = {
    {"mimo.mode", .types = VALUE_TEXT | VALUE_SCHEMES, .derive = default_mode,
     .help = "Codebook: a mode (" MODE_NAMES "), a scheme or its name, or a list of schemes"},
    {"mimo.selection", CHOICE(SELECTION_NAMES), .initial = "scheduler", CODED,
     .help = "Whether the eNB may overrule the entry that the UE suggests"},
    {"mimo.rank", NUMBER(1.0 / NTI_MAX_UNITS, MAX_ANTENNAS),
     .help = "Keep only entries of this rank; adaptive unless set"},

    {"csi.report", CHOICE(REPORT_NAMES), .initial = "pusch-3-1", CODED, .help = "What a report holds"},
    {"csi.period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .initial = "5", CODED, .help = "Time between reports"},
    {"csi.delay_ms", NUMBER(1, 1000), .flags = PARAM_WHOLE, .initial = "6", CODED,
     .help = "From the subframe measured to the first that is scheduled with its report"},
    {"csi.averaging_ms", NUMBER(1, 1e4), .initial = "10", NETWORK,
     .help = "Time constant over which a UE averages its neighbours' activity and precoders; 1 takes one subframe"},
    {"csi.error_db", NUMBER(0, 20), .initial = "0", CODED,
     .help = "Standard deviation of an error in each report's SINR"},
    {"csi.bias_db", NUMBER(-20, 20), .initial = "0", CODED, .help = "Constant error in each report's SINR"},

    {"mac.scheduler", CHOICE(POLICY_NAMES), .initial = "pf", NETWORK, .help = "Scheduling policy"},
    {"mac.averaging_ms", NUMBER(1, 1e6), .initial = "200", .needs = {"mac.scheduler", "pf equal-rate"}, NETWORK,
     .help = "Time constant of a UE's average rate"},
    {"mac.max_transmissions", NUMBER(1, 8), .flags = PARAM_WHOLE, .initial = "4", CODED,
     .help = "Transmissions of a block before it is dropped"},
    {"mac.combining", CHOICE(COMBINING_NAMES), .initial = "ir", CODED,
     .help = "Redundancy versions 0, 2, 3, 1 (incremental redundancy), or always 0 (Chase)"},
    {"mac.target_bler", NUMBER(0.0001, 0.9), .initial = "0.1", CODED,
     .help = "Share of first transmissions meant to fail"},
    {"mac.olla_step_db", NUMBER(0, 3), .initial = "0.2", CODED,
     .help = "Outer-loop step after a failed first transmission; 0 turns the loop off"},
    {"mac.mcs", NUMBER(0, 28), .flags = PARAM_WHOLE, CODED, .help = "Fixed MCS index; adaptive unless set"},
    {"mac.max_modulation", CHOICE(MODULATION_NAMES), .derive = default_max_modulation, CODED,
     .help = "Highest modulation; 256qam brings its own MCS and CQI tables"},
    {NULL},
};
