/* The keys of modes, feedback and scheduling. */
#include "mac/mac.h"
#include "net/clusters.h"
#include "net/codebooks.h"
#include "net/keys/keys.h"
#include "net/parameters.h"
#include "phy/mimo/modes.h"

#define PUCCH .needs = {"csi.report", "pucch-1-1 pucch-2-1"}
#define TRIGGERED .needs = {"csi.triggered_report", "pusch-3-1 pusch-1-2"}
#define SOUNDED .needs = {"mimo.mode", "tm7 tm8"}
#define CLUSTERED .needs = {"comp.scheme", "jt cs-cb dps"}

/* Whoever fixes the MCS or the rank means to study that one scheme. */
static Value *default_fallback(const Params *params)
{
    return value_boolean(!params_is_set(params, "mac.mcs") && !params_is_set(params, "mimo.rank") &&
                         !reference_of(params));
}

static Value *default_max_users(const Params *params)
{
    const Mode *mode = config_mode(params);
    return value_number(mode && !mode->sounds && !is_link(params) ? MAX(mode->max_users, 1) : 1);
}

static gboolean coordinates(const Params *params)
{
    return config_mode(params) && config_mode(params)->coordinates;
}

static Value *default_coordination(const Params *params)
{
    return value_text(coordinates(params) && !is_link(params) ? "jt" : "none");
}

static Value *default_report(const Params *params)
{
    return value_text(is_air(params, AIR_FH_OFDMA) ? "full"
                      : is_air(params, AIR_WIMAX)  ? "mode-selection"
                      : coordinates(params)        ? "explicit"
                                                   : "pusch-3-1");
}

static Value *default_report_period(const Params *params)
{
    return value_number(is_air(params, AIR_FH_OFDMA) ? 2 : 5);
}

static Value *default_report_delay(const Params *params)
{
    return value_number(is_air(params, AIR_FH_OFDMA) ? 2 : is_air(params, AIR_WIMAX) ? 5 : 6);
}

static Value *default_max_transmissions(const Params *params)
{
    return value_number(is_air(params, AIR_FH_OFDMA) ? 6 : 4);
}

static Value *default_sounding_delay(const Params *params)
{
    return value_number(is_air(params, AIR_WIMAX) ? 5 : way_is_simulated(params, UPLINK) ? 7 : 4);
}

static Value *default_rank_period(const Params *params)
{
    return value_number(params_choice(params, "csi.report") == REPORT_PUCCH_2_1 ? 1 : 4);
}

static Value *default_mode(const Params *params)
{
    return value_text((const char *[]){"nti", "simo", "scw", "wimax"}[params_choice(params, "air")]);
}

static Value *default_max_modulation(const Params *params)
{
    return value_text(reference_of(params) && reference_of(params)->qm == 8 ? "256qam" : "64qam");
}

