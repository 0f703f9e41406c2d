#include "net/deployment.h"

#include "core/error.h"
#include "core/units.h"
#include "net/config.h"
#include "net/files/sites.h"
#include "net/population.h"

/* TR 36.814 Tables A.2.1.1.2-3 and -4, with a height of our own. */
#define PICO_GAIN_DBI 5.0
#define PICO_HEIGHT_M 10.0
#define PICO_FROM_MACRO_M 75.0
#define PICO_FROM_PICO_M 40.0
#define UE_FROM_PICO_M 10.0
enum { MOST_TRIES = 1000 };

/* The settings of one cell, with the values that they point to. */
typedef struct {
    Setting settings[16];
    int count;
} Draft;

static void draft_clear(Draft *draft)
{
    for (int i = 0; i < draft->count; i++)
        value_unref((Value *)draft->settings[i].value);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, draft_clear)

static void put(Draft *draft, const char *key, Value *value)
{
    draft->settings[draft->count++] = (Setting){key, value};
}

static void put_number(Draft *draft, const char *key, double number)
{
    if (!isnan(number))
        put(draft, key, value_number(number));
}

static Draft draft_at(Point place, double azimuth_deg)
{
    Draft draft = {.count = 0};
    put_number(&draft, "enb.x_m", place.x_m);
    put_number(&draft, "enb.y_m", place.y_m);
    put_number(&draft, "enb.azimuth_deg", azimuth_deg);
    return draft;
}

static Draft draft_of_row(const Params *params, const SiteCell *cell, double azimuth_deg)
{
    Draft draft = draft_at((Point){cell->x_m, cell->y_m}, azimuth_deg);
    put_number(&draft, "enb.height_m", cell->height_m);
    put_number(&draft, "enb.power_dbm", cell->power_dbm);
    put_number(&draft, "enb.tilt_deg", cell->tilt_deg);
    put_number(&draft, "enb.mechanical_tilt_deg", cell->mechanical_tilt_deg);
    put_number(&draft, "enb.frequency_ghz", cell->frequency_ghz);
    if (cell->carrier)
        put(&draft, "enb.carrier", value_parse(cell->carrier));
    if (isnan(azimuth_deg) && !params_is_set(params, "enb.pattern"))
        put(&draft, "enb.pattern", value_text("omni"));
    return draft;
}

static Value *read_sites(const Params *params, GError **error)
{
    g_autoptr(Value) file = params_get(params, "layout.file");
    if (!file) {
        params_refuse(params, "layout.kind", error, "that needs a site list in layout.file");
        return NULL;
    }
    if (file->type == VALUE_SITES)
        return g_steal_pointer(&file);
    g_autoptr(SiteList) list = site_list_read(file->text, NULL, error);
    return list ? site_list_value(list) : NULL;
}

static int sectors_of(const Params *params, const SiteCell *cell)
{
    return isnan(cell->azimuth_deg) ? params_int(params, "layout.sectors") : 1;
}

gboolean deployment_check_size(double cells, double ues, GError **error)
{
    if (cells > MAX_CELLS)
        return refuse(error, "that makes %.0f cells; at most %d are allowed", cells, MAX_CELLS);
    if (ues > MAX_UES)
        return refuse(error, "that makes %.0f UEs; at most %d are allowed", ues, MAX_UES);
    return cells * ues <= MAX_PAIRS_OF_NODES ||
           refuse(error, "that makes %.0f cells and %.0f UEs; their product may be at most %.0f", cells, ues,
                  MAX_PAIRS_OF_NODES);
}

static int listed_cells(const Params *params, const SiteList *list)
{
    int cells = 0;
    for (int i = 0; i < list->count; i++)
        cells += sectors_of(params, &list->cells[i]);
    return cells;
}

static int shaped_cells(const Params *params)
{
    const LayoutShape *shape = layout_shape(params_choice(params, "layout.kind"));
    HexGrid grid = config_propagation(params).grid;
    return shape ? shape->site_count(&grid) * params_int(params, "layout.sectors") : 0;
}

static Census census_of(const Params *params, int cells)
{
    double picos = params_int(params, "hotspot.pico") * params_number(params, "hotspot.per_cell") * cells;
    return (Census){cells + picos, population_size(params, cells)};
}

Census network_census(const Params *params)
{
    g_autoptr(Value) sites = params_choice(params, "layout.kind") == LAYOUT_SITES ? read_sites(params, NULL) : NULL;
    return census_of(params, sites ? listed_cells(params, sites->object) : shaped_cells(params));
}

static gboolean check_size(const Params *params, int cells, const char *keys, GError **error)
{
    g_autoptr(GError) cause = NULL;
    Census census = census_of(params, cells);
    return deployment_check_size(census.cells, census.ues, &cause) ||
           params_refuse(params, keys, error, "%s", cause->message);
}

