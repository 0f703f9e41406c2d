#include "phy/channel/spatial.h"

#include "phy/channel/scm.h"
#include "phy/channel/tr38901.h"

SpatialModel spatial_model_at(int index)
{
    static const SpatialModel models[] = {
        {SPATIAL_SCM, URBAN_MACRO},
        {SPATIAL_SCM, URBAN_MACRO_15},
        {SPATIAL_SCM, SUBURBAN_MACRO},
        {SPATIAL_SCM, URBAN_MICRO},
        {SPATIAL_SCME, URBAN_MACRO},
        {SPATIAL_SCME, URBAN_MACRO_15},
        {SPATIAL_SCME, SUBURBAN_MACRO},
        {SPATIAL_SCME, URBAN_MICRO},
        {SPATIAL_38901, DEPLOYMENT_NONE},
        {SPATIAL_38901, UMA},
        {SPATIAL_38901, UMI},
        {SPATIAL_38901, RMA},
        {SPATIAL_38901, INH},
        {SPATIAL_DIRECT, DEPLOYMENT_NONE},
    };
    g_assert(index < (int)G_N_ELEMENTS(models));
    return index < 0 ? (SpatialModel){SPATIAL_NONE, DEPLOYMENT_NONE} : models[index];
}

void spatial_draw(SpatialFamily family, const Situation *situation, Random *random, Rays *rays)
{
    rays->taps = rays->count = 0;
    if (family == SPATIAL_SCM)
        scm_draw(situation, random, rays);
    else if (family == SPATIAL_SCME)
        scme_draw(situation, random, rays);
    else if (family == SPATIAL_38901)
        tr38901_draw(situation, random, rays);
    else
        rays_add_direct(rays, situation, 1);
}

static double given_or(double given, double otherwise)
{
    return isnan(given) ? otherwise : given;
}

void lone_link_draw(const LoneLink *link, Random *random, Geometry *geometry)
{
    double enb_deg = 120 * random_uniform(random) - 60, ue_deg = 360 * random_uniform(random);
    if (link->model.family == SPATIAL_SCME)
        scme_mean_angles(link->model.deployment, &enb_deg, &ue_deg);
    Situation situation = {link->model.deployment, link->frequency_ghz, link->span,
                           .bearing_deg = given_or(link->bearing_deg, enb_deg)};
    situation.span.line_of_sight = random_uniform(random) < link->sight_probability;
    geometry->enb = link->enb;
    geometry->ue = link->ue;
    geometry->ue.azimuth_deg = given_or(link->ue.azimuth_deg, situation.bearing_deg + 180 - ue_deg);
    geometry->heading_deg = given_or(link->heading_deg, 360 * random_uniform(random));

    double normals[LSPS];
    for (int i = 0; i < LSPS; i++)
        normals[i] = random_normal(random);
    SpreadStatistics statistics = spread_statistics(situation.deployment, situation.frequency_ghz, situation.span);
    spreads_correlate(&statistics, normals, 1, situation.spreads);
    spatial_draw(link->model.family, &situation, random, &geometry->rays);
}
