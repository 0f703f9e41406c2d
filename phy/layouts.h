/* The grids of frequency-hopping OFDMA and of IEEE 802.16e, which docs/air-interfaces.md describes.
 *
 * Here the PRBs of a grid, a transmission or an emission are logical units, and the layout says where their elements
 * lie. A transmission has one scheme on all its units, the cell's pilots, and no partner. A cell has 1, 2 or 4 ports,
 * which are its first antennas. With hopping those are virtual antennas, and schemes put zeros on the rest.
 * `antennas` are always the cell's. */
#pragma once

#include "core/matrix.h"
#include "core/random.h"
#include "phy/grid.h"

enum { LAYOUT_SYMBOLS = 7, LAYOUT_SUBCARRIERS = 864 };

/* The uplink of 802.16e has the downlink's layouts, so its grid is the same. */
Grid layout_grid(GridLayout layout);

/* The elements of a unit in each symbol. */
int layout_unit_width(const Grid *grid, int antennas);

/* Of a unit: the same for all units and TTIs. */
int layout_data_elements(const Grid *grid, int antennas);

/* Over the mean power of an element when all units are in use. */
typedef struct {
    double data, pilot; /* of one element; control has the power of data */
    double unit;        /* what a unit adds to that mean; pilots and control make up the rest */
} LayoutPowers;

/* Those of LTE are 1. */
LayoutPowers layout_powers(const Grid *grid, int antennas);

/* The pilots of one TTI. Bit k stands for each subcarrier that leaves k when divided by `period`. */
typedef struct {
    int period;
    uint32_t elements[MAX_CELL_PORTS][LAYOUT_SYMBOLS];
} Combs;

Combs layout_combs(const Grid *grid, int antennas, int cell, int64_t tti);

/* In each symbol, the subcarriers without a pilot: those of unit 0, of unit 1 and so on, then those of control. */
typedef struct {
    int cell, ports;
    int64_t tti;
    int counts[LAYOUT_SYMBOLS];
    uint16_t subcarriers[LAYOUT_SYMBOLS][LAYOUT_SUBCARRIERS];
} Tones;

/* `tones` is all zeros, or from an earlier call with this grid, whose work is not done again. */
void layout_tones(const Grid *grid, int antennas, int cell, int64_t tti, Tones *tones);

/* Marks the bands (phy/grid.h) in which a unit may have elements. */
void layout_mark_bands(const Grid *grid, int unit, gboolean bands[MAX_PRBS]);

/* Subcarriers that stand for some units, in their order. With hopping they are the same for any. Returns how many. */
int layout_sample(const Grid *grid, const uint8_t units[], int count, int subcarriers[PLANE_POINTS]);

/* Whether two elements of a unit, so far apart in it, are as a rule not neighbours in the band. */
gboolean layout_parts(const Grid *grid, int symbols, int columns);

/* Random phasors times a DFT: unitary, and each column draws the same power from every antenna. */
Matrix *layout_virtual_antennas(int antennas, Random *random);
