#include "phy/layouts.h"

enum { HOP_UNITS = 20, HOP_SUBCARRIERS = 300, HOP_SYMBOLS = 7, HOP_CONTROL_TONES = HOP_SUBCARRIERS / 5 };
enum { SLOTS = 96, BIN = 9, SLOT_SYMBOLS = 6 };

Grid layout_grid(GridLayout layout, gboolean uplink)
{
    g_assert(layout != LAYOUT_LTE && !(uplink && layout == LAYOUT_HOPPING));
    if (layout == LAYOUT_HOPPING)
        return (Grid){HOP_UNITS,
                      0.015,
                      0.5e-3 / HOP_SYMBOLS,
                      .layout = layout,
                      .symbols = HOP_SYMBOLS,
                      .subcarriers = HOP_SUBCARRIERS};
    double subcarrier_mhz = 11.2 / 1024; /* the prefix is an eighth */
    return (Grid){SLOTS,
                  subcarrier_mhz,
                  1.125e-6 / subcarrier_mhz,
                  .layout = layout,
                  .symbols = SLOT_SYMBOLS,
                  .subcarriers = SLOTS * BIN};
}

int layout_unit_width(const Grid *grid, int antennas)
{
    if (grid->layout != LAYOUT_HOPPING)
        return BIN - 1;
    int pilot_tones = grid_cell_ports(grid, antennas) == 1 ? 19 : 39;
    return (HOP_SUBCARRIERS - HOP_CONTROL_TONES - pilot_tones) / HOP_UNITS;
}

int layout_data_elements(const Grid *grid, int antennas, int unit)
{
    g_assert(unit < grid->prbs);
    return layout_unit_width(grid, antennas) * grid->symbols;
}

double layout_tti_s(const Grid *grid)
{
    return grid_symbols(grid) * grid->symbol_s;
}
