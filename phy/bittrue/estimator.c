#include "phy/bittrue/estimator.h"

#include <string.h>

#include "phy/bittrue/estimator_kernel.h"
#include "phy/bittrue/sequence.h"

/* Keeps a covariance from few samples invertible, and limits what it can suppress to 30 dB. */
#define LOADING 1e-3F

typedef struct {
    const PhySetup *setup;
    Capture *capture;
    const WienerFilter *filters[MAX_CELL_PORTS][WINDOW_PRBS];
    float complex pilots[GRID_SYMBOLS][2 * MAX_PRBS];
    /* The sum over a PRB's pilots of residual times residual^H, packed (core/planes.h), and what it would be for
     * noise of unit power. */
    float residuals[MAX_PRBS][MAX_ANTENNAS * MAX_ANTENNAS], expected[MAX_PRBS];
} Estimate;

/* What one pilot shows of the channel to one receive antenna. */
static float complex shown_by(const Estimate *estimate, int symbol, int subcarrier, int receiver)
{
    const float *received = capture_at(estimate->capture, symbol, subcarrier) + 2 * receiver * PLANE_POINTS;
    return (received[0] + received[PLANE_POINTS] * I) * conjf(estimate->pilots[symbol][subcarrier / PILOT_SPACING]);
}

static void add_residual(int n, const float complex residual[], float sum[])
{
    for (int i = 0; i < n; i++)
        for (int k = i; k < n; k++) {
            float complex product = residual[i] * conjf(residual[k]);
            sum[i * n + k] += crealf(product);
            sum[k * n + i] += i == k ? 0 : cimagf(product);
        }
}

static void store_channel(const Capture *capture, int prb, int pair, float channel[2][PADDED_ELEMENTS])
{
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int part = 0; part < 2; part++)
            memcpy(capture_at(capture, symbol, prb * PRB_SUBCARRIERS) +
                       (capture_channel_plane(capture) + 2 * pair + part) * PLANE_POINTS,
                   channel[part] + symbol * PRB_SUBCARRIERS, PRB_SUBCARRIERS * sizeof(float));
}

/* The window is centred where the PRBs on both sides were listened to. */
static int window_of(const Capture *capture, int index)
{
    gboolean above = index + 1 < capture->prb_count && capture->prbs[index + 1] == capture->prbs[index] + 1;
    gboolean below = index > 0 && capture->prbs[index - 1] == capture->prbs[index] - 1;
    return capture->prbs[index] - (!below ? 0 : above ? 1 : 2);
}

static void estimate_antenna(Estimate *estimate, int prb, int first_prb, int antenna)
{
    const Capture *capture = estimate->capture;
    const WienerFilter *filter = estimate->filters[antenna][prb - first_prb];
    float complex residuals[WINDOW_PILOTS][MAX_ANTENNAS], shown[WINDOW_PILOTS];
    float channel[2][PADDED_ELEMENTS];
    for (int r = 0; r < capture->receivers; r++) {
        for (int p = 0; p < filter->pilots; p++)
            shown[p] = shown_by(estimate, filter->places[p].symbol,
                                first_prb * PRB_SUBCARRIERS + filter->places[p].subcarrier, r);
        ISA_PICK(estimate->setup->isa, estimator_kernels)->smooth(filter, shown, channel);
        store_channel(capture, prb, r * capture->transmitters + antenna, channel);
        for (int p = 0; p < filter->pilots; p++) {
            int element = filter->places[p].symbol * PRB_SUBCARRIERS + filter->places[p].subcarrier % PRB_SUBCARRIERS;
            residuals[p][r] = shown[p] - (channel[0][element] + channel[1][element] * I);
        }
    }
    for (int p = 0; p < filter->pilots; p++)
        if (filter->places[p].subcarrier / PRB_SUBCARRIERS == prb - first_prb) {
            add_residual(capture->receivers, residuals[p], estimate->residuals[prb]);
            estimate->expected[prb] += (float)filter->residual;
        }
}

static void store_covariance(const Estimate *estimate, int prb, float growth)
{
    const Capture *capture = estimate->capture;
    int n = capture->receivers;
    float covariance[MAX_ANTENNAS * MAX_ANTENNAS] = {0}, expected = 0, trace = 0;
    for (int other = MAX(prb - 1, 0); other <= MIN(prb + 1, estimate->setup->grid.prbs - 1); other++) {
        float weight = other == prb ? 1 : (float)NEIGHBOUR_WEIGHT;
        expected += weight * estimate->expected[other];
        for (int i = 0; i < n * n; i++)
            covariance[i] += weight * estimate->residuals[other][i];
    }
    for (int i = 0; i < n; i++)
        trace += covariance[i * n + i];
    for (int i = 0; i < n * n; i++) {
        float value = (covariance[i] + (i % (n + 1) == 0 ? LOADING * trace / (float)n : 0)) * growth / expected;
        for (int symbol = estimate->setup->grid.control_symbols; symbol < GRID_SYMBOLS; symbol++) {
            float *row = capture_at(capture, symbol, prb * PRB_SUBCARRIERS) +
                         (capture_covariance_plane(capture) + i) * PLANE_POINTS;
            for (int k = 0; k < PRB_SUBCARRIERS; k++)
                row[k] = value;
        }
    }
}

void estimate_from_pilots(const PhySetup *setup, const Scene *scene, const Ether *ether,
                          const Transmission *transmission, Capture *capture)
{
    Estimate estimate = {.setup = setup, .capture = capture};
    int cell = scene->serving.transmitter;
    ChannelStatistics statistics = scene_statistics(scene, ether, transmission->prbs, transmission->prb_count);
    double error = 0;
    for (int antenna = 0; antenna < capture->transmitters; antenna++) {
        for (int position = 0; position < WINDOW_PRBS; position++)
            estimate.filters[antenna][position] = wiener_filter(setup->wiener, statistics, antenna, position);
        error += estimate.filters[antenna][1]->error / capture->transmitters;
    }
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        if (grid_pilot_elements(capture->transmitters, symbol))
            sequence_pilots(&setup->grid, cell, ether->subframe, symbol, estimate.pilots[symbol]);
    for (int i = 0; i < capture->prb_count; i++)
        for (int antenna = 0; antenna < capture->transmitters; antenna++)
            estimate_antenna(&estimate, capture->prbs[i], window_of(capture, i), antenna);
    for (int i = 0; i < transmission->prb_count; i++)
        store_covariance(&estimate, transmission->prbs[i], (float)(1 + error * statistics.sinr));
}
