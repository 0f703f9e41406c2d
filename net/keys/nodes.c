/* The keys of the layout, the eNBs and the UEs. */
#include "core/words.h"
#include "net/keys/keys.h"
#include "net/layout.h"
#include "phy/channel/pattern.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/receiver.h"
#include "phy/mimo/schemes.h"

#define HEX .needs = {"layout.kind", "hex"}
#define PLACE NUMBER(-1e8, 1e8), .flags = PARAM_NODE | PARAM_NODE_ONLY

static Value *default_transmit_antennas(const Params *params)
{
    if (!is_link(params) || reference_of(params))
        return value_number(reference_of(params) ? reference_of(params)->antennas : 2);
    g_autoptr(Value) given = params_get(params, "mimo.mode");
    const Mode *mode = given->type == VALUE_TEXT ? mode_named(given->text) : NULL;
    if (mode)
        return value_number(mode->max_rank == 1 && words_index(mode->antennas, "1") >= 0 ? 1 : 2);
    g_autoptr(Nti) named = given->type == VALUE_TEXT ? scheme_named(given->text, NULL) : NULL;
    const GPtrArray *schemes = given->object;
    int antennas = named ? named->antennas : 1;
    for (guint i = 0; schemes && i < schemes->len; i++)
        antennas = MAX(antennas, ((const Nti *)schemes->pdata[i])->antennas);
    return value_number(antennas);
}

static Value *default_gain(const Params *params)
{
    return value_number(pattern_of_kind(params_choice(params, "enb.pattern")).gain_dbi);
}

static Value *default_tilt(const Params *params)
{
    return value_number(pattern_of_kind(params_choice(params, "enb.pattern")).tilt_deg);
}

const ParamSpec NODE_KEYS[] = {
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
    {NULL},
};
