/* The channel in the time domain: OFDM with its cyclic prefix, through taps that change from sample to sample. Unlike
 * the frequency domain, it has the interference between subcarriers that Doppler causes, and that between symbols from
 * delays beyond the prefix. */
#pragma once

#include "phy/bittrue/transmitter.h"

typedef struct Ofdm Ofdm;

Ofdm *ofdm_new(Grid grid);
void ofdm_free(Ofdm *ofdm);

/* What one receiving point's antennas demodulate of `sent`, without noise; good until the next call. PRBs on which
 * `power` is zero are not sent; it may be NULL. */
const Signal *ofdm_propagate(Ofdm *ofdm, const Scene *scene, const Path *path, int point, const Signal *sent,
                             const Plane *power);
