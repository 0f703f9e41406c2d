#include "phy/abstract/interference.h"

static int covariance_planes(const Interference *interference)
{
    return interference->scene->antennas * interference->scene->antennas;
}

static Arrival arrive(Interference *interference, const Source *source, Places places)
{
    const Scene *scene = interference->scene;
    source_response(source, 0, places.frequencies, interference->scratch, interference->channel);
    return (Arrival){interference->combiner, source, interference->channel, places.map, scene->antennas,
                     interference->points};
}

Arrival interference_arrive(Interference *interference, const Source *source)
{
    return arrive(interference, source, interference_samples(interference));
}

void interference_start_white(const Interference *interference, Places places, Plane covariance[])
{
    scene_start_white(interference->scene, interference->ether, interference->combiner, interference->points,
                      places.map, covariance);
}

void interference_add_others(Interference *interference, Places places, Others which, Plane covariance[])
{
    Source source;
    for (int next = 0; source_next_interferer(&source, interference->scene, interference->ether, &next);) {
        if (which != OTHERS_ALL && ether_is_paired(interference->ether, interference->transmission, source.path[0]) !=
                                       (which == OTHERS_PAIRED))
            continue;
        emission_prefetch(source.emission, places.map->prb[0], places.map->prb[interference->points - 1]);
        Arrival arrival = arrive(interference, &source, places);
        arrival_add_emission(&arrival, covariance);
    }
}

void interference_add_partners(Interference *interference, Places places, float factor, Plane covariance[])
{
    if (!interference_has_partners(interference))
        return;
    Source all;
    source_serving_all(&all, interference->scene, interference->ether);
    for (int i = 0; i < all.paths; i++)
        all.amplitudes[i] *= factor;
    Arrival arrival = arrive(interference, &all, places);
    arrival_add_partners(&arrival, interference->transmission, PARTNERS_ALL, covariance);
}

void interference_find_at(Interference *interference, Places places, float partner_factor, Plane covariance[])
{
    interference_start_white(interference, places, covariance);
    interference_add_others(interference, places, OTHERS_ALL, covariance);
    interference_add_partners(interference, places, partner_factor, covariance);
}

void interference_find(Interference *interference, float partner_factor)
{
    interference_find_at(interference, interference_samples(interference), partner_factor, interference->covariance);
}

void interference_move_probe(Interference *interference, PointMap *map, int point, int subcarrier)
{
    const Grid *grid = &interference->setup.grid;
    subcarrier = CLAMP(subcarrier, 0, grid->prbs * PRB_SUBCARRIERS - 1);
    map->prb[point] = subcarrier / PRB_SUBCARRIERS;
    interference->at_probe.frequency_mhz.at[point] = (float)grid_frequency_mhz(grid, subcarrier);
}

void interference_accumulate(const Interference *interference, const Plane planes[], double weight, gboolean first,
                             Plane sum[])
{
    for (int plane = 0; plane < covariance_planes(interference); plane++)
        interference->planes->accumulate(&planes[plane], (float)weight, first, interference->points, &sum[plane]);
}

void interference_add_white(const Interference *interference, double power, float share, Plane covariance[])
{
    int n = interference->scene->antennas;
    Plane added;
    for (int point = 0; point < PLANE_POINTS; point++)
        added.at[point] = (float)power;
    for (int r = 0; share > 0 && r < n; r++)
        interference->planes->accumulate(&covariance[r * n + r], share / (float)n, FALSE, interference->points, &added);
    for (int r = 0; r < n; r++)
        interference->planes->accumulate(&added, 1, FALSE, interference->points, &covariance[r * n + r]);
}
