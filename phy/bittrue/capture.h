/* One subframe at a receiver's antennas, on the PRBs that it listens to: what arrived on each resource element, and
 * the channel and the covariance of the interference there. */
#pragma once

#include "phy/bittrue/transmitter.h"
#include "phy/mimo/combiner_kernel.h"

enum { TILE_PRBS = PLANE_POINTS / PRB_SUBCARRIERS };

/* PRBs here are the carrier's bands (phy/grid.h), and are packed into tiles. Each symbol of each tile has the planes of
 * y, then of H, then of R. H has a column for each of the transmission's ports (phy/source.h). */
typedef struct {
    int receivers, transmitters, depth, tiles;
    /* A cell's pilots do not show a partner. The filter is then made for their covariance Q, whose planes follow, and R
     * is Q and the partner's: the receiver is taken to measure on the data what its filter lets through. */
    gboolean hides_partners;
    int prb_count;
    uint8_t prbs[MAX_PRBS];
    int offsets[MAX_PRBS]; /* in floats, of each PRB of the carrier that is listened to, in symbol 0 */
    Plane *planes;
    int capacity;
} Capture;

static inline int capture_channel_plane(const Capture *capture)
{
    return 2 * capture->receivers;
}

static inline int capture_covariance_plane(const Capture *capture)
{
    return 2 * capture->receivers * (1 + capture->transmitters);
}

static inline int capture_believed_plane(const Capture *capture)
{
    return capture_covariance_plane(capture) + capture->receivers * capture->receivers;
}

/* An element's number in the first plane. That in plane i is i * PLANE_POINTS further on. */
static inline float *capture_at(const Capture *capture, int symbol, int subcarrier)
{
    return (float *)(capture->planes + symbol * capture->tiles * capture->depth) +
           capture->offsets[subcarrier / PRB_SUBCARRIERS] + subcarrier % PRB_SUBCARRIERS;
}

typedef struct Antenna Antenna;

/* `transmitter` outlives it. */
Antenna *antenna_new(const PhySetup *setup, Transmitter *transmitter);
void antenna_free(Antenna *antenna);

/* Sends every cell's signal through its channel, and adds the noise. With pilots, H and R are left for the estimator,
 * and with a cell's pilots the neighbouring PRBs are listened to as well. The result is good until the next call. */
Capture *antenna_listen(Antenna *antenna, const Scene *scene, const Ether *ether, const Transmission *transmission);
