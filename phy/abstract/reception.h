/* The SINR of each symbol of any scheme, at sample points across a set of PRBs.
 *
 * Each transmission unit sees the serving channel at its own place in time and frequency. Interference is taken at
 * the sample point, with each interferer's covariance averaged over the units of its scheme. */
#pragma once

#include "phy/mimo/receiver_kernel.h"
#include "phy/scene.h"

typedef struct Reception Reception;

Reception *reception_new(Grid grid, Isa isa);
void reception_free(Reception *reception);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reception, reception_free)

/* From now on receivers estimate the channel and the interference from pilots; with NULL they know both. */
void reception_estimate_with(Reception *reception, Wiener *wiener);

/* A narrow allocation has several points in each PRB, so that it keeps its frequency diversity. */
int reception_points_per_prb(int prb_count);

/* Works out the interference on `prbs`, which rise. Returns the number of points. Until the next call, `scene` must
 * stay as it is. */
int reception_begin(Reception *reception, const Scene *scene, const Ether *ether, const uint8_t prbs[], int prb_count);

/* A plane for each symbol, good until the next call. Only the symbols in `present` are on the air, and only the
 * planes of blocks that hold a `wanted` symbol are written. */
const Plane *reception_sinr(Reception *reception, const Nti *nti, Mask present, Mask wanted);
