/* The resource grid of one subframe: which elements carry data, and where the pilots are (TS 36.211, FDD, normal
 * cyclic prefix).
 *
 * All cells have their pilots in the same places, as cell identities that are multiples of 6 do. So pilots meet
 * pilots and data meets data, and no result depends on how cells are numbered. */
#pragma once

#include <stdint.h>

enum { MAX_PRBS = 110, PRB_SUBCARRIERS = 12, GRID_SYMBOLS = 14, PILOT_SPACING = 6, FRAME_SUBFRAMES = 10 };

enum { MAX_CELL_PORTS = 4, MAX_CSI_ELEMENTS = 40 };

/* What a transmission is demodulated with. All but the first belong to one UE, and lie in its own PRBs. */
typedef enum {
    PILOTS_OF_CELL,
    PILOTS_PORT_5,     /* 12 elements for one port (6.10.3, Release 8) */
    PILOTS_FEW_PORTS,  /* 12 elements for ports 7, 8, 11 and 13, with either of two sequences */
    PILOTS_MANY_PORTS, /* 24 elements for ports 7 to 14 */
    PILOTS_UPLINK,     /* the middle symbol of each slot (5.5.2.1) */
    PILOT_KINDS,
} Pilots;

/* How what is granted lies in the band. All but LTE's are in phy/layouts.h. */
typedef enum { LAYOUT_LTE, LAYOUT_HOPPING, LAYOUT_DISTRIBUTED, LAYOUT_ADJACENT } GridLayout;

typedef struct {
    int prbs;
    double subcarrier_mhz, symbol_s;
    int control_symbols;
    int cell_ports;               /* the most that a cell has pilots for; 0 stands for MAX_CELL_PORTS */
    int csi_elements, csi_period; /* of CSI-RS and what is muted for it: in a PRB, and subframes between them */
    /* The uplink has no control region and no cell's pilots. Its CSI-RS are soundings, which take a whole last symbol.
     */
    int uplink;
    GridLayout layout;
    int symbols, subcarriers; /* of a TTI and of the band, where the layout is not LTE's */
} Grid;

static inline int grid_symbols(const Grid *grid)
{
    return grid->layout ? grid->symbols : GRID_SYMBOLS;
}

static inline int grid_subcarriers(const Grid *grid)
{
    return grid->layout ? grid->subcarriers : grid->prbs * PRB_SUBCARRIERS;
}

/* A receiver takes the carrier in bands as wide as a PRB. In LTE they are the PRBs. */
static inline int grid_bands(const Grid *grid)
{
    return grid_subcarriers(grid) / PRB_SUBCARRIERS;
}

/* A cell with more antennas than ports sends each port from one antenna, at even steps along the array. In other
 * layouts than LTE's, the ports are the first antennas. */
static inline int grid_cell_ports(const Grid *grid, int antennas)
{
    int most = grid->cell_ports > 0 ? grid->cell_ports : MAX_CELL_PORTS;
    return antennas < most ? antennas : most;
}

static inline int grid_port_antenna(const Grid *grid, int antennas, int port)
{
    return grid->layout ? port : port * (antennas / grid_cell_ports(grid, antennas));
}

/* CSI-RS keep clear of subframes 0 and 5 if their period allows it. */
static inline int grid_has_csi_pilots(const Grid *grid, int64_t subframe)
{
    return grid->csi_elements > 0 && subframe % grid->csi_period == 2 % grid->csi_period;
}

/* From the carrier. */
static inline double grid_frequency_mhz(const Grid *grid, int subcarrier)
{
    return (subcarrier - (grid_subcarriers(grid) - 1) / 2.0) * grid->subcarrier_mhz;
}

/* The first subcarrier of a PRB with a cell's pilot of this port, or -1 if the symbol has none. The other is
 * PILOT_SPACING above it. */
int grid_pilot_offset(int port, int symbol);

/* Bit k stands for subcarrier k of a PRB. Three ports leave room for four ports' pilots. */
unsigned grid_pilot_elements(int ports, int symbol);
unsigned grid_ue_pilot_elements(Pilots pilots, int symbol);

/* Of a cell with so many antennas. A PRB with broadcast or synchronisation signals has none for a UE's own pilots, and
 * so none for data that needs them (TS 36.213 7.1). */
unsigned grid_data_elements(const Grid *grid, int antennas, Pilots pilots, int64_t subframe, int symbol, int prb);
