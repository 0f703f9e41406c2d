#include "phy/grid.h"

#include "phy/layouts.h"

enum { SLOT_SYMBOLS = 7, HALF_PRB = 0x3F, WHOLE_PRB = 0xFFF };

/* TS 36.211 6.10.1.2. */
int grid_pilot_offset(int port, int symbol)
{
    int in_slot = symbol % SLOT_SYMBOLS;
    if (port < 2 ? in_slot != 0 && in_slot != 4 : in_slot != 1)
        return -1;
    int second = port < 2 ? in_slot == 4 : symbol >= SLOT_SYMBOLS;
    return 3 * (port + second) % PILOT_SPACING;
}

unsigned grid_pilot_elements(int ports, int symbol)
{
    unsigned elements = 0;
    for (int port = 0; port < (ports > 2 ? 4 : ports); port++) {
        int offset = grid_pilot_offset(port, symbol);
        elements |= offset < 0 ? 0 : (1U | 1U << PILOT_SPACING) << offset;
    }
    return elements;
}

/* TS 36.211 6.10.3.2. */
unsigned grid_ue_pilot_elements(Pilots pilots, int symbol)
{
    enum { EVERY_FOURTH = 0x111, EVERY_FIFTH = 0x421 };
    if (pilots == PILOTS_UPLINK)
        return symbol % SLOT_SYMBOLS == 3 ? WHOLE_PRB : 0;
    if (pilots == PILOTS_PORT_5)
        return symbol < 3 || symbol % 3 != 0 ? 0 : EVERY_FOURTH << (symbol % 2 ? 0 : 2);
    if (pilots == PILOTS_OF_CELL || symbol % SLOT_SYMBOLS < 5)
        return 0;
    return EVERY_FIFTH << 1 | (pilots == PILOTS_MANY_PORTS ? EVERY_FIFTH : 0);
}

/* Table 6.10.5.2-1: the pairs of elements of the eight-port configurations 1, 2, 3, 0 and 4, in the order of their
 * ports. Each pair lies on two symbols in a row. */
static unsigned csi_elements(const Grid *grid, int symbol)
{
    static const struct {
        int symbol, subcarrier;
    } configurations[] = {{9, 11}, {9, 9}, {9, 7}, {5, 9}, {12, 9}};
    static const int below[] = {0, 6, 1, 7};
    unsigned elements = 0;
    for (int pair = 0; 2 * pair < grid->csi_elements; pair++) {
        int first = configurations[pair / 4].symbol;
        if (symbol == first || symbol == first + 1)
            elements |= 1U << (configurations[pair / 4].subcarrier - below[pair % 4]);
    }
    return elements;
}

/* TS 36.211 6.11 and 6.6.4: synchronisation and broadcast take these symbols of the central 72 subcarriers. */
static gboolean is_reserved(int subframe, int symbol)
{
    return (subframe % 5 == 0 && (symbol == 5 || symbol == 6)) || (subframe == 0 && symbol >= 7 && symbol <= 10);
}

unsigned grid_data_elements(const Grid *grid, int antennas, Pilots pilots, int64_t subframe, int symbol, int prb)
{
    if (grid->layout)
        return symbol < grid->symbols ? (1U << layout_unit_width(grid, antennas)) - 1 : 0;
    if (grid->uplink)
        return symbol == GRID_SYMBOLS - 1 && grid_has_csi_pilots(grid, subframe)
                   ? 0
                   : WHOLE_PRB & ~grid_ue_pilot_elements(PILOTS_UPLINK, symbol);
    unsigned elements = 0;
    int in_frame = (int)(subframe % FRAME_SUBFRAMES);
    for (int half = 0; half < 2 && symbol >= grid->control_symbols; half++) {
        gboolean central = 2 * prb + half >= grid->prbs - 6 && 2 * prb + half < grid->prbs + 6;
        if (central && pilots != PILOTS_OF_CELL && in_frame % 5 == 0)
            return 0;
        if (!central || !is_reserved(in_frame, symbol))
            elements |= HALF_PRB << 6 * half;
    }
    if (grid_has_csi_pilots(grid, subframe))
        elements &= ~csi_elements(grid, symbol);
    return elements & ~grid_pilot_elements(grid_cell_ports(grid, antennas), symbol) &
           ~grid_ue_pilot_elements(pilots, symbol);
}
