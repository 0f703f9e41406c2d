#include "net/propagation.h"

#include "core/units.h"
#include "phy/channel/shadowing.h"

#define SAME_PLACE_M 1e-3

typedef struct {
    Point place;
    ShadowField shadow;
} Site;

struct Propagation {
    PropagationConfig config;
    RandomKey key;
    ShadowField common; /* the UE's own surroundings, which shade every site alike */
    GArray *sites;
};

static void draw_field(const Propagation *propagation, ShadowField *field, uint64_t entity)
{
    Random random = random_stream(propagation->key, RANDOM_SHADOWING, entity);
    shadow_field_init(field, propagation->config.decorrelation_m, &random);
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
    Site site = {.place = place};
    draw_field(propagation, &site.shadow, propagation->sites->len + 1);
    g_array_append_val(propagation->sites, site);
    return (int)propagation->sites->len - 1;
}

static double shadow_db(const ShadowField *field, double deviation_db, Point place)
{
    return deviation_db > 0 ? deviation_db * shadow_field_at(field, place.x_m, place.y_m) : 0;
}

void propagation_find_routes(const Propagation *propagation, Point place, GArray *routes)
{
    const PropagationConfig *config = &propagation->config;
    if (routes->len == propagation->sites->len)
        return;
    double common_db = shadow_db(&propagation->common, config->shadowing_db * sqrt(config->site_correlation), place);
    while (routes->len < propagation->sites->len) {
        const Site *site = &g_array_index(propagation->sites, Site, routes->len);
        Point way = hex_displacement(&config->grid, site->place, place);
        Route route = {hypot(way.x_m, way.y_m), to_degrees(atan2(way.x_m, way.y_m)),
                       common_db +
                           shadow_db(&site->shadow, config->shadowing_db * sqrt(1 - config->site_correlation), place)};
        g_array_append_val(routes, route);
    }
}

double propagation_loss_db(const Propagation *propagation, const Route *route, Span span)
{
    return path_loss_db(&propagation->config.path_loss, span) + propagation->config.penetration_db + route->shadow_db;
}
