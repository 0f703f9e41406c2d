#include "phy/bittrue/estimator.h"

#include <string.h>

#include "phy/bittrue/estimator_kernel.h"
#include "phy/bittrue/sequence.h"
#include "phy/survey.h"

/* The sum over some pilots of residual times residual^H, packed (core/planes.h), and what it would be for noise of
 * unit power. */
typedef struct {
    float sum[COVARIANCE_PLANES], samples;
} Residuals;

struct Estimator {
    Frequencies centres;
    Plane channel[JOINT_CHANNEL_PLANES];
    SurveyPlanes surveyed;
    PhySetup setup;

    const Transmission *transmission;
    Capture *capture;
    gboolean own; /* the pilots are the UE's, and the PRBs listened to are the transmission's */
    Survey survey;
    EstimateErrors errors;
    OwnPilots own_pilots;
    float complex cell_pilots[GRID_SYMBOLS][2 * MAX_PRBS];
    Combs combs;       /* of a layout */
    float pilot_power; /* over that for which the channel is wanted */
    Residuals residuals[MAX_PRBS];
};

Estimator *estimator_new(const PhySetup *setup)
{
    Estimator *estimator = planes_allocate(sizeof(Estimator));
    estimator->setup = *setup;
    return estimator;
}

void estimator_free(Estimator *estimator)
{
    free(estimator);
}

static PilotPattern cell_pattern(const Estimator *estimator, int port, Window window)
{
    return estimator->setup.grid.layout ? pilots_comb_pattern(&estimator->combs, port, window)
                                        : pilots_cell_pattern(port);
}

static void list_cell_pilots(Estimator *estimator, int cell, int64_t subframe, int ports)
{
    const Grid *grid = &estimator->setup.grid;
    for (int symbol = 0; symbol < grid_symbols(grid); symbol++)
        if (grid->layout || grid_pilot_elements(ports, symbol))
            sequence_pilots(grid, cell, subframe, symbol, estimator->cell_pilots[symbol]);
    if (grid->layout == LAYOUT_LTE)
        return;
    estimator->combs = layout_combs(grid, ports, cell, subframe);
    for (int symbol = 0; symbol < grid->symbols; symbol++)
        for (int m = 0; m < 2 * grid_bands(grid); m++)
            estimator->cell_pilots[symbol][m] *= sqrtf(estimator->pilot_power);
}

/* All ports have the cell's mean SINR, and their error is taken to be passed noise. */
static void prepare_cell_pilots(Estimator *estimator, const Scene *scene, const Ether *ether)
{
    const Transmission *transmission = estimator->transmission;
    const Grid *grid = &estimator->setup.grid;
    const Path *path = scene_path_from(scene, scene_own_emission(scene, ether)->cells[transmission->first_point]);
    g_assert(estimator->capture->transmitters == ether_antennas(ether, path->transmitter));
    int ports = grid_cell_ports(grid, estimator->capture->transmitters);
    Survey *survey = &estimator->survey;
    *survey = (Survey){.ports = mask_of_first(ports),
                       .noise = scene_disturbance(scene, ether, path, transmission->prbs, transmission->prb_count)};
    estimator->errors = (EstimateErrors){0};
    LayoutPowers powers = layout_powers(grid, ports);
    estimator->pilot_power = (float)(powers.pilot / powers.data);
    list_cell_pilots(estimator, path->transmitter, ether->subframe, ports);
    ChannelStatistics statistics = scene_statistics(scene, path, survey->noise);
    double on_data = statistics.sinr * powers.data;
    statistics.sinr *= powers.pilot;
    for (int port = 0; port < ports; port++) {
        survey->statistics[port] = statistics;
        PilotPattern pattern = cell_pattern(estimator, port, pilots_cell_window(grid, 0));
        estimator->errors.passed +=
            wiener_filter(estimator->setup.wiener, statistics, &pattern, pattern.prbs / 2)->error * on_data / ports;
    }
}

static void prepare_own_pilots(Estimator *estimator, const Scene *scene, const Ether *ether)
{
    const Transmission *transmission = estimator->transmission;
    const Grid *grid = &estimator->setup.grid;
    PointMap map = {.carrier_prbs = grid->prbs};
    for (int i = 0; i < transmission->prb_count; i++) {
        map.prb[i] = transmission->prbs[i];
        estimator->centres.frequency_mhz.at[i] =
            (float)grid_frequency_mhz(grid, map.prb[i] * PRB_SUBCARRIERS + PRB_SUBCARRIERS / 2);
    }
    frequencies_changed(&estimator->centres, transmission->prb_count);
    Source all;
    source_serving_all(&all, scene, ether);
    source_response(&all, 0, &estimator->centres, estimator->surveyed.ports, estimator->channel);
    Arrival arrival = {ISA_PICK(estimator->setup.isa, combiner_kernels),
                       &all,
                       estimator->channel,
                       &map,
                       scene->antennas,
                       transmission->prb_count};
    estimator->survey = survey_take(&estimator->setup, scene, ether, transmission, &arrival, &estimator->surveyed);
    estimator->errors = survey_errors(&estimator->survey, NULL);
    sequence_own_pilots(&estimator->own_pilots, transmission, all.emission->cells[transmission->first_point],
                        ether->subframe);
}

