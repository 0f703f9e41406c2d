/* The DFTs of one transmission: which of a codeword's symbols each one takes, the channel interleaver that deals the
 * coded bits among them (TS 36.212 5.2.2.8), and the transforms both ways (TS 36.211 5.3.3).
 *
 * A DFT's outputs are the symbols of one codeword and layer whose homes (phy/mimo/nti.h) lie in one OFDM symbol, or in
 * one cluster of it. Input i stands in the codeword where output i does. */
#pragma once

#include "phy/bittrue/mapping.h"
#include "phy/mimo/receiver.h"

typedef struct Spreader Spreader;

/* Like all that plans with FFTW, spreaders are for one thread at a time. */
Spreader *spreader_new(void);
void spreader_free(Spreader *spreader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spreader, spreader_free)

/* For the codewords that the mapping's transmission sends. All that follows holds until the next call. */
void spreader_plan(Spreader *spreader, const Mapping *mapping);

/* The position in the mapping of each modulation symbol's worth of coded bits. */
const int *spreader_interleaver(const Spreader *spreader, int codeword);

/* In place, and keeping the power. */
void spreader_spread(Spreader *spreader, int codeword, Stream stream);

/* Turns unbiased estimates of the outputs and their SINRs into those of the inputs (phy/despread.h). */
void spreader_despread(Spreader *spreader, int codeword, Filter filter, Stream estimates, float sinr[]);
