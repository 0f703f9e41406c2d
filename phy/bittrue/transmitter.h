/* From a cell's transmissions to the symbols on its antennas: payload, coding, scrambling, modulation, layers, the
 * scheme, and the grid with its pilots. */
#pragma once

#include "phy/bittrue/mapping.h"
#include "phy/phy.h"

/* One subframe of one cell. */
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

/* Encodes, scrambles with `scrambling`, and modulates. The result is good until the same codeword is next modulated,
 * here or for a Signal. */
Stream transmitter_modulate(Transmitter *transmitter, int codeword, const BlockFormat *format, const uint8_t payload[],
                            const uint8_t scrambling[]);

/* Makes an array hold at least `count` elements, and gives them. */
static inline void *room_for(GArray *array, size_t count)
{
    if (array->len < count)
        g_array_set_size(array, count);
    return array->data;
}
