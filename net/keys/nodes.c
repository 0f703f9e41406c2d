/* The keys of the eNBs and the UEs, but for the shape of their antennas. */
#include "net/codebooks.h"
#include "net/keys/channel.h"
#include "net/keys/keys.h"
#include "net/parameters.h"
#include "phy/mimo/receiver.h"

#define PLACE NUMBER(-1e8, 1e8), .flags = PARAM_NODE | PARAM_NODE_ONLY

static Value *default_enb_antennas(const Params *params)
{
    return value_number(is_link(params) && !is_uplink(params) ? scheme_antennas(params) : 2);
}

/* TR 38.901 Tables 7.2-1 to 7.2-3. */
static Value *default_enb_height(const Params *params)
{
    static const double heights_m[] = {[UMA] = 25, [UMI] = 10, [RMA] = 35, [INH] = 3};
    Deployment deployment = loss_deployment(params);
    return value_number(deployment_is_38901(deployment) ? heights_m[deployment] : 32);
}

static Value *default_ue_height(const Params *params)
{
    return value_number(loss_deployment(params) == INH ? 1 : 1.5);
}

static Value *default_receiver(const Params *params)
{
    gboolean cancels = config_mode(params) && config_mode(params)->cancels;
    return value_text(is_air(params, AIR_FH_OFDMA) ? (cancels ? "mmse-sic" : "mmse") : (cancels ? "irc-sic" : "irc"));
}

const ParamSpec NODE_KEYS[] = {
    {"enb.x_m", PLACE, .initial = "0", .help = "Position, east"},
    {"enb.y_m", PLACE, .initial = "0", .help = "Position, north"},
    {"enb.azimuth_deg", NUMBER(-360, 360), .flags = PARAM_NODE | PARAM_NODE_ONLY, .initial = "0",
     .help = "Compass bearing of the boresight"},
    {"enb.antennas", NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_FIXED,
     .derive = default_enb_antennas,
     .help = "Antennas; in a link's downlink, those of its scheme or reference channel"},
    {"enb.power_dbm", NUMBER(-100, 100), .flags = PARAM_NODE, .initial = "46", NETWORK,
     .help = "Power of all antennas together, with every PRB in use"},
    {"enb.height_m", NUMBER(0, 1e5), .flags = PARAM_NODE, .derive = default_enb_height, NETWORK,
     .help = "Antenna height; a 38.901 path loss brings its own"},
    {"ue.x_m", PLACE, .initial = "0", .help = "Position, east"},
    {"ue.y_m", PLACE, .initial = "0", .help = "Position, north"},
    {"ue.per_cell", NUMBER(0, 1e4), .initial = "10", POPULATED, NETWORK,
     .help = "UEs dropped for each cell; each attaches to its strongest"},
    {"ue.antennas", NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_FIXED, .initial = "2",
     .help = "Receive antennas"},
    {"ue.receiver", CHOICE(RECEIVER_NAMES), .flags = PARAM_NODE, .derive = default_receiver,
     .help = "Receiver; only the irc ones use other cells' covariance. By default mmse in fh-ofdma, and with mcw one "
             "that cancels"},
    {"ue.speed_kmh", NUMBER(0, 1000), .flags = PARAM_NODE, .initial = "3", .help = "Speed, which gives the Doppler"},
    {"ue.height_m", NUMBER(0, 1e5), .flags = PARAM_NODE, .derive = default_ue_height, NETWORK,
     .help = "Antenna height; unless it is set, a UE indoors is on a random floor above that"},
    {"ue.indoor", SWITCH, .flags = PARAM_NODE, WITH_BUILDINGS,
     .help = "Whether it is indoors; by default by channel.indoor_share"},
    {"ue.noise_figure_db", NUMBER(0, 100), .flags = PARAM_NODE, .initial = "9", NETWORK, .help = "Noise figure"},
    {"ue.heading_deg", NUMBER(-360, 360), .flags = PARAM_NODE,
     .help =
         "Compass bearing of the UE's travel: of a straight move, and for each ray's Doppler shift; by default random"},
    {NULL},
};
