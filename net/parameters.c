#include "net/parameters.h"

#include "mac/mac.h"
#include "mac/reference_channels.h"
#include "net/defaults.h"
#include "net/link.h"
#include "net/nodes.h"
#include "phy/channel/path_loss.h"
#include "phy/channel/pattern.h"
#include "phy/channel/profiles.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/receiver.h"

#define NUMBER(low, high) .types = VALUE_NUMBER, .least = (low), .most = (high)
#define CHOICE(names) .types = VALUE_TEXT, .choices = (names)
#define SWITCH .types = VALUE_BOOLEAN
#define HEX .needs = {"layout.kind", "hex"}
#define FADES .needs = {"channel.fading", "tu6 epa eva etu peda pedb veha vehb rayleigh rice"}
#define NETWORK .alien = unless_network
#define LINK .alien = unless_link
#define CODED .alien = unless_coded
#define PLACE NUMBER(-1e8, 1e8), .flags = PARAM_NODE | PARAM_NODE_ONLY

const ParamSpec PARAMETERS[] = {
    {"duration_s", NUMBER(0.001, 1e6), .derive = default_duration, CODED,
     .help = "Time measured, after the warm-up; in a link, by default 16 ms for each of max_blocks"},
    {"warmup_s", NUMBER(0, 1e6), .derive = default_warmup, CODED,
     .help =
         "Time simulated first, and left out of the results; in a link with a fixed MCS, just until its first report"},
    {"drops", NUMBER(1, 1e6), .flags = PARAM_WHOLE, .initial = "1", .help = "Independent runs of each point"},
    {"seed", NUMBER(0, 4294967295.0), .flags = PARAM_WHOLE, .initial = "1", .help = "Key of every random stream"},
    {"air", CHOICE(AIR_NAMES), .initial = "lte", .help = "Air interface; uncoded is for links"},
    {"direction", CHOICE("downlink"), .initial = "downlink", .help = "Direction simulated"},

    {"carrier.frequency_ghz", NUMBER(0.03, 100), .initial = "2", .help = "Carrier frequency"},
    {"carrier.bandwidth_mhz", .types = VALUE_NUMBER, .choices = "1.4 3 5 10 15 20", .derive = default_bandwidth,
     .help = "Nominal bandwidth"},
    {"carrier.control_symbols", NUMBER(1, 4), .flags = PARAM_WHOLE, .derive = default_control_symbols, CODED,
     .help = "OFDM symbols of the control region; 4 only at 1.4 MHz"},

    {"layout.kind", CHOICE(LAYOUT_NAMES), .initial = "hex", NETWORK,
     .help = "A hexagonal grid, or only the nodes that setup adds"},
    {"layout.rings", NUMBER(0, 12), .flags = PARAM_WHOLE, .initial = "2", HEX, NETWORK,
     .help = "Rings of sites around the central one"},
    {"layout.isd_m", NUMBER(10, 1e5), .initial = "500", HEX, NETWORK, .help = "Distance between neighbouring sites"},
    {"layout.sectors", .types = VALUE_NUMBER, .choices = "1 3 6", .initial = "3", HEX, NETWORK,
     .help = "Cells at each site, pointing at neighbouring sites"},
    {"layout.wrap_around", SWITCH, .initial = "true", HEX, NETWORK, .help = "Whether copies of the grid surround it"},
    {"layout.min_distance_m", NUMBER(0, 1e5), .initial = "35", HEX, NETWORK,
     .help = "Least ground distance from a UE to a site"},

    {"enb.x_m", PLACE, .initial = "0", .help = "Position, east"},
    {"enb.y_m", PLACE, .initial = "0", .help = "Position, north"},
    {"enb.azimuth_deg", NUMBER(-360, 360), .flags = PARAM_NODE | PARAM_NODE_ONLY, .initial = "0",
     .help = "Compass bearing of the boresight"},
    {"enb.antennas", NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_FIXED,
     .derive = default_transmit_antennas,
     .help = "Transmit antennas, at most 4 in LTE; in a link, those of its scheme or reference channel"},
    {"enb.power_dbm", NUMBER(-100, 100), .flags = PARAM_NODE, .initial = "46", NETWORK,
     .help = "Power of all antennas together, with every PRB in use"},
    {"enb.height_m", NUMBER(0, 1e5), .flags = PARAM_NODE, .initial = "32", NETWORK, .help = "Antenna height"},
    {"enb.pattern", CHOICE(PATTERN_NAMES), .flags = PARAM_NODE, .initial = "3gpp-2d", NETWORK,
     .help = "Antenna pattern"},
    {"enb.gain_dbi", NUMBER(-50, 60), .flags = PARAM_NODE, .derive = default_gain, NETWORK,
     .help = "Peak antenna gain; by default the pattern's"},
    {"enb.tilt_deg", NUMBER(-90, 90), .flags = PARAM_NODE, .derive = default_tilt, .needs = {"enb.pattern", "3gpp-3d"},
     NETWORK, .help = "Electrical downtilt; by default the pattern's"},

    {"ue.x_m", PLACE, .initial = "0", .help = "Position, east"},
    {"ue.y_m", PLACE, .initial = "0", .help = "Position, north"},
    {"ue.per_cell", NUMBER(0, 1e4), .initial = "10", HEX, NETWORK,
     .help = "UEs dropped for each cell; each attaches to its strongest"},
    {"ue.antennas", NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_FIXED, .initial = "2",
     .help = "Receive antennas"},
    {"ue.receiver", CHOICE(RECEIVER_NAMES), .flags = PARAM_NODE, .initial = "irc",
     .help = "Receiver; only the irc ones use other cells' covariance"},
    {"ue.speed_kmh", NUMBER(0, 1000), .flags = PARAM_NODE, .initial = "3", .help = "Speed, which gives the Doppler"},
    {"ue.mobility", CHOICE("fixed"), .flags = PARAM_NODE, .initial = "fixed", NETWORK,
     .help = "A fixed UE keeps its place, whatever its speed"},
    {"ue.height_m", NUMBER(0, 1e5), .flags = PARAM_NODE, .initial = "1.5", NETWORK, .help = "Antenna height"},
    {"ue.noise_figure_db", NUMBER(0, 100), .flags = PARAM_NODE, .initial = "9", NETWORK, .help = "Noise figure"},

    {"channel.path_loss", .types = VALUE_TEXT | VALUE_NUMBER, .choices = PATH_LOSS_NAMES, .least = 0, .most = 400,
     .initial = "3gpp-macro", NETWORK, .help = "Path loss model, or one loss in dB for every link"},
    {"channel.environment", CHOICE(ENVIRONMENT_NAMES), .flags = PARAM_INSISTS, .initial = "large-city",
     .needs = {"channel.path_loss", "hata cost231"}, NETWORK, .help = "Surroundings, for Hata and COST 231"},
    {"channel.penetration_db", NUMBER(0, 200), .initial = "20", NETWORK, .help = "Building loss, added to every link"},
    {"channel.shadowing_db", NUMBER(0, 30), .initial = "8", NETWORK, .help = "Standard deviation of the shadowing"},
    {"channel.shadowing_correlation", NUMBER(0, 1), .initial = "0.5", NETWORK,
     .help = "Correlation of the shadowing between sites"},
    {"channel.decorrelation_m", NUMBER(0.1, 1e5), .initial = "50", NETWORK,
     .help = "Distance over which the shadowing's correlation falls to 1/e"},
    {"channel.fading", CHOICE(FADING_NAMES), .initial = "tu6", .help = "Tap profile, flat fading, or none"},
    {"channel.k_db", NUMBER(-60, 100), .flags = PARAM_INSISTS, .initial = "5", .needs = {"channel.fading", "rice"},
     .help = "Power of the all-ones line of sight over that of the scatter"},
    {"channel.matrix", .types = VALUE_MATRIX, .flags = PARAM_INSISTS, .needs = {"channel.fading", "none"},
     .help = "Fixed channel of every link, a row for each receive antenna, not scaled; by default part of a DFT"},
    {"channel.correlation", CHOICE(CORRELATION_NAMES), .initial = "low", FADES,
     .help = "Antenna correlation of TS 36.101 B.2.3"},
    {"channel.doppler_hz", NUMBER(0, 1e5), .flags = PARAM_NODE, .derive = default_doppler, FADES,
     .help = "Greatest Doppler shift; by default from the UE's speed"},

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

    {"traffic.kind", CHOICE(TRAFFIC_NAMES), .flags = PARAM_NODE | PARAM_FIXED, .initial = "full-buffer", NETWORK,
     .help = "What each UE is sent"},
    {"traffic.rate_mbps", NUMBER(0, 1e5), .flags = PARAM_NODE | PARAM_INSISTS, .initial = "1",
     .needs = {"traffic.kind", "cbr"}, NETWORK, .help = "Constant rate offered to each UE"},

    {"phy.model", CHOICE(PHY_NAMES), .derive = default_phy_model,
     .help = "What decides whether a block decodes; bit-true in a link"},
    {"phy.estimation", CHOICE(ESTIMATION_NAMES), .initial = "ideal", .help = "What a receiver knows of the channel"},
    {"phy.audit", NUMBER(0, 1), .initial = "0", CODED,
     .help = "Share of first transmissions that go through both PHYs, into audit"},
    {"phy.domain", CHOICE(DOMAIN_NAMES), .initial = "frequency", CODED,
     .help = "Where the bit-true PHY applies the channel; time is slower, and adds what leaks between subcarriers and "
             "symbols"},
    {"phy.interferers", NUMBER(0, 1e4), .flags = PARAM_WHOLE, .initial = "8", NETWORK,
     .help = "Strongest interferers with their own matrices; the rest are white noise that follows their activity"},

    {"trace.tb", SWITCH, .initial = "false", CODED, .help = "Store every transmission in tb_trace"},
    {"trace.csi", SWITCH, .initial = "false", CODED, .help = "Store every report in csi_trace"},

    {"snr_db", NUMBER(-MAX_SNR_DB, MAX_SNR_DB), .flags = PARAM_LIST, LINK,
     .help = "Received power over noise, on each antenna and resource element; a list"},
    {"min_errors", NUMBER(1, 1e15), .flags = PARAM_WHOLE, .derive = default_min_errors, LINK,
     .help = "Stop at this many failed first transmissions; by default 1000 without a code, and with one no limit"},
    {"max_blocks", NUMBER(1, 1e15), .flags = PARAM_WHOLE, .derive = default_max_blocks, LINK,
     .help = "Stop at this many blocks; by default 10,000, or 1,000,000 without a code, or no limit with duration_s"},
    {"prbs", NUMBER(1, 100), .flags = PARAM_WHOLE, .alien = unless_coded_link,
     .help = "PRBs granted, from the lowest; by default all"},
    {"reference_channel", CHOICE(REFERENCE_CHANNEL_NAMES), .alien = unless_coded_link,
     .help = "Fixed reference channel of TS 36.101 A.3.3"},
    {"modulation", CHOICE(UNCODED_MODULATION_NAMES), .initial = "qpsk", .alien = unless_uncoded,
     .help = "Modulation of an uncoded link"},
    {"seek.measure", CHOICE(MEASURE_NAMES), LINK,
     .help = "Search, from snr_db, for the SNR at which this reaches seek.value"},
    {"seek.value", NUMBER(1e-12, 0.9999), .flags = PARAM_INSISTS, .initial = "0.1",
     .needs = {"seek.measure", MEASURE_NAMES}, LINK, .help = "The value sought"},
    {NULL},
};
