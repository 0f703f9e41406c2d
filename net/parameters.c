#include "net/parameters.h"

#include "core/units.h"
#include "mac/mac.h"
#include "net/nodes.h"
#include "phy/channel/path_loss.h"
#include "phy/channel/pattern.h"
#include "phy/channel/profiles.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/receiver.h"

static Value *pattern_gain(const Params *params)
{
    return value_number(pattern_of_kind(params_choice(params, "enb.pattern")).gain_dbi);
}

static Value *pattern_tilt(const Params *params)
{
    return value_number(pattern_of_kind(params_choice(params, "enb.pattern")).tilt_deg);
}

static Value *doppler_from_speed(const Params *params)
{
    double wavelength_m = LIGHT_SPEED_M_S / (params_number(params, "carrier.frequency_ghz") * 1e9);
    return value_number(params_number(params, "ue.speed_kmh") / 3.6 / wavelength_m);
}

#define NUMBER(low, high) .types = VALUE_NUMBER, .least = (low), .most = (high)
#define CHOICE(names) .types = VALUE_TEXT, .choices = (names)
#define SWITCH .types = VALUE_BOOLEAN
#define HEX .needs = {"layout.kind", "hex"}
#define FADES .needs = {"channel.fading", "tu6 epa eva etu peda pedb veha vehb rayleigh rice"}
#define PLACE NUMBER(-1e8, 1e8), .flags = PARAM_NODE | PARAM_NODE_ONLY

