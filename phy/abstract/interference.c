#include "phy/abstract/interference.h"

#include <math.h>

/* A covariance from pilots is the mean over a window, across which the interferers' channels change. */
enum { WINDOW_PROBES = 4 };

/* About as far as data lies from the pilots that it is estimated from. */
enum { NEARBY_SUBCARRIERS = 6, NEARBY_SYMBOLS = 3 };

/* Where a covariance is taken. */
typedef struct {
    Frequencies *frequencies;
    const PointMap *map;
} Places;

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

static Places sample_points(Interference *interference)
{
    return (Places){&interference->at_points, &interference->map};
}

Arrival interference_arrive(Interference *interference, const Source *source)
{
    return arrive(interference, source, sample_points(interference));
}

static void start_white(const Interference *interference, Places places, Plane covariance[])
{
    scene_start_white(interference->scene, interference->ether, interference->combiner, interference->points,
                      places.map, covariance);
}

/* Of the other transmitters: all, the other UE of an uplink pair, or all but that. */
typedef enum { OTHERS_ALL, OTHERS_PAIRED, OTHERS_UNPAIRED } Others;

static void add_others(Interference *interference, Places places, Others which, Plane covariance[])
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

static gboolean has_partners(const Interference *interference)
{
    return interference->transmission && scene_own_emission(interference->scene, interference->ether)->shared;
}

static void add_partners(Interference *interference, Places places, float factor, Plane covariance[])
{
    if (!has_partners(interference))
        return;
    Source all;
    source_serving_all(&all, interference->scene, interference->ether);
    for (int i = 0; i < all.paths; i++)
        all.amplitudes[i] *= factor;
    Arrival arrival = arrive(interference, &all, places);
    arrival_add_partners(&arrival, interference->transmission, PARTNERS_ALL, covariance);
}

static void find_data(Interference *interference, Places places, float partner_factor, Plane covariance[])
{
    start_white(interference, places, covariance);
    add_others(interference, places, OTHERS_ALL, covariance);
    add_partners(interference, places, partner_factor, covariance);
}

void interference_find(Interference *interference, float partner_factor)
{
    find_data(interference, sample_points(interference), partner_factor, interference->covariance);
}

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

/* Moves a point of the probe, and of a copy of the map. */
static void move_probe(Interference *interference, PointMap *map, int point, int subcarrier)
{
    const Grid *grid = &interference->setup.grid;
    subcarrier = CLAMP(subcarrier, 0, grid->prbs * PRB_SUBCARRIERS - 1);
    map->prb[point] = subcarrier / PRB_SUBCARRIERS;
    interference->at_probe.frequency_mhz.at[point] = (float)grid_frequency_mhz(grid, subcarrier);
}

/* sum += weight times `planes`, from zero if it is the `first` */
static void accumulate(const Interference *interference, const Plane planes[], double weight, gboolean first,
                       Plane sum[])
{
    for (int plane = 0; plane < covariance_planes(interference); plane++)
        interference->planes->accumulate(&planes[plane], (float)weight, first, interference->points, &sum[plane]);
}

gboolean interference_misleads(const Interference *interference)
{
    const Scene *scene = interference->scene;
    for (int i = 0; interference->transmission && i < scene->interferer_count; i++) {
        const Emission *emission = interference->ether->emissions[scene->interferers[i].transmitter];
        if (emission->active && (emission->antennas > 1 || interference->setup.grid.layout))
            return TRUE;
    }
    return has_partners(interference);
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
            move_probe(interference, map, point, interference->map.prb[point] * PRB_SUBCARRIERS + from_start[probe]);
    frequencies_changed(&interference->at_probe, interference->points);
}

/* In LTE, pilots meet pilots. Where they hop, they meet what data does. */
static void find_on_cell_pilots(Interference *interference, const Path *wanted, Places places, Plane covariance[])
{
    const Scene *scene = interference->scene;
    start_white(interference, places, covariance);
    if (interference->setup.grid.layout) {
        add_others(interference, places, OTHERS_ALL, covariance);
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
        accumulate(interference, interference->nearby, 1.0 / WINDOW_PROBES, probe == 0, interference->believed);
    }
    if (!interference_misleads(interference))
        return;
    interference->weighed = interference->nearby;
    accumulate(interference, interference->believed, 1, TRUE, interference->weighed);
    add_partners(interference, sample_points(interference), partner_factor, interference->weighed);
}

/* Adds white noise: of a power, and a share of the mean that is there. */
static void add_white(const Interference *interference, double power, float share, Plane covariance[])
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