static gboolean check_row(const Params *params, const SiteList *list, const SiteCell *cell, GError **error)
{
    g_autoptr(Params) own = params_over(params);
    g_auto(Draft) draft = draft_of_row(params, cell, cell->azimuth_deg);
    for (int i = 0; i < draft.count; i++)
        if (!params_set(own, draft.settings[i].key, draft.settings[i].value, NULL, error)) {
            g_prefix_error(error, "%s:%d: ", list->label, cell->line);
            return FALSE;
        }
    return TRUE;
}

static gboolean check_sites(const Params *params, GError **error)
{
    g_autoptr(Value) sites = read_sites(params, error);
    if (!sites)
        return FALSE;
    const SiteList *list = sites->object;
    if (!check_size(params, listed_cells(params, list), "layout.file ue.per_cell layout.sectors", error))
        return FALSE;
    for (int i = 0; i < list->count; i++)
        if (!check_row(params, list, &list->cells[i], error))
            return FALSE;
    return TRUE;
}

static gboolean check_direction(const Params *params, GError **error)
{
    MacConfig mac = config_mac(params);
    return band_plan_check(params, &mac.air, error) && traffic_check(params, error);
}

gboolean network_check_deployment(const Params *params, GError **error)
{
    int kind = params_choice(params, "layout.kind");
    HexGrid grid = config_propagation(params).grid;
    if (!check_size(params, shaped_cells(params), "ue.per_cell layout.rings layout.sectors", error))
        return FALSE;
    if (kind == LAYOUT_SITES && grid.min_distance_m > params_number(params, "layout.radius_m") / 2)
        return params_refuse(params, "layout.min_distance_m layout.radius_m", error,
                             "the minimum distance must be at most half the radius");
    return (kind != LAYOUT_SITES || check_sites(params, error)) && population_check(params, error) &&
           ways_check(params, check_direction, error);
}

static gboolean add_cell(Network *network, Draft draft, GError **error)
{
    gboolean added = network_add(network, NODE_ENB, draft.settings, draft.count, error) != NULL;
    draft_clear(&draft);
    return added;
}

static gboolean place_shape(Network *network, const LayoutShape *shape, GError **error)
{
    const HexGrid *grid = &network->surroundings.grid;
    int sectors = params_int(network->params, "layout.sectors");
    for (int cell = 0; cell < shape->site_count(grid) * sectors; cell++)
        if (!add_cell(network, draft_at(shape->site(grid, cell / sectors), 360.0 * (cell % sectors) / sectors), error))
            return FALSE;
    return TRUE;
}

static void pass_on_notes(Network *network, const SiteList *list)
{
    g_autoptr(GString) notes = g_string_new(NULL);
    for (guint i = 0; list->notes && i < list->notes->len; i++)
        g_string_append_printf(notes, "%s%s", i ? "\n  " : "", (const char *)list->notes->pdata[i]);
    if (notes->len > 0)
        network_warn(network, "layout.file", "%s", notes->str);
}

static gboolean place_sites(Network *network, GError **error)
{
    g_autoptr(Value) sites = read_sites(network->params, error);
    if (!sites)
        return FALSE;
    const SiteList *list = sites->object;
    pass_on_notes(network, list);
    for (const SiteCell *cell = list->cells; cell < list->cells + list->count; cell++)
        for (int sector = 0, sectors = sectors_of(network->params, cell); sector < sectors; sector++)
            if (!add_cell(
                    network,
                    draft_of_row(network->params, cell, sectors > 1 ? 360.0 * sector / sectors : cell->azimuth_deg),
                    error)) {
                g_prefix_error(error, "%s:%d: ", list->label, cell->line);
                return FALSE;
            }
    return TRUE;
}

static double distance_m(const Network *network, Point from, Point to)
{
    Point way = hex_displacement(&network->surroundings.grid, from, to);
    return hypot(way.x_m, way.y_m);
}

/* Those of the layout, or with no layout all that there are. */
static int site_count(const Network *network)
{
    return network->layout.sites > 0 ? network->layout.sites : propagation_site_count(network->propagation);
}

static gboolean is_near_a_site(const Network *network, Point point, double within_m)
{
    for (int site = 0; site < site_count(network); site++)
        if (distance_m(network, propagation_site_place(network->propagation, site), point) < within_m)
            return TRUE;
    return FALSE;
}

static Point in_ring(Point centre, double inner_m, double outer_m, Random *random)
{
    double radius_m = sqrt(inner_m * inner_m + (outer_m * outer_m - inner_m * inner_m) * random_uniform(random));
    double bearing = 2 * G_PI * random_uniform(random);
    return (Point){centre.x_m + radius_m * sin(bearing), centre.y_m + radius_m * cos(bearing)};
}