const ParamSpec PARAMETERS[] = {
    {"duration_s", NUMBER(0.001, 1e6), .initial = "1", .help = "Time measured, after the warm-up"},
    {"warmup_s", NUMBER(0, 1e6), .initial = "0.2", .help = "Time simulated first, and left out of the results"},
    {"drops", NUMBER(1, 1e6), .flags = PARAM_WHOLE, .initial = "1", .help = "Independent runs of each point"},
    {"seed", NUMBER(0, 4294967295.0), .flags = PARAM_WHOLE, .initial = "1", .help = "Key of every random stream"},
    {"air", CHOICE("lte"), .initial = "lte", .help = "Air interface"},
    {"direction", CHOICE("downlink"), .initial = "downlink", .help = "Direction simulated"},

    {"carrier.frequency_ghz", NUMBER(0.03, 100), .initial = "2", .help = "Carrier frequency"},
    {"carrier.bandwidth_mhz", .types = VALUE_NUMBER, .choices = "1.4 3 5 10 15 20", .initial = "10",
     .help = "Nominal bandwidth"},
    {"carrier.control_symbols", NUMBER(1, 4), .flags = PARAM_WHOLE, .initial = "3",
     .help = "OFDM symbols of the control region; 4 only at 1.4 MHz"},

    {"layout.kind", CHOICE(LAYOUT_NAMES), .initial = "hex",
     .help = "A hexagonal grid, or only the nodes that setup adds"},
    {"layout.rings", NUMBER(0, 12), .flags = PARAM_WHOLE, .initial = "2", HEX,
     .help = "Rings of sites around the central one"},
    {"layout.isd_m", NUMBER(10, 1e5), .initial = "500", HEX, .help = "Distance between neighbouring sites"},
    {"layout.sectors", .types = VALUE_NUMBER, .choices = "1 3 6", .initial = "3", HEX,
     .help = "Cells at each site, pointing at neighbouring sites"},
    {"layout.wrap_around", SWITCH, .initial = "true", HEX, .help = "Whether copies of the grid surround it"},
    {"layout.min_distance_m", NUMBER(0, 1e5), .initial = "35", HEX,
     .help = "Least ground distance from a UE to a site"},

    {"enb.x_m", PLACE, .initial = "0", .help = "Position, east"},
    {"enb.y_m", PLACE, .initial = "0", .help = "Position, north"},
    {"enb.azimuth_deg", NUMBER(-360, 360), .flags = PARAM_NODE | PARAM_NODE_ONLY, .initial = "0",
     .help = "Compass bearing of the boresight"},
    {"enb.antennas", NUMBER(1, 4), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_FIXED, .initial = "2",
     .help = "Transmit antennas"},
    {"enb.power_dbm", NUMBER(-100, 100), .flags = PARAM_NODE, .initial = "46",
     .help = "Power of all antennas together, with every PRB in use"},
    {"enb.height_m", NUMBER(0, 1e5), .flags = PARAM_NODE, .initial = "32", .help = "Antenna height"},
    {"enb.pattern", CHOICE(PATTERN_NAMES), .flags = PARAM_NODE, .initial = "3gpp-2d", .help = "Antenna pattern"},
    {"enb.gain_dbi", NUMBER(-50, 60), .flags = PARAM_NODE, .derive = pattern_gain,
     .help = "Peak antenna gain; by default the pattern's"},
    {"enb.tilt_deg", NUMBER(-90, 90), .flags = PARAM_NODE, .derive = pattern_tilt, .needs = {"enb.pattern", "3gpp-3d"},
     .help = "Electrical downtilt; by default the pattern's"},

    {"ue.x_m", PLACE, .initial = "0", .help = "Position, east"},
    {"ue.y_m", PLACE, .initial = "0", .help = "Position, north"},
    {"ue.per_cell", NUMBER(0, 1e4), .initial = "10", HEX,
     .help = "UEs dropped for each cell; each attaches to its strongest"},
    {"ue.antennas", NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_FIXED, .initial = "2",
     .help = "Receive antennas"},
    {"ue.receiver", CHOICE(RECEIVER_NAMES), .flags = PARAM_NODE, .initial = "irc",
     .help = "Receiver; only the irc ones use other cells' covariance"},
    {"ue.speed_kmh", NUMBER(0, 1000), .flags = PARAM_NODE, .initial = "3", .help = "Speed, which gives the Doppler"},
    {"ue.mobility", CHOICE("fixed"), .flags = PARAM_NODE, .initial = "fixed",
     .help = "A fixed UE keeps its place, whatever its speed"},
    {"ue.height_m", NUMBER(0, 1e5), .flags = PARAM_NODE, .initial = "1.5", .help = "Antenna height"},
    {"ue.noise_figure_db", NUMBER(0, 100), .flags = PARAM_NODE, .initial = "9", .help = "Noise figure"},

    {"channel.path_loss", .types = VALUE_TEXT | VALUE_NUMBER, .choices = PATH_LOSS_NAMES, .least = 0, .most = 400,
     .initial = "3gpp-macro", .help = "Path loss model, or one loss in dB for every link"},
    {"channel.environment", CHOICE(ENVIRONMENT_NAMES), .flags = PARAM_INSISTS, .initial = "large-city",
     .needs = {"channel.path_loss", "hata cost231"}, .help = "Surroundings, for Hata and COST 231"},
    {"channel.penetration_db", NUMBER(0, 200), .initial = "20", .help = "Building loss, added to every link"},
    {"channel.shadowing_db", NUMBER(0, 30), .initial = "8", .help = "Standard deviation of the shadowing"},
    {"channel.shadowing_correlation", NUMBER(0, 1), .initial = "0.5",
     .help = "Correlation of the shadowing between sites"},
    {"channel.decorrelation_m", NUMBER(0.1, 1e5), .initial = "50",
     .help = "Distance over which the shadowing's correlation falls to 1/e"},
    {"channel.fading", CHOICE(FADING_NAMES), .initial = "tu6", .help = "Tap profile, flat fading, or none"},
    {"channel.k_db", NUMBER(-60, 100), .flags = PARAM_INSISTS, .initial = "5", .needs = {"channel.fading", "rice"},
     .help = "Power of the all-ones line of sight over that of the scatter"},
    {"channel.matrix", .types = VALUE_MATRIX, .flags = PARAM_INSISTS, .needs = {"channel.fading", "none"},
     .help = "Fixed channel of every link, a row for each receive antenna, not scaled; by default part of a DFT"},
    {"channel.correlation", CHOICE(CORRELATION_NAMES), .initial = "low", FADES,
     .help = "Antenna correlation of TS 36.101 B.2.3"},
    {"channel.doppler_hz", NUMBER(0, 1e5), .flags = PARAM_NODE, .derive = doppler_from_speed, FADES,
     .help = "Greatest Doppler shift; by default from the UE's speed"},

    {"mimo.mode", .types = VALUE_TEXT | VALUE_SCHEMES, .initial = "nti",
     .help = "Codebook: a mode (" MODE_NAMES "), a scheme or its name, or a list of schemes"},
    {"mimo.selection", CHOICE(SELECTION_NAMES), .initial = "scheduler",
     .help = "Whether the eNB may overrule the entry that the UE suggests"},
    {"mimo.rank", NUMBER(1.0 / NTI_MAX_UNITS, MAX_ANTENNAS),
     .help = "Keep only entries of this rank; adaptive unless set"},

    {"csi.report", CHOICE(REPORT_NAMES), .initial = "pusch-3-1", .help = "What a report holds"},
    {"csi.period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .initial = "5", .help = "Time between reports"},
    {"csi.delay_ms", NUMBER(1, 1000), .flags = PARAM_WHOLE, .initial = "6",
     .help = "From the subframe measured to the first that is scheduled with its report"},
    {"csi.averaging_ms", NUMBER(1, 1e4), .initial = "10",
     .help = "Time constant over which a UE averages its neighbours' activity and precoders; 1 takes one subframe"},
    {"csi.error_db", NUMBER(0, 20), .initial = "0", .help = "Standard deviation of an error in each report's SINR"},
    {"csi.bias_db", NUMBER(-20, 20), .initial = "0", .help = "Constant error in each report's SINR"},

    {"mac.scheduler", CHOICE(POLICY_NAMES), .initial = "pf", .help = "Scheduling policy"},
    {"mac.averaging_ms", NUMBER(1, 1e6), .initial = "200", .needs = {"mac.scheduler", "pf equal-rate"},
     .help = "Time constant of a UE's average rate"},
    {"mac.max_transmissions", NUMBER(1, 8), .flags = PARAM_WHOLE, .initial = "4",
     .help = "Transmissions of a block before it is dropped"},
    {"mac.combining", CHOICE(COMBINING_NAMES), .initial = "ir",
     .help = "Redundancy versions 0, 2, 3, 1 (incremental redundancy), or always 0 (Chase)"},
    {"mac.target_bler", NUMBER(0.0001, 0.9), .initial = "0.1", .help = "Share of first transmissions meant to fail"},
    {"mac.olla_step_db", NUMBER(0, 3), .initial = "0.2",
     .help = "Outer-loop step after a failed first transmission; 0 turns the loop off"},
    {"mac.mcs", NUMBER(0, 28), .flags = PARAM_WHOLE, .help = "Fixed MCS index; adaptive unless set"},
    {"mac.max_modulation", CHOICE(MODULATION_NAMES), .initial = "64qam",
     .help = "Highest modulation; 256qam brings its own MCS and CQI tables"},

    {"traffic.kind", CHOICE(TRAFFIC_NAMES), .flags = PARAM_NODE | PARAM_FIXED, .initial = "full-buffer",
     .help = "What each UE is sent"},
    {"traffic.rate_mbps", NUMBER(0, 1e5), .flags = PARAM_NODE | PARAM_INSISTS, .initial = "1",
     .needs = {"traffic.kind", "cbr"}, .help = "Constant rate offered to each UE"},

    {"phy.model", CHOICE("abstract"), .initial = "abstract", .help = "What decides whether a block decodes"},
    {"phy.estimation", CHOICE("ideal"), .initial = "ideal", .help = "What a receiver knows of the channel"},
    {"phy.interferers", NUMBER(0, 1e4), .flags = PARAM_WHOLE, .initial = "8",
     .help = "Strongest interferers with their own matrices; the rest are white noise that follows their activity"},

    {"trace.tb", SWITCH, .initial = "false", .help = "Store every transmission in tb_trace"},
    {"trace.csi", SWITCH, .initial = "false", .help = "Store every report in csi_trace"},
    {NULL},
};