/* All that is left on a UE's own pilots has been precoded as data is. */
static void believe_own_pilots(Interference *interference, const Survey *survey, const EstimateErrors *errors)
{
    const Transmission *transmission = interference->transmission;
    int per_prb = interference->points / transmission->prb_count;
    double lacking = survey_lacking_samples(survey->samples, interference->scene->antennas);
    double weight = (1 + errors->passed) / (survey->samples + lacking);
    Window windows[MAX_PRBS] = {0};
    for (int i = 0; i < transmission->prb_count; i++)
        windows[i] = pilots_residual_window(&interference->setup.grid, transmission, i, interference->scene->antennas);
    PointMap map = interference->map;
    for (int probe = 0; probe < WINDOW_PROBES; probe++) {
        for (int point = 0; point < interference->points; point++) {
            Window window = windows[point / per_prb];
            move_probe(interference, &map, point,
                       window.first * PRB_SUBCARRIERS +
                           (2 * probe + 1) * window.count * PRB_SUBCARRIERS / (2 * WINDOW_PROBES));
        }
        frequencies_changed(&interference->at_probe, interference->points);
        find_data(interference, (Places){&interference->at_probe, &map}, 1, interference->nearby);
        accumulate(interference, interference->nearby, weight * survey->samples / WINDOW_PROBES, probe == 0,
                   interference->believed);
    }
    add_white(interference, weight * lacking * survey->noise + errors->blurred, COVARIANCE_LOADING,
              interference->believed);
}

/* A covariance from K samples costs a factor of 1 - n / K, by the moments of an inverse Wishart matrix. n is one for
 * each dimension that is free to suppress interference, and for the scale of the soft bits one at low SINR and a half
 * at high (effective_mislead, to second order). Samples that are made up do not scatter. Under a DFT the scale
 * matters only through the equaliser's weights, which is left to `scatter`. */
static double sampling_loss(const Interference *interference, const Survey *survey, int port)
{
    double lacking = survey_lacking_samples(survey->samples, interference->scene->antennas);
    const Transmission *transmission = interference->transmission;
    const Nti *nti = transmission->schemes[0];
    double layers = (double)mask_count(nti_symbols_of(nti, transmission->sent)) / nti->length;
    double spare = interference->scene->receiver.whitens ? MAX(interference->scene->antennas - layers, 0) : 0;
    double error = 1 / (1 + survey->statistics[port].sinr * interference->scene->antennas / layers);
    double scale = transmission->spreading == SPREAD_NOT ? 0.5 + 0.5 * error : 0;
    return 1 - (scale + spare) * survey->samples / pow(survey->samples + lacking, 2);
}

/* White noise is measured on all antennas. What all PRBs have in common does no harm. */
static double find_scatter(const Interference *interference, const Survey *survey)
{
    const Scene *scene = interference->scene;
    double all = survey->samples + survey_lacking_samples(survey->samples, scene->antennas);
    return survey->samples / (all * all * (scene->receiver.whitens ? 1 : scene->antennas)) *
           (1 - survey->pooled_prbs / interference->transmission->prb_count);
}

/* A filter's distortion is a share of the power of a channel that varies as its model does. But a beam that was matched
 * to the channel varies less, and a link may differ from its model. So this gives, for each port in `surveyed.ports`,
 * the power at which the model would change as much toward a nearby element. FALSE if the model hardly changes. */
static gboolean find_varying_powers(Interference *interference, const Source *source, const FadingModel *model,
                                    double powers[MAX_ANTENNAS])
{
    const Scene *scene = interference->scene;
    const Grid *grid = &interference->setup.grid;
    double later_s = NEARBY_SYMBOLS * grid->symbol_s, mhz = NEARBY_SUBCARRIERS * grid->subcarrier_mhz;
    double complex expected =
        fading_model_correlation(model, mhz, later_s * scene_path_moment(scene, source->path[0], 0).doppler_hz);
    double unforeseen = 1 - squared_magnitude(expected);
    if (unforeseen < 1e-4)
        return FALSE;
    for (int point = 0; point < interference->points; point++)
        interference->at_probe.frequency_mhz.at[point] = interference->at_points.frequency_mhz.at[point] + (float)mhz;
    frequencies_changed(&interference->at_probe, interference->points);
    source_response(source, later_s, &interference->at_probe, interference->scratch, interference->channel);
    Arrival arrival = {interference->combiner, source,          interference->channel,
                       &interference->map,     scene->antennas, interference->points};
    Plane *before = interference->surveyed.ports, *change = interference->scratch;
    int count = transmission_ports(interference->transmission);
    arrival_ports(&arrival, interference->transmission, change);
    for (int i = 0; i < scene->antennas * count; i++)
        interference->planes->accumulate_complex(before + 2 * i, (float complex) - expected, FALSE, arrival.points,
                                                 change + 2 * i);
    for (int k = 0; k < count; k++)
        powers[k] = arrival_power(&arrival, change, count, k) / unforeseen;
    return TRUE;
}

