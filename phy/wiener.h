/* Channel estimation from the pilots of one subframe: the Wiener filter over time and frequency, and its errors.
 *
 * A PRB's estimate draws on a window of PRBs. The receiver knows the channel's statistics: its delay profile,
 * Doppler and mean SINR. The bit-true PHY applies these filters, and the abstract PHY takes its loss from their errors.
 */
#pragma once

#include "phy/channel/fading.h"
#include "phy/pilots.h"

enum {
    WINDOW_PILOTS = 24 * WINDOW_PRBS,
    PRB_ELEMENTS = GRID_SYMBOLS * PRB_SUBCARRIERS,
    PADDED_ELEMENTS = (PRB_ELEMENTS + PLANE_STEP - 1) / PLANE_STEP * PLANE_STEP,
};

typedef struct {
    int symbol, subcarrier;    /* within the window */
    int in_time, in_frequency; /* as pilots_cover_sign counts them */
} PilotPlace;

typedef struct {
    int pilots, own_pilots; /* in the window, and in the PRB */
    int elements;           /* of the PRB */
    PilotPlace places[WINDOW_PILOTS];

    double error;    /* the mean square error on data elements, over the channel's power */
    double residual; /* the share of the noise that is left at a pilot, once the estimate is taken off */
    /* Scaled to be unbiased, the estimate has errors of `noise_gain` times the noise and `distortion` times the
     * channel's power. */
    double noise_gain, distortion;
    /* Real and imaginary weight of each pilot on each element of the PRB, symbol by symbol. An odd number of pilots is
     * followed by one without weight. */
    float weights[][2][PADDED_ELEMENTS];
} WienerFilter;

typedef struct {
    const FadingModel *model;
    double doppler_hz, sinr;
} ChannelStatistics;

/* Keeps the filters that it has designed, for SINRs in steps of 2 dB and Dopplers in steps of a quarter octave. */
typedef struct Wiener Wiener;

Wiener *wiener_new(Grid grid);
void wiener_free(Wiener *wiener);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Wiener, wiener_free)

/* For the PRB at `position` in its window. */
const WienerFilter *wiener_filter(Wiener *wiener, ChannelStatistics statistics, const PilotPattern *pattern,
                                  int position);

/* For a cell's first port in the middle of a window, in some TTI. `statistics` has the cell's mean SINR. */
const WienerFilter *wiener_typical_filter(Wiener *wiener, ChannelStatistics statistics, int ports);

/* The distortion of a filter for the middle of a cell's window, on a channel that is one steady tap. */
double wiener_tap_distortion(const Wiener *wiener, const WienerFilter *filter, double delay_ns);

/* With a cell's pilots, the noise covariance is the mean over the pilots' residuals, in which a PRB counts twice as
 * much as each neighbour.
 */
#define NEIGHBOUR_WEIGHT 0.5

/* Keeps a covariance from few samples invertible, and limits what it can suppress to 30 dB. */
#define COVARIANCE_LOADING 1e-3F

/* The factor by which estimation from a cell's pilots lowers every SINR. With `whitened_antennas` above 1, that
 * includes estimating a covariance across so many antennas. */
double wiener_loss(Wiener *wiener, ChannelStatistics statistics, int ports, int whitened_antennas);

/* The same for a report from CSI-RS, which needs the channel only where they are. */
double wiener_csi_loss(Wiener *wiener, ChannelStatistics statistics);
