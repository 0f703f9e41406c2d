/* The grids of frequency-hopping OFDMA and of IEEE 802.16e.
 *
 * Here the PRBs of a grid, a transmission or an emission are logical units, and the layout says where their elements
 * lie. A transmission has one scheme on all its units, the cell's pilots, and no partner. A cell has 1, 2 or 4 ports,
 * which are its first antennas. With hopping those are virtual antennas, and schemes put zeros on the rest. */
#pragma once

#include <glib.h>

#include "phy/grid.h"

/* The uplink of 802.16e has the downlink's layouts, so its grid is the same. */
Grid layout_grid(GridLayout layout, gboolean uplink);

/* The elements of a unit in each symbol, for a cell with so many antennas. */
int layout_unit_width(const Grid *grid, int antennas);

/* The same in every TTI. */
int layout_data_elements(const Grid *grid, int antennas, int unit);

double layout_tti_s(const Grid *grid);