static void scale_distortions(Interference *interference, const Source *all, Survey *survey)
{
    double varying[MAX_ANTENNAS] = {0};
    if (!find_varying_powers(interference, all, survey->statistics[mask_first(survey->ports)].model, varying))
        return;
    FOR_EACH_BIT (k, survey->ports)
        survey->distortions[k] *=
            varying[k] * pilots_power(interference->transmission) / (survey->statistics[k].sinr * survey->noise);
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
    add_white(interference, MAX(distortion - filter->distortion, 0) * pow(serving->amplitudes[0], 2), 0,
              interference->covariance);
}

/* Each port's mean SINR at one antenna, against a covariance that is whitened. */
static void whiten_ports(Interference *interference, const Survey *survey, Plane covariance[], double sinr[])
{
    Shape shape = {interference->scene->antennas, transmission_ports(interference->transmission), interference->points};
    Plane *gain = interference->scratch;
    interference->combiner->match(shape, &(Observed){interference->surveyed.ports, covariance, covariance, NULL},
                                  (Matched){.gain = gain});
    FOR_EACH_BIT (k, survey->ports) {
        double sum = interference->planes->total(&gain[k * shape.transmitters + k], shape.points);
        sinr[k] = MAX(sum * pilots_power(interference->transmission) / (shape.points * shape.receivers), 1e-9);
    }
}

/* The same for a receiver that takes the noise to be white. An estimate's error points at the interferers whose pilots
 * caused it, and so lets n tr(R^2) / tr(R)^2 times as much of their data through as an error in any direction would. */
static void contaminate_ports(const Interference *interference, const Survey *survey, const Plane covariance[],
                              double sinr[])
{
    int n = interference->scene->antennas;
    double squares = 0, traces = 0;
    for (int point = 0; point < interference->points; point++) {
        double trace = 0;
        for (int i = 0; i < n; i++)
            for (int k = 0; k < n; k++) {
                double part = covariance[i * n + k].at[point];
                squares += (i == k ? 1 : 2) * part * part;
                trace += i == k ? part : 0;
            }
        traces += trace * trace;
    }
    FOR_EACH_BIT (k, survey->ports)
        sinr[k] = survey->statistics[k].sinr * traces / (n * squares);
}

void interference_find_on_own_pilots(Interference *interference, float amplitudes[MAX_ANTENNAS])
{
    const Scene *scene = interference->scene;
    Plane *covariance = interference->covariance, *on_pilots = interference->surveyed.clashing;
    start_white(interference, sample_points(interference), covariance);
    add_others(interference, sample_points(interference), OTHERS_UNPAIRED, covariance);
    Source all;
    source_serving_all(&all, scene, interference->ether);
    Arrival arrival = interference_arrive(interference, &all);
    Survey survey = survey_take(&interference->setup, scene, interference->ether, interference->transmission, &arrival,
                                &interference->surveyed);
    accumulate(interference, covariance, 1, FALSE, on_pilots);
    arrival_add_partners(&arrival, interference->transmission, PARTNERS_ALL, covariance);
    add_others(interference, sample_points(interference), OTHERS_PAIRED, covariance);
    EstimateErrors expected = survey_errors(&survey, NULL);
    scale_distortions(interference, &all, &survey);
    double whitened[MAX_ANTENNAS] = {0};
    if (scene->receiver.whitens)
        whiten_ports(interference, &survey, on_pilots, whitened);
    else
        contaminate_ports(interference, &survey, on_pilots, whitened);
    EstimateErrors errors = survey_errors(&survey, whitened);
    accumulate(interference, on_pilots, errors.passed, FALSE, covariance);
    add_white(interference, errors.blurred, 0, covariance);
    for (int k = 0; k < MAX_ANTENNAS; k++)
        amplitudes[k] = (float)sqrt(errors.kept[k] * sampling_loss(interference, &survey, k));
    believe_own_pilots(interference, &survey, &expected);
    interference->weighed = interference->believed;
    interference->scatter = find_scatter(interference, &survey);
}
