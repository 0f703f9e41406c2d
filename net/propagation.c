#include "net/propagation.h"

#include "core/units.h"
#include "phy/channel/shadowing.h"

#define SAME_PLACE_M 1e-3
#define UNRELATED 1e4 /* so many decorrelation distances away, a field is as good as another */

typedef struct {
    Point place;
    ShadowField shadow;
    ShadowField *others; /* if the model needs them: the line of sight's, then the spreads', decorrelating in 1 m */
} Site;

enum { SIGHT_FIELD = LSP_SF };

struct Propagation {
    PropagationConfig config;
    RandomKey key;
    ShadowField common; /* the UE's own surroundings, which shade every site alike */
    GArray *sites;
};

static void draw_field(const Propagation *propagation, ShadowField *field, uint64_t entity)
{
    Random random = random_stream(propagation->key, RANDOM_SHADOWING, entity);
    double decorrelation_m = propagation->config.decorrelation_m;
    shadow_field_init(field, isnan(decorrelation_m) ? 1 : decorrelation_m, &random);
}

static ShadowField *draw_other_fields(const Propagation *propagation, int site)
{
    const PropagationConfig *config = &propagation->config;
    if (config->sight.deployment == DEPLOYMENT_NONE && config->spatial.family == SPATIAL_NONE)
        return NULL;
    ShadowField *fields = g_new(ShadowField, LSPS);
    for (int i = 0; i < LSPS; i++) {
        Random random = random_stream(propagation->key, RANDOM_LARGE_SCALE, random_pair(site, i));
        shadow_field_init(&fields[i], 1, &random);
    }
    return fields;
}

Propagation *propagation_new(const PropagationConfig *config, RandomKey key)
{
    Propagation *propagation = g_new0(Propagation, 1);
    propagation->config = *config;
    propagation->key = key;
    propagation->sites = g_array_new(FALSE, FALSE, sizeof(Site));
    draw_field(propagation, &propagation->common, 0);
    return propagation;
}

void propagation_free(Propagation *propagation)
{
    for (guint i = 0; i < propagation->sites->len; i++)
        g_free(g_array_index(propagation->sites, Site, i).others);
    g_array_unref(propagation->sites);
    g_free(propagation);
}

int propagation_site(Propagation *propagation, Point place)
{
    for (guint i = 0; i < propagation->sites->len; i++) {
        Point known = g_array_index(propagation->sites, Site, i).place;
        if (fabs(known.x_m - place.x_m) < SAME_PLACE_M && fabs(known.y_m - place.y_m) < SAME_PLACE_M)
            return (int)i;
    }
    Site site = {place, .others = draw_other_fields(propagation, (int)propagation->sites->len)};
    draw_field(propagation, &site.shadow, propagation->sites->len + 1);
    g_array_append_val(propagation->sites, site);
    return (int)propagation->sites->len - 1;
}

int propagation_site_count(const Propagation *propagation)
{
    return (int)propagation->sites->len;
}

Point propagation_site_place(const Propagation *propagation, int site)
{
    return g_array_index(propagation->sites, Site, site).place;
}

/* Of a field that decorrelates in 1 m. Its layers are independent of each other. */
static double field_at(const ShadowField *field, Point place, double decorrelation_m, int layer)
{
    return shadow_field_at(field, place.x_m / decorrelation_m + UNRELATED * layer, place.y_m / decorrelation_m);
}

/* TR 38.901 7.5, step 4: links in different conditions, or on different floors, are not correlated. */
static int layer_of(Span span, const Spot *spot)
{
    return span.indoor ? 2 + spot->shelter.floor : span.line_of_sight;
}

/* Under SIGHT_RANDOM each UE has a layer of its own: UEs are independent, and one that moves a little keeps its state.
 */
static gboolean has_sight(const PropagationConfig *config, const Site *site, const Spot *spot, double ground_m)
{
    double probability = sight_probability(&config->sight, ground_m - spot->shelter.depth_m, spot->height_m);
    if (probability == 0 || probability == 1)
        return probability == 1;
    double normal = field_at(&site->others[SIGHT_FIELD], spot->place, sight_decorrelation_m(&config->sight),
                             config->sight.rule == SIGHT_RANDOM ? spot->id : 0);
    return erfc(normal / G_SQRT2) / 2 < probability;
}

