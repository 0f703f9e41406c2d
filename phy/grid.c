#include "phy/grid.h"

#include <glib.h>

enum { SLOT_SYMBOLS = 7, HALF_PRB = 0x3F };

/* TS 36.211 6.10.1.2. */
int grid_pilot_offset(int antenna, int symbol)
{
    int in_slot = symbol % SLOT_SYMBOLS;
    if (antenna < 2 ? in_slot != 0 && in_slot != 4 : in_slot != 1)
        return -1;
    int second = antenna < 2 ? in_slot == 4 : symbol >= SLOT_SYMBOLS;
    return 3 * (antenna + second) % PILOT_SPACING;
}

unsigned grid_pilot_elements(int antennas, int symbol)
{
    unsigned elements = 0;
    for (int port = 0; port < (antennas > 2 ? 4 : antennas); port++) {
        int offset = grid_pilot_offset(port, symbol);
        elements |= offset < 0 ? 0 : (1U | 1U << PILOT_SPACING) << offset;
    }
    return elements;
}

/* TS 36.211 6.11 and 6.6.4: synchronisation and broadcast take these symbols of the central 72 subcarriers. */
static gboolean is_reserved(int subframe, int symbol)
{
    return (subframe % 5 == 0 && (symbol == 5 || symbol == 6)) || (subframe == 0 && symbol >= 7 && symbol <= 10);
}

unsigned grid_data_elements(const Grid *grid, int antennas, int64_t subframe, int symbol, int prb)
{
    unsigned elements = 0;
    for (int half = 0; half < 2 && symbol >= grid->control_symbols; half++) {
        gboolean central = 2 * prb + half >= grid->prbs - 6 && 2 * prb + half < grid->prbs + 6;
        if (!central || !is_reserved((int)(subframe % FRAME_SUBFRAMES), symbol))
            elements |= HALF_PRB << 6 * half;
    }
    return elements & ~grid_pilot_elements(antennas, symbol);
}
