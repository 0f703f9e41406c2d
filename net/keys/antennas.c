/* The keys of antenna patterns and arrays. */
#include "net/antennas.h"
#include "net/keys/channel.h"
#include "net/keys/keys.h"
#include "phy/channel/pattern.h"

static Value *default_gain(const Params *params)
{
    return value_number(config_pattern(params).gain_dbi);
}

static int slants_of(const Params *params, NodeKind kind)
{
    return params_choice(params, NODE_KEY(kind, "polarisation")) == POLARISATION_VERTICAL ? 1 : 2;
}

static const char *unless_pairs(const Params *params, NodeKind kind)
{
    if (params_int(params, NODE_KEY(kind, "antennas")) % slants_of(params, kind) == 0)
        return NULL;
    return "an odd number of antennas, since those of two polarisations come in pairs";
}

static const char *unless_full_rows(const Params *params, NodeKind kind)
{
    if (params_int(params, NODE_KEY(kind, "antennas")) %
                (slants_of(params, kind) * params_int(params, NODE_KEY(kind, "rows"))) ==
            0 ||
        params_int(params, NODE_KEY(kind, "rows")) == 1)
        return NULL;
    return slants_of(params, kind) == 1 ? "a number of antennas that does not fill so many rows evenly"
                                        : "a number of antennas whose pairs do not fill so many rows evenly";
}

static double column_height(const Params *params, NodeKind kind, int gaps)
{
    return gaps * params_number(params, NODE_KEY(kind, "element_spacing_wavelengths"));
}

static const char *unless_apart(const Params *params, NodeKind kind)
{
    double least = column_height(params, kind, params_int(params, NODE_KEY(kind, "elements")) - 1);
    if (params_int(params, NODE_KEY(kind, "rows")) == 1 ||
        params_number(params, NODE_KEY(kind, "row_spacing_wavelengths")) > least)
        return NULL;
    return "columns of elements that are so long that they would overlap";
}

static Value *default_row_spacing(const Params *params, NodeKind kind)
{
    return value_number(column_height(params, kind, params_int(params, NODE_KEY(kind, "elements"))));
}

FOR_BOTH_NODES(const char *, unless_pairs)
FOR_BOTH_NODES(const char *, unless_full_rows)
FOR_BOTH_NODES(const char *, unless_apart)
FOR_BOTH_NODES(Value *, default_row_spacing)

static Value *default_tilt(const Params *params)
{
    return value_number(config_pattern(params).tilt_deg);
}

#define SPACING NUMBER(0.01, 1000), .flags = PARAM_NODE
#define ROWS NUMBER(1, MAX_ANTENNAS), .flags = PARAM_WHOLE | PARAM_NODE, .initial = "1", WITH_RAYS
#define POLARISED CHOICE(POLARISATION_NAMES), .flags = PARAM_NODE, .initial = "vertical", WITH_RAYS
#define TILT NUMBER(-90, 90), .flags = PARAM_NODE, NETWORK
#define OF_ELEMENTS .needs = {"enb.pattern", ELEMENT_NAMES}

const ParamSpec ANTENNA_KEYS[] = {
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
    {NULL},
};