Span route_span(const Route *route, const Spot *spot, double enb_height_m)
{
    return (Span){route->ground_m,      enb_height_m,         spot->height_m,
                  route->line_of_sight, spot->shelter.indoor, route->obstacle_quantile};
}

static SpreadStatistics loss_statistics(const PropagationConfig *config, Span span)
{
    return spread_statistics(path_loss_deployment(config->path_loss.kind), config->path_loss.frequency_ghz, span);
}

static double shadow_at(const PropagationConfig *config, const ShadowField *field, const Spot *spot, Span span)
{
    if (!isnan(config->decorrelation_m))
        return shadow_field_at(field, spot->place.x_m, spot->place.y_m);
    return field_at(field, spot->place, loss_statistics(config, span).decorrelation_m[LSP_SF], layer_of(span, spot));
}

void propagation_find_routes(const Propagation *propagation, const Spot *spot, GArray *routes)
{
    const PropagationConfig *config = &propagation->config;
    if (routes->len == propagation->sites->len)
        return;
    double common = shadow_at(config, &propagation->common, spot, (Span){.indoor = spot->shelter.indoor});
    while (routes->len < propagation->sites->len) {
        const Site *site = &g_array_index(propagation->sites, Site, routes->len);
        Point way = hex_displacement(&config->grid, site->place, spot->place);
        Route route = {hypot(way.x_m, way.y_m), to_degrees(atan2(way.x_m, way.y_m)), .common_shadow = common};
        Random random = random_stream(propagation->key, RANDOM_INDOORS, random_pair(routes->len + 1, spot->id));
        route.obstacle_quantile = (float)(random_bits(&random) >> 40) * 0x1p-24F;
        route.line_of_sight = has_sight(config, site, spot, route.ground_m);
        route.own_shadow = shadow_at(config, &site->shadow, spot, route_span(&route, spot, 0));
        g_array_append_val(routes, route);
    }
}

static double shadow_loss(const PropagationConfig *config, const Route *route, double deviation)
{
    return deviation * sqrt(config->site_correlation) * route->common_shadow +
           deviation * sqrt(1 - config->site_correlation) * route->own_shadow;
}

double propagation_loss_db(const Propagation *propagation, const Route *route, const Spot *spot, Span span,
                           double median_db)
{
    const PropagationConfig *config = &propagation->config;
    double deviation_db =
        isnan(config->shadowing_db) ? loss_statistics(config, span).deviation[LSP_SF] : config->shadowing_db;
    return median_db + (isnan(config->penetration_db) ? spot->shelter.loss_db : config->penetration_db) +
           shadow_loss(config, route, deviation_db);
}

/* As in TR 25.996 5.6, the spreads follow the site's own part of the shadowing, which leaves those of different sites
 * independent. If the sites share more than the model allows for, they follow the whole. */
static void find_spreads(const PropagationConfig *config, const Site *site, const Route *route, const Spot *spot,
                         Situation *situation)
{
    SpreadStatistics statistics = spread_statistics(situation->deployment, situation->frequency_ghz, situation->span);
    gboolean own = config->site_correlation <= statistics.site_correlation;
    double normals[LSPS] = {[LSP_SF] = own ? -route->own_shadow : -shadow_loss(config, route, 1)};
    for (int i = LSP_K; i < LSPS; i++)
        if (statistics.deviation[i] > 0)
            normals[i] =
                field_at(&site->others[i], spot->place, statistics.decorrelation_m[i], layer_of(situation->span, spot));
    spreads_correlate(&statistics, normals, own ? sqrt(1 - config->site_correlation) : 1, situation->spreads);
}

void propagation_find_rays(const Propagation *propagation, int site, const Route *route, const Spot *spot,
                           double enb_height_m, Rays *rays)
{
    const PropagationConfig *config = &propagation->config;
    Situation situation = {config->spatial.deployment, config->path_loss.frequency_ghz,
                           route_span(route, spot, enb_height_m), .bearing_deg = route->bearing_deg};
    find_spreads(config, &g_array_index(propagation->sites, Site, site), route, spot, &situation);
    Random random = random_stream(propagation->key, RANDOM_CLUSTERS, random_pair(site, spot->id));
    spatial_draw(config->spatial.family, &situation, &random, rays);
}