/* A point counts only for its nearest site, or overlapping discs would be denser. */
Point deployment_drop(const Network *network, Random *random)
{
    const HexGrid *grid = &network->surroundings.grid;
    if (network->layout.shape)
        return network->layout.shape->drop(grid, random);
    double radius_m = deployment_reach_m(network);
    for (;;) {
        Point site = propagation_site_place(network->propagation, (int)(random_uniform(random) * site_count(network)));
        Point point = in_ring(site, fmin(grid->min_distance_m, radius_m / 2), radius_m, random);
        if (!is_near_a_site(network, point, distance_m(network, site, point)))
            return point;
    }
}

Point deployment_drop_ue(const Network *network, Random *random)
{
    const GArray *hotspots = network->layout.hotspots;
    if (hotspots->len == 0 || random_uniform(random) >= params_number(network->params, "hotspot.share"))
        return deployment_drop(network, random);
    Point centre = g_array_index(hotspots, Point, (int)(random_uniform(random) * hotspots->len));
    return in_ring(centre, UE_FROM_PICO_M, params_number(network->params, "hotspot.radius_m"), random);
}

double deployment_reach_m(const Network *network)
{
    if (!network->layout.shape)
        return params_number(network->params, "layout.radius_m");
    return network->surroundings.grid.isd_m * (network->layout.shape == layout_shape(LAYOUT_HEX) ? 1 / sqrt(3) : 0.75);
}

static gboolean has_room_for_hotspot(const Network *network, Point point)
{
    const GArray *hotspots = network->layout.hotspots;
    for (guint i = 0; i < hotspots->len; i++)
        if (distance_m(network, g_array_index(hotspots, Point, i), point) < PICO_FROM_PICO_M)
            return FALSE;
    return !is_near_a_site(network, point, PICO_FROM_MACRO_M);
}

static Draft draft_of_pico(const Params *params, Point place)
{
    Draft draft = draft_at(place, 0);
    put(&draft, "enb.pattern", value_text("omni"));
    put(&draft, "enb.reuse", value_text("none"));
    put(&draft, "enb.power_dbm", params_get(params, "pico.power_dbm"));
    put(&draft, "enb.bias_db", params_get(params, "pico.bias_db"));
    put_number(&draft, "enb.gain_dbi", PICO_GAIN_DBI);
    put_number(&draft, "enb.height_m", PICO_HEIGHT_M);
    put_number(&draft, "enb.blank_subframes", 0);
    put_number(&draft, "enb.elements", 1);
    static const char *const tilts[] = {"enb.tilt_deg", "enb.mechanical_tilt_deg"};
    for (size_t i = 0; i < G_N_ELEMENTS(tilts); i++)
        put_number(&draft, tilts[i], params_is_set(params, tilts[i]) ? 0 : NAN);
    if (params_choice(params, "channel.path_loss") == LOSS_MACRO)
        put(&draft, "enb.path_loss", value_text("3gpp-pico"));
    return draft;
}

static gboolean place_hotspot(Network *network, int index, GError **error)
{
    Random random = random_stream(network->key, RANDOM_HOTSPOTS, index);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        Point point = deployment_drop(network, &random);
        if (!has_room_for_hotspot(network, point))
            continue;
        g_array_append_val(network->layout.hotspots, point);
        return !params_int(network->params, "hotspot.pico") ||
               add_cell(network, draft_of_pico(network->params, point), error);
    }
    return params_refuse(network->params, "hotspot.per_cell", error,
                         "there is no room for so many hotspots, each %g m from a site and %g m from the others",
                         PICO_FROM_MACRO_M, PICO_FROM_PICO_M);
}

gboolean deployment_place(Network *network, GError **error)
{
    int kind = params_choice(network->params, "layout.kind");
    const LayoutShape *shape = network->layout.shape = layout_shape(kind);
    if ((shape && !place_shape(network, shape, error)) || (kind == LAYOUT_SITES && !place_sites(network, error)))
        return FALSE;
    network->layout.cells = network_count(network, NODE_ENB);
    network->layout.sites = propagation_site_count(network->propagation);
    for (int i = 0; i < network->layout.cells * params_int(network->params, "hotspot.per_cell"); i++)
        if (!place_hotspot(network, i, error))
            return FALSE;
    return TRUE;
}

/* On a grid, a step to the north adds one to a site's group, and a step at a bearing of 60 degrees adds two. */
int deployment_reuse_group(const Enb *enb)
{
    const Network *network = enb->node.network;
    int sectors = params_int(network->params, "layout.sectors");
    long group = lround((enb->azimuth_deg + 360) / (sectors == 6 ? 60 : 120));
    if (sectors == 1 && network->layout.shape == layout_shape(LAYOUT_HEX)) {
        double isd_m = network->surroundings.grid.isd_m, slanting = enb->node.place.x_m / (isd_m * sqrt(0.75));
        group = lround(enb->node.place.y_m / isd_m + 1.5 * slanting);
    } else if (!params_is_set(enb->node.params, "enb.azimuth_deg") || (sectors == 1 && network->layout.shape)) {
        group = enb->site;
    }
    return (int)((group % REUSE_GROUPS + REUSE_GROUPS) % REUSE_GROUPS);
}
