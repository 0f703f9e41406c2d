/* The keys of site lists, hotspots, coverage maps, and of what sets one cell apart from the others. */

#include "net/bands.h"
#include "net/keys/keys.h"

/* Those that need no line of sight. */
#define PLAIN_LOSS_NAMES "3gpp-macro 3gpp-pico free-space hata cost231"
#define LISTED .needs = {"layout.kind", "sites"}
#define HOTSPOTS .needs = {"hotspot.per_cell", "1 2 3 4 5 6 7 8 9 10"}
#define PICOS .needs = {"hotspot.pico", "true"}

static Value *default_frequency(const Params *params)
{
    return params_get(params, "carrier.frequency_ghz");
}

static Value *default_pico(const Params *params)
{
    return value_boolean(params_int(params, "hotspot.per_cell") > 0);
}

const ParamSpec DEPLOYMENT_KEYS[] = {
    {"layout.file", .types = VALUE_TEXT | VALUE_SITES, LISTED, NETWORK,
     .help = "A site list: its path from the script, or its rows"},
    {"layout.radius_m", NUMBER(1, 1e5), .initial = "500", .needs = {"layout.kind", "sites none"}, NETWORK,
     .help = "UEs are dropped, waypoints drawn and coverage mapped up to this far from a site"},

    {"hotspot.per_cell", NUMBER(0, 10), .flags = PARAM_WHOLE, .initial = "0", POPULATED, NETWORK,
     .help = "Hotspots for each cell of the layout, at random places"},
    {"hotspot.share", NUMBER(0, 1), .initial = "0.667", HOTSPOTS, NETWORK, .help = "Share of UEs dropped in a hotspot"},
    {"hotspot.radius_m", NUMBER(20, 1e4), .initial = "40", HOTSPOTS, NETWORK, .help = "Radius of a hotspot"},
    {"hotspot.pico", SWITCH, .derive = default_pico, HOTSPOTS, NETWORK,
     .help = "Whether each hotspot has a pico cell, as it does by default"},
    {"pico.power_dbm", NUMBER(-100, 100), .initial = "30", PICOS, NETWORK, .help = "Power of a hotspot's pico cell"},
    {"pico.bias_db", NUMBER(-100, 100), .initial = "0", PICOS, NETWORK, .help = "Its range expansion"},

    {"enb.on", SWITCH, .flags = PARAM_NODE | PARAM_NODE_ONLY, .initial = "true",
     .help = "A cell that is off neither sends nor receives, and its UEs go to the best other one"},
    {"enb.bias_db", NUMBER(-100, 100), .flags = PARAM_NODE | PARAM_NODE_ONLY, .initial = "0",
     .help = "Range expansion: added to its received power in attachment and handover"},
    {"enb.carrier", .types = VALUE_TEXT | VALUE_NUMBER, .least = 0, .most = 1e9,
     .flags = PARAM_NODE | PARAM_NODE_ONLY | PARAM_FIXED,
     .help = "Cells interfere only if this and their frequency are the same"},
    {"enb.frequency_ghz", NUMBER(0.03, 100), .flags = PARAM_NODE | PARAM_NODE_ONLY | PARAM_FIXED,
     .derive = default_frequency, .help = "Its own carrier frequency, for path loss and Doppler"},
    {"enb.path_loss", .types = VALUE_TEXT | VALUE_NUMBER | VALUE_FUNCTION, .choices = PLAIN_LOSS_NAMES, .least = 0,
     .most = 400, .flags = PARAM_NODE | PARAM_NODE_ONLY, .help = "Its own, in place of channel.path_loss"},
    {"enb.blank_subframes", NUMBER(0, BLANKING_PERIOD - 1), .flags = PARAM_WHOLE | PARAM_NODE, .initial = "0", NETWORK,
     .help = "Almost-blank subframes in every 8; a hotspot's pico cell has none"},
    {"enb.power_mask", .types = VALUE_NUMBERS, .least = 0, .most = 100, .flags = PARAM_NODE, NETWORK,
     .help = "Power on each PRB, or on equal parts of the band, as a multiple of the usual; 0 leaves it unused"},
    {"enb.reuse", CHOICE(REUSE_NAMES), .flags = PARAM_NODE, .initial = "none", NETWORK,
     .help = "Frequency reuse among three groups of cells, at the same total power"},
    {"enb.reuse_group", NUMBER(1, REUSE_GROUPS), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_NODE_ONLY,
     .help = "Its group in the reuse; by default by its sector, or else by its site"},
    {"enb.edge_db", NUMBER(-100, 100), .flags = PARAM_NODE, .initial = "0", .needs = {"enb.reuse", "soft fractional"},
     NETWORK, .help = "A UE whose geometry without reuse is below this keeps to its cell's edge band"},
    {"enb.edge_boost_db", NUMBER(0, 20), .flags = PARAM_NODE, .initial = "6", .needs = {"enb.reuse", "soft"}, NETWORK,
     .help = "Power on the edge band over that on the rest"},
    {"enb.edge_share", NUMBER(0.1, 0.9), .flags = PARAM_NODE, .initial = "0.5", .needs = {"enb.reuse", "fractional"},
     NETWORK, .help = "Share of the band that is split into three edge bands"},

    {"coverage.step_m", NUMBER(0.1, 1e6), NETWORK, .help = "Store a map in coverage, with its points this far apart"},
    {NULL},
};
