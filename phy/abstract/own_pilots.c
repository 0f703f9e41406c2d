#include "phy/abstract/own_pilots.h"

#include <math.h>

/* About as far as data lies from the pilots that it is estimated from. */
enum { NEARBY_SUBCARRIERS = 6, NEARBY_SYMBOLS = 3 };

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
            interference_move_probe(interference, &map, point,
                                    window.first * PRB_SUBCARRIERS +
                                        (2 * probe + 1) * window.count * PRB_SUBCARRIERS / (2 * WINDOW_PROBES));
        }
        frequencies_changed(&interference->at_probe, interference->points);
        interference_find_at(interference, (Places){&interference->at_probe, &map}, 1, interference->nearby);
        interference_accumulate(interference, interference->nearby, weight * survey->samples / WINDOW_PROBES,
                                probe == 0, interference->believed);
    }
    interference_add_white(interference, weight * lacking * survey->noise + errors->blurred, COVARIANCE_LOADING,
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
    interference_start_white(interference, interference_samples(interference), covariance);
    interference_add_others(interference, interference_samples(interference), OTHERS_UNPAIRED, covariance);
    Source all;
    source_serving_all(&all, scene, interference->ether);
    Arrival arrival = interference_arrive(interference, &all);
    Survey survey = survey_take(&interference->setup, scene, interference->ether, interference->transmission, &arrival,
                                &interference->surveyed);
    interference_accumulate(interference, covariance, 1, FALSE, on_pilots);
    arrival_add_partners(&arrival, interference->transmission, PARTNERS_ALL, covariance);
    interference_add_others(interference, interference_samples(interference), OTHERS_PAIRED, covariance);
    EstimateErrors expected = survey_errors(&survey, NULL);
    scale_distortions(interference, &all, &survey);
    double whitened[MAX_ANTENNAS] = {0};
    if (scene->receiver.whitens)
        whiten_ports(interference, &survey, on_pilots, whitened);
    else
        contaminate_ports(interference, &survey, on_pilots, whitened);
    EstimateErrors errors = survey_errors(&survey, whitened);
    interference_accumulate(interference, on_pilots, errors.passed, FALSE, covariance);
    interference_add_white(interference, errors.blurred, 0, covariance);
    for (int k = 0; k < MAX_ANTENNAS; k++)
        amplitudes[k] = (float)sqrt(errors.kept[k] * sampling_loss(interference, &survey, k));
    believe_own_pilots(interference, &survey, &expected);
    interference->weighed = interference->believed;
    interference->scatter = find_scatter(interference, &survey);
}