/* Here and below, `index` counts the PRBs that were listened to. A window of the cell's pilots is centred where those
 * on both sides were. */
static Window window_of(const Estimator *estimator, int index)
{
    const Capture *capture = estimator->capture;
    if (estimator->own)
        return pilots_own_window(&estimator->setup.grid, estimator->transmission, index);
    int count = pilots_cell_window_prbs(&estimator->setup.grid), prb = capture->prbs[index], above = 0, below = 0;
    while (above < count / 2 && index + above + 1 < capture->prb_count &&
           capture->prbs[index + above + 1] == prb + above + 1)
        above++;
    while (above + below + 1 < count && index > below && capture->prbs[index - below - 1] == prb - below - 1)
        below++;
    return (Window){prb - below, count};
}

static PilotPattern pattern_of(const Estimator *estimator, int index, int port, Window window)
{
    return estimator->own ? survey_pattern(&estimator->survey, estimator->transmission, index, port, window.count)
                          : cell_pattern(estimator, port, window);
}

static int column_of(const Estimator *estimator, int port)
{
    return estimator->own ? port : grid_port_antenna(&estimator->setup.grid, estimator->capture->transmitters, port);
}

/* What a port sent on one of its pilots, in the PRB at `index` or in that one's window. */
static float complex pilot_at(const Estimator *estimator, int index, int port, int symbol, int subcarrier)
{
    if (!estimator->own)
        return estimator->cell_pilots[symbol][subcarrier / PILOT_SPACING];
    index += subcarrier / PRB_SUBCARRIERS - estimator->capture->prbs[index];
    return sequence_own_pilot(&estimator->own_pilots, index, port, symbol, subcarrier % PRB_SUBCARRIERS);
}

static float complex complex_at(const float *element, int plane)
{
    return element[plane * PLANE_POINTS] + element[(plane + 1) * PLANE_POINTS] * I;
}

static void store_channel(const Estimator *estimator, int prb, int pair, float channel[2][PADDED_ELEMENTS])
{
    const Capture *capture = estimator->capture;
    for (int symbol = 0, symbols = grid_symbols(&estimator->setup.grid); symbol < symbols; symbol++)
        for (int part = 0; part < 2; part++)
            memcpy(capture_at(capture, symbol, prb * PRB_SUBCARRIERS) +
                       (capture_channel_plane(capture) + 2 * pair + part) * PLANE_POINTS,
                   channel[part] + symbol * PRB_SUBCARRIERS, PRB_SUBCARRIERS * sizeof(float));
}

static void estimate_port(const Estimator *estimator, int index, Window window, int port, const WienerFilter *filter)
{
    const Capture *capture = estimator->capture;
    float complex shown[MAX_RECEIVERS][WINDOW_PILOTS];
    float scale = estimator->own ? (float)(1 / pilots_power(estimator->transmission)) : 1 / estimator->pilot_power;
    for (int p = 0; p < filter->pilots; p++) {
        int symbol = filter->places[p].symbol,
            subcarrier = window.first * PRB_SUBCARRIERS + filter->places[p].subcarrier;
        float complex inverse = conjf(pilot_at(estimator, index, port, symbol, subcarrier)) * scale;
        for (int r = 0; r < capture->receivers; r++)
            shown[r][p] = complex_at(capture_at(capture, symbol, subcarrier), 2 * r) * inverse;
    }
    for (int r = 0; r < capture->receivers; r++) {
        float channel[2][PADDED_ELEMENTS];
        if (filter->pilots % 2)
            shown[r][filter->pilots] = 0;
        ISA_PICK(estimator->setup.isa, estimator_kernels)->smooth(filter, shown[r], channel);
        store_channel(estimator, capture->prbs[index], r * capture->transmitters + column_of(estimator, port), channel);
    }
}

/* What is left on one element once the estimates of all its `ports` are taken off. */
static void add_residual(const Estimator *estimator, int index, Mask ports, Element place, Residuals *residuals)
{
    const Capture *capture = estimator->capture;
    const float *element = capture_at(capture, place.symbol, place.subcarrier);
    int n = capture->receivers;
    float complex left[MAX_RECEIVERS];
    for (int r = 0; r < n; r++)
        left[r] = complex_at(element, 2 * r);
    FOR_EACH_BIT (port, ports) {
        float complex pilot = pilot_at(estimator, index, port, place.symbol, place.subcarrier);
        int plane = capture_channel_plane(capture) + 2 * column_of(estimator, port);
        for (int r = 0; r < n; r++)
            left[r] -= pilot * complex_at(element, plane + 2 * r * capture->transmitters);
    }
    for (int i = 0; i < n; i++)
        for (int k = i; k < n; k++) {
            float complex product = left[i] * conjf(left[k]);
            residuals->sum[i * n + k] += crealf(product);
            residuals->sum[k * n + i] += i == k ? 0 : cimagf(product);
        }
    residuals->samples++;
}

