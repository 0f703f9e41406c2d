/* The keys of the layout. */
#include "net/layout.h"
#include "net/keys/keys.h"

#define HEX .needs = {"layout.kind", "hex"}
#define SHAPED .needs = {"layout.kind", "hex hall"}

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

const ParamSpec LAYOUT_KEYS[] = {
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

    {NULL},
};
