/* What lies between places, whatever the antennas: wrap-around, line of sight, path loss, penetration, shadowing, and
 * the rays of a spatial model. */
#pragma once

#include "net/layout.h"
#include "phy/channel/path_loss.h"
#include "phy/channel/sight.h"
#include "phy/channel/spatial.h"

typedef struct {
    HexGrid grid; /* for its wrap-around */
    PathLoss path_loss;
    double penetration_db, shadowing_db, decorrelation_m; /* NAN where the model has one for each UE or link */
    double site_correlation;
    Sight sight;
    Buildings buildings;
    SpatialModel spatial;
} PropagationConfig;

typedef struct Propagation Propagation;

Propagation *propagation_new(const PropagationConfig *config, RandomKey key);
void propagation_free(Propagation *propagation);

/* The site at that place, counted from 0; a new one if there is none. The cells of a site share their line of sight,
 * shadowing and rays. */
int propagation_site(Propagation *propagation, Point place);

int propagation_site_count(const Propagation *propagation);
Point propagation_site_place(const Propagation *propagation, int site);

/* A UE, as far as propagation cares. */
typedef struct {
    int id;
    Point place;
    double height_m;
    Shelter shelter;
} Spot;

/* The way from a site to a spot. */
typedef struct {
    double ground_m, bearing_deg;
    double common_shadow, own_shadow; /* unit normals: the part that all sites share, and the site's own */
    float obstacle_quantile;
    gboolean line_of_sight;
} Route;

/* Extends `routes`, which holds a Route to `spot` from each of the first sites, to all of them. */
void propagation_find_routes(const Propagation *propagation, const Spot *spot, GArray *routes);

Span route_span(const Route *route, const Spot *spot, double enb_height_m);

/* Between isotropic antennas: a path loss, with penetration and shadowing. */
double propagation_loss_db(const Propagation *propagation, const Route *route, const Spot *spot, Span span,
                           double median_db);

/* Of a spatial model. They are a function of the site, the UE and its place, and are not stored. */
void propagation_find_rays(const Propagation *propagation, int site, const Route *route, const Spot *spot,
                           double enb_height_m, Rays *rays);
