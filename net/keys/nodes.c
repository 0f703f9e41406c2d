/* The keys of the layout, the eNBs and the UEs. */
#include "net/antennas.h"
#include "net/codebooks.h"
#include "net/keys/channel.h"
#include "net/keys/keys.h"
#include "net/layout.h"
#include "net/parameters.h"
#include "phy/channel/pattern.h"
#include "phy/mimo/receiver.h"

#define HEX .needs = {"layout.kind", "hex"}
#define SHAPED .needs = {"layout.kind", "hex hall"}
#define POPULATED .needs = {"layout.kind", "hex hall sites"}
#define PLACE NUMBER(-1e8, 1e8), .flags = PARAM_NODE | PARAM_NODE_ONLY

static Value *default_enb_antennas(const Params *params)
{
    return value_number(is_link(params) && !is_uplink(params) ? scheme_antennas(params) : 2);
}

static Value *default_gain(const Params *params)
{
    return value_number(config_pattern(params).gain_dbi);
}

static Value *default_layout(const Params *params)
{
    return value_text(params_is_set(params, "layout.file") ? "sites" : "hex");
}

static Value *default_isd(const Params *params)
{
    return value_number(params_choice(params, "layout.kind") == LAYOUT_HALL ? 20 : 500);
}

static Value *default_min_distance(const Params *params)
{
    return value_number(params_choice(params, "layout.kind") == LAYOUT_HALL ? 0 : 35);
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

/* The keys of an array are the same for eNBs and UEs. */
#define KEY(name) (enb ? "enb." name : "ue." name)

static int slants_of(const Params *params, gboolean enb)
{
    return params_choice(params, KEY("polarisation")) == POLARISATION_VERTICAL ? 1 : 2;
}

static const char *unless_pairs(const Params *params, gboolean enb)
{
    if (params_int(params, KEY("antennas")) % slants_of(params, enb) == 0)
        return NULL;
    return "an odd number of antennas, since those of two polarisations come in pairs";
}

static const char *unless_full_rows(const Params *params, gboolean enb)
{
    if (params_int(params, KEY("antennas")) % (slants_of(params, enb) * params_int(params, KEY("rows"))) == 0 ||
        params_int(params, KEY("rows")) == 1)
        return NULL;
    return slants_of(params, enb) == 1 ? "a number of antennas that does not fill so many rows evenly"
                                       : "a number of antennas whose pairs do not fill so many rows evenly";
}

static double column_height(const Params *params, gboolean enb, int gaps)
{
    return gaps * params_number(params, KEY("element_spacing_wavelengths"));
}

static const char *unless_apart(const Params *params, gboolean enb)
{
    double least = column_height(params, enb, params_int(params, KEY("elements")) - 1);
    if (params_int(params, KEY("rows")) == 1 || params_number(params, KEY("row_spacing_wavelengths")) > least)
        return NULL;
    return "columns of elements that are so long that they would overlap";
}

static Value *default_row_spacing(const Params *params, gboolean enb)
{
    return value_number(column_height(params, enb, params_int(params, KEY("elements"))));
}

#define FOR_BOTH(type, name)                     \
    static type enb_##name(const Params *params) \
    {                                            \
        return name(params, TRUE);               \
    }                                            \
    static type ue_##name(const Params *params)  \
    {                                            \
        return name(params, FALSE);              \
    }

FOR_BOTH(const char *, unless_pairs)
FOR_BOTH(const char *, unless_full_rows)
FOR_BOTH(const char *, unless_apart)
FOR_BOTH(Value *, default_row_spacing)

static Value *default_tilt(const Params *params)
{
    return value_number(config_pattern(params).tilt_deg);
}

#define SPACING NUMBER(0.01, 1000), .flags = PARAM_NODE
#define ROWS NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE, .initial = "1", WITH_RAYS
#define POLARISED CHOICE(POLARISATION_NAMES), .flags = PARAM_NODE, .initial = "vertical", WITH_RAYS
#define TILT NUMBER(-90, 90), .flags = PARAM_NODE, NETWORK
#define OF_ELEMENTS .needs = {"enb.pattern", ELEMENT_NAMES}

static Value *default_receiver(const Params *params)
{
    gboolean cancels = config_mode(params) && config_mode(params)->cancels;
    return value_text(is_air(params, AIR_FH_OFDMA) ? (cancels ? "mmse-sic" : "mmse") : (cancels ? "irc-sic" : "irc"));
}

const ParamSpec NODE_KEYS[] = {
    {"layout.kind", CHOICE(LAYOUT_NAMES), .derive = default_layout, NETWORK,
     .help = "A hexagonal grid, only the nodes that setup adds, an indoor hall of 12 sites, or those of layout.file"},
    {"layout.rings", NUMBER(0, 12), .flags = PARAM_WHOLE, .initial = "2", HEX, NETWORK,
     .help = "Rings of sites around the central one"},
    {"layout.isd_m", NUMBER(10, 1e5), .derive = default_isd, SHAPED, NETWORK,
     .help = "Distance between neighbouring sites"},
    {"layout.sectors", .types = VALUE_NUMBER, .choices = "1 3 6", .initial = "3", POPULATED, NETWORK,
     .help = "Cells at each site, pointing at neighbouring sites; in a site list, for each row without an azimuth"},
    {"layout.wrap_around", SWITCH, .initial = "true", HEX, NETWORK, .help = "Whether copies of the grid surround it"},
    {"layout.min_distance_m", NUMBER(0, 1e5), .derive = default_min_distance, POPULATED, NETWORK,
     .help = "Least ground distance from a UE to a site"},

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
    {"enb.pattern", .types = VALUE_TEXT | VALUE_PATTERN, .choices = PATTERN_NAMES, .flags = PARAM_NODE,
     .initial = "3gpp-2d", NETWORK, .help = "Antenna pattern; 38.901 is that of one element"},
    {"enb.gain_dbi", NUMBER(-50, 60), .flags = PARAM_NODE, .derive = default_gain, NETWORK,
     .help = "Peak antenna gain; by default the pattern's"},
    {"enb.polarisation", POLARISED, .alien = enb_unless_pairs,
     .help = "With cross, the first half of the antennas slant by +45 degrees and the second by -45"},
    {"enb.spacing_wavelengths", SPACING, .initial = "0.5", WITH_RAYS,
     .help = "Distance between neighbouring antennas, or crossed pairs, in a row"},
    {"enb.rows", ROWS, .alien = enb_unless_full_rows, .help = "Rows of antennas; more than 1 makes a planar array"},
    {"enb.row_spacing_wavelengths", SPACING, .derive = enb_default_row_spacing, WITH_RAYS, .alien = enb_unless_apart,
     .help = "Distance between rows; by default their elements are evenly spaced"},
    {"enb.elements", NUMBER(1, 64), .flags = PARAM_WHOLE | PARAM_NODE | PARAM_INSISTS, .initial = "1", OF_ELEMENTS,
     NETWORK, .help = "Elements in a column behind each antenna, each with the pattern and its gain"},
    {"enb.element_spacing_wavelengths", SPACING, .initial = "0.5", OF_ELEMENTS, NETWORK,
     .help = "Distance between the elements of a column"},
    {"enb.tilt_deg", TILT, .derive = default_tilt, .needs = {"enb.pattern", "3gpp-3d " ELEMENT_NAMES " file"},
     .help = "Electrical downtilt, of a 3D or measured pattern or of a column of elements; by default the pattern's"},
    {"enb.mechanical_tilt_deg", TILT, .initial = "0", .help = "Downtilt of the whole array, which lifts its back"},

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
    {"ue.polarisation", POLARISED, .alien = ue_unless_pairs, .help = "As for an eNB"},
    {"ue.spacing_wavelengths", SPACING, .initial = "0.5", WITH_RAYS, .help = "As for an eNB"},
    {"ue.rows", ROWS, .alien = ue_unless_full_rows, .help = "As for an eNB"},
    {"ue.row_spacing_wavelengths", SPACING, .derive = ue_default_row_spacing, WITH_RAYS, .alien = ue_unless_apart,
     .help = "As for an eNB"},
    {"ue.elements", NUMBER(1, 64), .flags = PARAM_WHOLE | PARAM_NODE, .initial = "1", NETWORK,
     .help = "Isotropic elements in a column behind each antenna"},
    {"ue.element_spacing_wavelengths", SPACING, .initial = "0.5", NETWORK, .help = "As for an eNB"},
    {"ue.tilt_deg", TILT, .initial = "0", .help = "Electrical downtilt of a column of elements"},
    {"ue.mechanical_tilt_deg", TILT, .initial = "0", .help = "As for an eNB"},
    {"ue.azimuth_deg", NUMBER(-360, 360), .flags = PARAM_NODE,
     .help = "Compass bearing of the array's broadside; by default random, or in an SCME link its table's"},
    {"ue.heading_deg", NUMBER(-360, 360), .flags = PARAM_NODE,
     .help =
         "Compass bearing of the UE's travel: of a straight move, and for each ray's Doppler shift; by default random"},
    {NULL},
};
