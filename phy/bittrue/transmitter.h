/* From a node's transmissions to the symbols on its antennas: payload, coding, scrambling, modulation, layers,
 * spreading, the scheme, and the grid with its pilots. */
#pragma once

#include "phy/bittrue/spreader.h"
#include "phy/phy.h"

/* One subframe of one cell, or in the uplink of one UE. */
typedef struct {
    int antennas, subcarriers;
    int64_t subframe;
    float *values; /* by symbol, antenna, real or imaginary part, and subcarrier */
} Signal;

/* The real parts; the imaginary ones follow. */
static inline float *signal_row(const Signal *signal, int symbol, int antenna)
{
    return signal->values + (size_t)(symbol * signal->antennas + antenna) * 2 * signal->subcarriers;
}

typedef struct Transmitter Transmitter;

Transmitter *transmitter_new(const PhySetup *setup);
void transmitter_free(Transmitter *transmitter);

/* Made when first asked for in a subframe, with those of its transmitter's other points. A cell's pilots are on all
 * PRBs; they reach other cells' UEs only on the PRBs that it uses, as its data does. */
const Signal *transmitter_signal(Transmitter *transmitter, const Ether *ether, int cell);

/* The bits that a codeword carries. */
void transmitter_payload(const Transmitter *transmitter, const Transmission *transmission, int codeword,
                         uint8_t payload[]);

/* The sequence that scrambles a codeword's coded bits. */
void transmitter_scrambling(const Ether *ether, const Emission *emission, const Transmission *transmission,
                            int codeword, uint8_t bits[]);

/* Encodes, scrambles and modulates, and with a `spreader` interleaves and spreads too. The result is good until the
 * same codeword is next modulated, here or for a Signal. */
Stream transmitter_modulate(Transmitter *transmitter, Spreader *spreader, int codeword, const BlockFormat *format,
                            const uint8_t payload[], const uint8_t scrambling[]);
