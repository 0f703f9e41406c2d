/* Pilot patterns as data, and those of LTE's ports (TS 36.211 6.10 and 5.5). */
#pragma once

#include "phy/transmission.h"

enum { WINDOW_PRBS = 3, COVER_LENGTH = 4, UPLINK_PORTS = 4 };

/* All that an estimator needs to know of one port's pilots. */
typedef struct {
    uint16_t elements[GRID_SYMBOLS]; /* bit k stands for subcarrier k of each PRB */
    uint8_t spread; /* ports that may share them under Walsh covers: 1, 2 or 4. In the uplink, UEs: 1 or 2 */
    uint8_t shifts; /* in the uplink, the ports of one UE that share them under even cyclic shifts: 1, 2 or 4; else 0 */
    uint16_t prbs;  /* in the window that an estimate draws on */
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

/* Of a cell's pilots: it is centred, except at the edges of the carrier. */
static inline Window pilots_cell_window(const Grid *grid, int prb)
{
    return (Window){CLAMP(prb - 1, 0, grid->prbs - WINDOW_PRBS), WINDOW_PRBS};
}

PilotPattern pilots_cell_pattern(int port);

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
