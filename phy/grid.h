/* The resource grid of one subframe: which elements carry data, and where the pilots are (TS 36.211, FDD, normal
 * cyclic prefix).
 *
 * All cells have their pilots in the same places, as cell identities that are multiples of 6 do. So pilots meet
 * pilots and data meets data, and no result depends on how cells are numbered. */
#pragma once

#include <stdint.h>

enum { MAX_PRBS = 110, PRB_SUBCARRIERS = 12, GRID_SYMBOLS = 14, PILOT_SPACING = 6, FRAME_SUBFRAMES = 10 };

enum { MAX_PILOT_PORTS = 4 };

typedef struct {
    int prbs;
    double subcarrier_mhz, symbol_s;
    int control_symbols;
} Grid;

/* From the carrier. */
static inline double grid_frequency_mhz(const Grid *grid, int subcarrier)
{
    return (subcarrier - (grid->prbs * PRB_SUBCARRIERS - 1) / 2.0) * grid->subcarrier_mhz;
}

/* The first subcarrier of a PRB with a pilot of this antenna, or -1 if the symbol has none. The other is
 * PILOT_SPACING above it. */
int grid_pilot_offset(int antenna, int symbol);

/* Bit k stands for subcarrier k of a PRB. Three antennas leave room for four ports' pilots. */
unsigned grid_pilot_elements(int antennas, int symbol);
unsigned grid_data_elements(const Grid *grid, int antennas, int64_t subframe, int symbol, int prb);