/* A column without a port carries nothing, but must not hold what an earlier capture left. */
static void clear_channel(const Estimator *estimator, int prb, Mask columns)
{
    const Capture *capture = estimator->capture;
    float zeros[2][PADDED_ELEMENTS] = {0};
    FOR_EACH_BIT (column, columns)
        for (int r = 0; r < capture->receivers; r++)
            store_channel(estimator, prb, r * capture->transmitters + column, zeros);
}

static void estimate_prb(Estimator *estimator, int index)
{
    int prb = estimator->capture->prbs[index];
    Window window = window_of(estimator, index);
    Residuals *residuals = &estimator->residuals[prb];
    uint8_t ports_on[GRID_SYMBOLS][PRB_SUBCARRIERS] = {0};
    Mask columns = mask_of_first(estimator->capture->transmitters);
    FOR_EACH_BIT (port, estimator->survey.ports) {
        PilotPattern pattern = pattern_of(estimator, index, port, window);
        const WienerFilter *filter =
            wiener_filter(estimator->setup.wiener, estimator->survey.statistics[port], &pattern, prb - window.first);
        estimate_port(estimator, index, window, port, filter);
        residuals->samples -= (float)((1 - filter->residual) * filter->own_pilots);
        columns &= ~BIT(column_of(estimator, port));
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
            FOR_EACH_BIT (k, pilots_in_prb(&pattern, symbol, prb - window.first))
                ports_on[symbol][k] |= BIT(port);
    }
    if (columns)
        clear_channel(estimator, prb, columns);
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int k = 0; k < PRB_SUBCARRIERS; k++)
            if (ports_on[symbol][k])
                add_residual(estimator, index, ports_on[symbol][k], (Element){symbol, prb * PRB_SUBCARRIERS + k},
                             residuals);
}

/* With a UE's own pilots, `prb` is the transmission's at `index`. */
static Residuals pool_residuals(const Estimator *estimator, int index, int prb)
{
    int n = estimator->capture->receivers, count = pilots_cell_window_prbs(&estimator->setup.grid);
    Window window = estimator->own ? pilots_residual_window(&estimator->setup.grid, estimator->transmission, index, n)
                                   : (Window){prb - count / 2, count};
    Residuals pooled = {0};
    for (int other = MAX(window.first, 0); other < MIN(window.first + window.count, MAX_PRBS); other++) {
        float weight = other == prb || estimator->own ? 1 : (float)NEIGHBOUR_WEIGHT;
        pooled.samples += weight * estimator->residuals[other].samples;
        for (int i = 0; i < n * n; i++)
            pooled.sum[i] += weight * estimator->residuals[other].sum[i];
    }
    if (!estimator->own)
        return pooled;
    pooled.samples = MAX(pooled.samples, 0);
    double lacking = survey_lacking_samples(pooled.samples, n);
    pooled.samples += (float)lacking;
    for (int i = 0; i < n; i++)
        pooled.sum[i * n + i] += (float)(lacking * estimator->survey.noise);
    return pooled;
}

static void store_covariance(const Estimator *estimator, int index, int prb)
{
    const Capture *capture = estimator->capture;
    int n = capture->receivers, symbols = grid_symbols(&estimator->setup.grid);
    Residuals pooled = pool_residuals(estimator, index, prb);
    float scale = (float)(1 + estimator->errors.passed) / pooled.samples, white = (float)estimator->errors.blurred;
    for (int i = 0; i < n; i++)
        white += COVARIANCE_LOADING * scale * pooled.sum[i * n + i] / (float)n;
    for (int i = 0; i < n * n; i++) {
        float value = pooled.sum[i] * scale + (i % (n + 1) == 0 ? white : 0);
        for (int symbol = estimator->setup.grid.control_symbols; symbol < symbols; symbol++) {
            float *row = capture_at(capture, symbol, prb * PRB_SUBCARRIERS) + i * PLANE_POINTS;
            for (int k = 0; k < PRB_SUBCARRIERS; k++)
                row[capture_covariance_plane(capture) * PLANE_POINTS + k] += value;
            for (int k = 0; capture->hides_partners && k < PRB_SUBCARRIERS; k++)
                row[capture_believed_plane(capture) * PLANE_POINTS + k] = value;
        }
    }
}

void estimator_run(Estimator *estimator, const Scene *scene, const Ether *ether, const Transmission *transmission,
                   Capture *capture)
{
    estimator->transmission = transmission;
    estimator->capture = capture;
    estimator->own = transmission->pilots != PILOTS_OF_CELL;
    memset(estimator->residuals, 0, sizeof estimator->residuals);
    if (estimator->own)
        prepare_own_pilots(estimator, scene, ether);
    else
        prepare_cell_pilots(estimator, scene, ether);
    for (int i = 0; i < capture->prb_count; i++)
        estimate_prb(estimator, i);
    gboolean logical = estimator->setup.grid.layout != LAYOUT_LTE;
    for (int i = 0; i < (logical ? capture->prb_count : transmission->prb_count); i++)
        store_covariance(estimator, i, logical ? capture->prbs[i] : transmission->prbs[i]);
}
