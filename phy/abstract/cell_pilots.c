#include "phy/abstract/cell_pilots.h"

#include <math.h>

/* A cell's pilots go out on each port in turn, whatever the precoder of the data. */
static void add_cell_pilots(Interference *interference, const Path *path, Places places, Plane covariance[])
{
    const Scene *scene = interference->scene;
    const Grid *grid = &interference->setup.grid;
    int n = ether_antennas(interference->ether, path->transmitter), ports = grid_cell_ports(grid, n);
    for (int plane = 0, port = 0; plane < n * n; plane++) {
        gboolean sends = port < ports && plane == grid_port_antenna(grid, n, port) * (n + 1);
        interference->planes->accumulate(interference->ether->powers[path->transmitter],
                                         sends ? 1.0F / (float)ports : 0, TRUE, grid->prbs,
                                         &interference->pilots[plane]);
        port += sends;
    }
    fading_response(path->fading, scene->moment, places.frequencies, scene_amplitude(scene, path),
                    interference->channel);
    interference->combiner->add_interferer((Shape){scene->antennas, n, interference->points}, interference->channel,
                                           interference->pilots, places.map, covariance);
}

gboolean interference_misleads(const Interference *interference)
{
    const Scene *scene = interference->scene;
    for (int i = 0; interference->transmission && i < scene->interferer_count; i++) {
        const Emission *emission = interference->ether->emissions[scene->interferers[i].transmitter];
        if (emission->active && (emission->antennas > 1 || interference->setup.grid.layout))
            return TRUE;
    }
    return interference_has_partners(interference);
}

/* To where a window's pilots lie: two probes within a point's PRB, for one in the neighbours on each side. */
static void probe_cell_window(Interference *interference, int probe, PointMap *map)
{
    static const int from_start[WINDOW_PROBES] = {-7, 2, 9, 18}, in_wide_window[WINDOW_PROBES] = {-21, -4, 4, 21};
    const Grid *grid = &interference->setup.grid;
    for (int point = 0; point < interference->points; point++)
        if (grid->layout)
            interference->at_probe.frequency_mhz.at[point] =
                interference->at_points.frequency_mhz.at[point] + (float)(in_wide_window[probe] * grid->subcarrier_mhz);
        else
            interference_move_probe(interference, map, point,
                                    interference->map.prb[point] * PRB_SUBCARRIERS + from_start[probe]);
    frequencies_changed(&interference->at_probe, interference->points);
}

/* In LTE, pilots meet pilots. Where they hop, they meet what data does. */
static void find_on_cell_pilots(Interference *interference, const Path *wanted, Places places, Plane covariance[])
{
    const Scene *scene = interference->scene;
    interference_start_white(interference, places, covariance);
    if (interference->setup.grid.layout) {
        interference_add_others(interference, places, OTHERS_ALL, covariance);
        return;
    }
    const Emission *left_out = interference->transmission ? NULL : scene_own_emission(scene, interference->ether);
    for (int i = -1; i < scene->interferer_count; i++) {
        const Path *path = scene_path(scene, i);
        const Emission *emission = interference->ether->emissions[path->transmitter];
        if (path != wanted && emission != left_out && emission->active)
            add_cell_pilots(interference, path, places, covariance);
    }
}

void interference_believe_cell_pilots(Interference *interference, const Path *wanted, float partner_factor)
{
    PointMap map = interference->map;
    Places places = {&interference->at_probe, &map};
    for (int probe = 0; probe < WINDOW_PROBES; probe++) {
        probe_cell_window(interference, probe, &map);
        find_on_cell_pilots(interference, wanted, places, interference->nearby);
        interference_accumulate(interference, interference->nearby, 1.0 / WINDOW_PROBES, probe == 0,
                                interference->believed);
    }
    if (!interference_misleads(interference))
        return;
    interference->weighed = interference->nearby;
    interference_accumulate(interference, interference->believed, 1, TRUE, interference->weighed);
    interference_add_partners(interference, interference_samples(interference), partner_factor, interference->weighed);
}

/* Of one tap at one receive antenna, with a scheme's weights. `gains` holds every `taps`-th for the pairs of antennas.
 */
static double tap_power(const Nti *nti, int receivers, const float complex gains[], int taps)
{
    double sum = 0;
    for (int r = 0; r < receivers; r++)
        for (int column = 0; column < nti->length * nti->symbols; column++) {
            float complex beam = 0;
            for (int a = 0; a < nti->antennas; a++)
                beam += gains[(r * nti->antennas + a) * taps] * nti->weights[column * nti->antennas + a];
            sum += squared_magnitude(beam);
        }
    return sum / (receivers * nti->length);
}

/* Turns the gains of each tap from those of the antennas into those of the virtual ones. */
static void turn_taps(const Matrix *virtual_antennas, int receivers, int taps, float complex gains[])
{
    int n = virtual_antennas->rows;
    for (int i = 0; i < receivers * taps; i++) {
        float complex *row = gains + i / taps * n * taps + i % taps, turned[MAX_ANTENNAS] = {0};
        for (int k = 0; k < n * n; k++)
            turned[k % n] += row[k / n * taps] * (float complex)virtual_antennas->at[k];
        for (int a = 0; a < n; a++)
            row[a * taps] = turned[a];
    }
}

/* The first port's filter and the first PRB's scheme stand for all. */
void interference_add_distortion(Interference *interference, const Source *serving)
{
    const Transmission *transmission = interference->transmission;
    const Scene *scene = interference->scene;
    const Path *path = serving->path[0];
    double disturbance =
        scene_disturbance(scene, interference->ether, path, transmission->prbs, transmission->prb_count);
    const WienerFilter *filter =
        wiener_typical_filter(interference->setup.wiener, scene_statistics(scene, path, disturbance),
                              grid_cell_ports(&interference->setup.grid, serving->columns.count));
    const double *delay_ns;
    int taps = fading_delays(path->fading, &delay_ns);
    float complex gains[MAX_ANTENNAS * MAX_ANTENNAS * MAX_TAPS];
    fading_taps(path->fading, scene->moment, gains);
    if (serving->emission->virtual_antennas)
        turn_taps(serving->emission->virtual_antennas, scene->antennas, taps, gains);
    double distortion = 0;
    for (int tap = 0; tap < taps; tap++)
        distortion += tap_power(transmission->schemes[0], scene->antennas, gains + tap, taps) *
                      wiener_tap_distortion(interference->setup.wiener, filter, delay_ns[tap]);
    interference_add_white(interference, MAX(distortion - filter->distortion, 0) * pow(serving->amplitudes[0], 2), 0,
                           interference->covariance);
}
