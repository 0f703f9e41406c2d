/* Pilot patterns as data, and those of LTE's ports (TS 36.211 6.10 and 5.5). */
#pragma once

#include "phy/layouts.h"
#include "phy/transmission.h"

/* The other layouts have sparser pilots than LTE, and so a wider window. */
enum { WINDOW_PRBS = 3, WIDE_WINDOW_PRBS = 5, COVER_LENGTH = 4, UPLINK_PORTS = 4 };

/* All that an estimator needs to know of one port's pilots. */
typedef struct {
    uint32_t elements[GRID_SYMBOLS]; /* bit k stands for subcarrier k of each period, from the window's start */
    uint8_t spread; /* ports that may share them under Walsh covers: 1, 2 or 4. In the uplink, UEs: 1 or 2 */
    uint8_t shifts; /* in the uplink, the ports of one UE that share them under even cyclic shifts: 1, 2 or 4; else 0 */
    uint16_t prbs;  /* in the window that an estimate draws on */
    uint32_t period; /* in subcarriers; 0 stands for a PRB */
} PilotPattern;

/* The sign of a cover on a port's pilot, by its place among them in time and, across PRBs, in frequency. Covers run
 * backward on every second subcarrier. */
static inline int pilots_cover_sign(int cover, int in_time, int in_frequency)
{
    return __builtin_parity(cover & (in_frequency % 2 ? COVER_LENGTH - 1 - in_time : in_time)) ? -1 : 1;
}

/* PRBs in a row. */
typedef struct {
    int first, count;
} Window;

static inline int pilots_cell_window_prbs(const Grid *grid)
{
    return grid->layout ? WIDE_WINDOW_PRBS : WINDOW_PRBS;
}

/* Of a cell's pilots: it is centred, except at the edges of the carrier. */
static inline Window pilots_cell_window(const Grid *grid, int prb)
{
    int count = pilots_cell_window_prbs(grid);
    return (Window){CLAMP(prb - count / 2, 0, grid_bands(grid) - count), count};
}

PilotPattern pilots_cell_pattern(int port);
PilotPattern pilots_comb_pattern(const Combs *combs, int port, Window window);

/* Bit k stands for subcarrier k of the PRB at `position` in the window. */
static inline unsigned pilots_in_prb(const PilotPattern *pattern, int symbol, int position)
{
    uint64_t elements = pattern->elements[symbol];
    if (pattern->period)
        elements = (elements | elements << pattern->period) >> position * PRB_SUBCARRIERS % pattern->period;
    return elements & mask_of_first(PRB_SUBCARRIERS);
}

/* One port of CSI-RS, with its pair of elements taken as one. */
PilotPattern pilots_csi_pattern(const Grid *grid);

/* One of a UE's own ports. Those on one comb have the same elements. In the uplink all are on one, and the
 * second UE of a pair has cover 1. */
typedef struct {
    int comb, cover, sequence;
} Port;

/* The transmission's port `k` on its PRB at `index`. */
Port pilots_port(const Transmission *transmission, int index, int k);
unsigned pilots_port_elements(Pilots pilots, Port port, int symbol);
PilotPattern pilots_own_pattern(Pilots pilots, Port port, int spread, int prbs);

/* The ports that have pilots: the symbols that are sent, or the antennas of a longer scheme. */
Mask pilots_ports_sent(const Transmission *transmission);

/* The power of a port's data, and that of its pilots, each over what the port's channel is defined for. */
double pilots_data_power(const Transmission *transmission);
double pilots_power(const Transmission *transmission);

/* The PRBs whose pilots the estimate of the one at `index` draws on: those that are sure to share its precoder, and in
 * the uplink the nearest of its run. */
Window pilots_own_window(const Grid *grid, const Transmission *transmission, int index);

/* Those whose residuals give its covariance. The uplink's interferers change from PRB to PRB, so there it stands alone
 * if it has pilots enough for so many antennas. */
int pilots_pooled_prbs(const Transmission *transmission, Window window, int antennas);
Window pilots_residual_window(const Grid *grid, const Transmission *transmission, int index, int antennas);

/* Whether covers keep apart the pilots of two transmissions of one transmitter, on a PRB that they share. A point's
 * identity seeds the sequence, and that of a joint scheme is the first point's. */
gboolean pilots_are_orthogonal(const Transmission *own, int index, const Transmission *other, int other_index);