const ParamSpec MAC_KEYS[] = {
    {"mimo.mode", .types = VALUE_TEXT | VALUE_SCHEMES, .derive = default_mode, .flags = PARAM_EACH_WAY,
     .help = "Codebook: a mode (" MODE_NAMES "; in the uplink " UPLINK_MODE_NAMES
             "), a scheme or its name, or a list of schemes"},
    {"mimo.selection", .types = VALUE_TEXT | VALUE_FUNCTION, .choices = SELECTION_NAMES, .initial = "scheduler", CODED,
     .flags = PARAM_EACH_WAY, .help = "Whether the eNB may overrule the entry that the UE suggests"},
    {"mimo.rank", NUMBER(1.0 / NTI_MAX_UNITS, MAX_ANTENNAS), .flags = PARAM_EACH_WAY,
     .help = "Keep only entries of this rank; adaptive unless set"},
    {"mimo.fallback", SWITCH, .derive = default_fallback, .needs = {"mimo.mode", "tm4 tm5 tm6 tm7 tm8 tm9 tm10"}, CODED,
     .help = "Whether the eNB may fall back to transmit diversity; by default unless the MCS or the rank is fixed"},
    {"mimo.max_users", NUMBER(1, 4), .flags = PARAM_EACH_WAY | PARAM_WHOLE, .derive = default_max_users, NETWORK,
     .help = "UEs of one cell that may share a PRB; by default 2 in tm5, and 4 in tm9 and tm10"},
    {"mimo.weights", CHOICE(WEIGHTS_NAMES), .flags = PARAM_INSISTS, .initial = "sounding", SOUNDED, CODED,
     .help =
         "Beams for each group of PRBs from the last sounding (TDD), or for the band from the long-term covariance"},

    {"sounding.period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .initial = "5", CODED,
     .help = "Time between a UE's soundings, for tm7, tm8 and the uplink"},
    {"sounding.delay_ms", NUMBER(1, 1000), .flags = PARAM_WHOLE, .derive = default_sounding_delay, CODED,
     .help = "From a sounding to the first subframe that is sent with it; by default 7 in the uplink, which waits for "
             "a grant too"},
    {"sounding.snr_db", NUMBER(-30, 100), .initial = "20", SOUNDED, CODED,
     .help = "Of the estimate for each PRB and pair of antennas"},
    {"sounding.averaging_ms", NUMBER(1, 1e6), .initial = "200", .needs = {"mimo.weights", "covariance"}, CODED,
     .help = "Time constant of the long-term covariance"},

    {"comp.scheme", CHOICE(COORDINATION_NAMES), .flags = PARAM_INSISTS, .derive = default_coordination,
     .needs = {"mimo.mode", "tm10"}, NETWORK,
     .help = "Joint transmission (the default in tm10), coordinated scheduling and beamforming, or dynamic point "
             "selection"},
    {"comp.cluster", CHOICE(CLUSTER_NAMES), .initial = "site", CLUSTERED, NETWORK,
     .help = "Cells that work together: those of a site, or the three of different sites that meet at a corner"},
    {"enb.cluster", NUMBER(1, 1e9), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_NODE_ONLY | PARAM_FIXED, CLUSTERED,
     .help = "Cells with the same number form a cluster, whatever comp.cluster says"},
    {"comp.csi_cells", NUMBER(1, MAX_POINTS), .flags = PARAM_WHOLE, CLUSTERED, NETWORK,
     .help = "Cells whose CSI-RS each cell makes room for; by default those of the largest cluster once setup is done"},
    {"comp.backhaul_ms", NUMBER(0, 1000), .flags = PARAM_WHOLE, .initial = "0", CLUSTERED, NETWORK,
     .help = "Added to csi.delay_ms, for reports to reach the cluster's scheduler and its decisions the cells"},

    {"csi.report", CHOICE(REPORT_NAMES), .derive = default_report, CODED,
     .help = "What a report holds; explicit in tm10. Full, incremental and averaged are fh-ofdma's, and mode-selection "
             "is wimax's"},
    {"csi.period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .derive = default_report_period, CODED,
     .help = "Time between reports; 2 in fh-ofdma"},
    {"csi.delay_ms", NUMBER(1, 1000), .flags = PARAM_WHOLE, .derive = default_report_delay, CODED,
     .help = "From the subframe measured to the first that is scheduled with its report; 2 in fh-ofdma, 5 in wimax"},
    {"csi.rank_period", .types = VALUE_NUMBER, .choices = "1 2 4 8 16 32", .derive = default_rank_period, PUCCH, CODED,
     .help = "Wideband reports on the PUCCH for each RI; by default 1 with pucch-2-1"},
    {"csi.triggered_report", CHOICE("none pusch-3-1 pusch-1-2"), .flags = PARAM_INSISTS, .initial = "none", PUCCH,
     CODED, .help = "A report that the eNB asks for, beside the periodic ones, while it has much to send"},
    {"csi.trigger_bytes", NUMBER(0, 1e15), .initial = "1000", TRIGGERED, NETWORK,
     .help = "The queue from which it asks"},
    {"csi.trigger_period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .initial = "10", TRIGGERED, CODED,
     .help = "Least time between triggered reports, for which each outranks the periodic ones"},
    {"csi.explicit_bits", NUMBER(2, 16), .flags = PARAM_WHOLE, .initial = "5", .needs = {"csi.report", "explicit"},
     CODED, .help = "For the real part of each coefficient, and as many for the imaginary one"},
    {"csi.restriction", .types = VALUE_TEXT | VALUE_SCHEMES, CODED,
     .help =
         "The only entries that may be used: schemes, or names with * and ? in one text. Reports keep their widths"},
    {"csi.loss", NUMBER(0, 1), .initial = "0", CODED, .help = "Share of reports that the eNB cannot read"},
    {"csi.averaging_ms", NUMBER(1, 1e4), .initial = "10", NETWORK,
     .help = "Time constant over which a UE averages its neighbours' activity and precoders; 1 takes one subframe"},
    {"csi.error_db", NUMBER(0, 20), .initial = "0", CODED,
     .help = "Standard deviation of an error in each report's SINR"},
    {"csi.bias_db", NUMBER(-20, 20), .initial = "0", CODED, .help = "Constant error in each report's SINR"},

    {"mac.scheduler", .types = VALUE_TEXT | VALUE_FUNCTION, .choices = POLICY_NAMES, .initial = "pf", NETWORK,
     .flags = PARAM_EACH_WAY, .help = "Scheduling policy, or a function that gives a priority"},
    {"mac.averaging_ms", NUMBER(1, 1e6), .initial = "200", .needs = {"mac.scheduler", "pf equal-rate m-lwdf function"},
     NETWORK, .flags = PARAM_EACH_WAY, .help = "Time constant of a UE's average rate"},
    {"mac.max_transmissions", NUMBER(1, 8), .flags = PARAM_EACH_WAY | PARAM_WHOLE, .derive = default_max_transmissions,
     CODED, .help = "Transmissions of a block before it is dropped; 6 in fh-ofdma"},
    {"mac.combining", CHOICE(COMBINING_NAMES), .initial = "ir", CODED, .flags = PARAM_EACH_WAY,
     .help = "Redundancy versions 0, 2, 3, 1 (incremental redundancy), or always 0 (Chase)"},
    {"mac.target_bler", NUMBER(0.0001, 0.9), .initial = "0.1", CODED, .flags = PARAM_EACH_WAY,
     .help = "Share of first transmissions meant to fail; in fh-ofdma, of the planned ones"},
    {"mac.olla_step_db", NUMBER(0, 3), .initial = "0.2", CODED, .flags = PARAM_EACH_WAY,
     .help = "Outer-loop step after a failed first transmission; 0 turns the loop off"},
    {"mac.ack_loss", NUMBER(0, 1), .initial = "0", CODED, .flags = PARAM_EACH_WAY,
     .help = "Share of ACKs and NACKs that the eNB does not hear, and so sends the block again"},
    {"mac.assignment_loss", SWITCH, .initial = "false", CODED,
     .help = "Whether a UE may miss its assignment, by the SINR of the control region"},
    {"mac.mcs", NUMBER(0, 28), .flags = PARAM_EACH_WAY | PARAM_WHOLE, CODED,
     .help = "Fixed MCS index; adaptive unless set"},
    {"mac.max_modulation", CHOICE(MODULATION_NAMES), .derive = default_max_modulation, CODED, .flags = PARAM_EACH_WAY,
     .help = "Highest modulation; 256qam brings its own MCS and CQI tables"},
    {NULL},
};
