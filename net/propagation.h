/* The long-term loss between places: wrap-around, path loss, penetration and shadowing. */
#pragma once

#include "net/layout.h"
#include "phy/channel/path_loss.h"

typedef struct {
    HexGrid grid; /* for its wrap-around */
    PathLoss path_loss;
    double penetration_db, shadowing_db, site_correlation, decorrelation_m;
} PropagationConfig;

typedef struct Propagation Propagation;

Propagation *propagation_new(const PropagationConfig *config, RandomKey key);
void propagation_free(Propagation *propagation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Propagation, propagation_free)

/* The site at that place, counted from 0; a new one if there is none. The cells of a site share their shadowing. */
int propagation_site(Propagation *propagation, Point place);

/* The way from a site to a place, whatever the antennas. */
typedef struct {
    double ground_m, bearing_deg, shadow_db;
} Route;

/* Extends `routes`, which holds a Route to `place` from each of the first sites, to all of them. */
void propagation_find_routes(const Propagation *propagation, Point place, GArray *routes);

/* Between isotropic antennas. */
double propagation_loss_db(const Propagation *propagation, const Route *route, Span span);
