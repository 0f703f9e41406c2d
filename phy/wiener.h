/* Channel estimation from the pilots of one subframe: the Wiener filter over time and frequency, and its errors.
 *
 * A PRB's estimate draws on a window of three PRBs. The receiver knows the channel's statistics: its delay profile,
 * Doppler and mean SINR. The bit-true PHY applies these filters, and the abstract PHY takes its loss from their errors.
 */
#pragma once

#include "phy/channel/fading.h"
#include "phy/grid.h"

enum {
    WINDOW_PRBS = 3,
    WINDOW_PILOTS = 8 * WINDOW_PRBS,
    PRB_ELEMENTS = GRID_SYMBOLS * PRB_SUBCARRIERS,
    PADDED_ELEMENTS = (PRB_ELEMENTS + PLANE_STEP - 1) / PLANE_STEP * PLANE_STEP,
};

/* The window's first PRB: it is centred, except at the edges of the carrier. */
static inline int wiener_window(const Grid *grid, int prb)
{
    return CLAMP(prb - 1, 0, grid->prbs - WINDOW_PRBS);
}

typedef struct {
    int pilots;
    struct {
        int symbol, subcarrier; /* within the window */
    } places[WINDOW_PILOTS];
    /* Real and imaginary weight of each pilot on each element of the PRB, symbol by symbol. */
    float weights[WINDOW_PILOTS][2][PADDED_ELEMENTS];
    double error;    /* the mean square error on data elements, over the channel's power */
    double residual; /* the share of the noise that is left at a pilot, once the estimate is taken off */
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
const WienerFilter *wiener_filter(Wiener *wiener, ChannelStatistics statistics, int antenna, int position);

/* The noise covariance is the mean over the pilots' residuals, in which a PRB counts twice as much as each neighbour.
 */
#define NEIGHBOUR_WEIGHT 0.5

/* The factor by which estimation lowers every SINR. With `whitened_antennas` above 1, that includes estimating a
 * covariance across so many antennas. */
double wiener_loss(Wiener *wiener, ChannelStatistics statistics, int transmitters, int whitened_antennas);
