#include "phy/layouts.h"

#include <string.h>

#include "core/units.h"

enum { HOP_UNITS = 20, HOP_SUBCARRIERS = 300, HOP_SYMBOLS = 7, HOP_CONTROL_TONES = HOP_SUBCARRIERS / 5 };

/* A port's pilots are a period apart. Two TTIs hold a whole number of pairs of symbols, and take their offsets from a
 * small book, so that a receiver meets the same patterns again and can keep their filters. */
enum { HOP_PERIOD = 16, HOP_BOOK_ROWS = 4, HOP_SHIFTS = 4 };

enum { HOP_SAMPLES = 2 * HOP_UNITS };

/* A bin is eight data subcarriers and a pilot. A tile is half a bin in two symbols, which holds any TRAM of 802.16e.
 * Slots that follow each other start a stride of tiles apart. */
enum { SLOTS = 96, BIN = 9, SLOT_SYMBOLS = 6, TILE = 4, TILES = 2 * SLOTS, SLOT_TILES = 6, TILE_STRIDE = 37 };

#define WIMAX_PILOT_BOOST_DB 2.5

/* Hops belong to a cell, as its sequences do, and not to the drop. */
static const RandomKey ANY_DROP = {UINT32_MAX, UINT32_MAX};
enum { DRAW_TONES, DRAW_PAGE, DRAW_OFFSETS, DRAWS };

Grid layout_grid(GridLayout layout)
{
    g_assert(layout != LAYOUT_LTE);
    Grid grid = {.layout = layout};
    gboolean hops = layout == LAYOUT_HOPPING;
    grid.prbs = hops ? HOP_UNITS : SLOTS;
    grid.symbols = hops ? HOP_SYMBOLS : SLOT_SYMBOLS;
    grid.subcarriers = hops ? HOP_SUBCARRIERS : SLOTS * BIN;
    grid.subcarrier_mhz = hops ? 7.68 / 512 : 11.2 / 1024;
    grid.symbol_s = hops ? 0.5e-3 / HOP_SYMBOLS : (1 + 1.0 / 8) * 1e-6 / grid.subcarrier_mhz;
    return grid;
}

/* With hopping there is room for the paper's count of pilots, though 39 at their spacing do not fit the band. */
int layout_unit_width(const Grid *grid, int antennas)
{
    if (grid->layout != LAYOUT_HOPPING)
        return BIN - 1;
    int pilot_tones = grid_cell_ports(grid, antennas) == 1 ? 19 : 39;
    return (HOP_SUBCARRIERS - HOP_CONTROL_TONES - pilot_tones) / HOP_UNITS;
}

int layout_data_elements(const Grid *grid, int antennas)
{
    return layout_unit_width(grid, antennas) * grid->symbols;
}

LayoutPowers layout_powers(const Grid *grid, int antennas)
{
    if (grid->layout == LAYOUT_LTE)
        return (LayoutPowers){1, 1, 1};
    int ports = grid_cell_ports(grid, antennas);
    double tones = 1.0 / BIN, share = 1 / (1 + (BIN - 1) / from_db(WIMAX_PILOT_BOOST_DB));
    if (grid->layout == LAYOUT_HOPPING) {
        tones = (double)MIN(ports, 2) / HOP_PERIOD;
        share = ports == 1 ? 0.12 : ports == 2 ? 0.15 : 0.18; /* section 11.1 */
    }
    double data = (1 - share) / (1 - tones);
    return (LayoutPowers){data, share / tones, data * layout_unit_width(grid, antennas) / grid->subcarriers};
}

static Random draws_of(int what, int cell, int64_t count)
{
    return random_stream(ANY_DROP, RANDOM_FILLER, random_pair(cell * DRAWS + what, (uint32_t)count));
}

/* Section 5. */
static Combs hopping_combs(int ports, int cell, int64_t tti)
{
    Random page = draws_of(DRAW_PAGE, cell, tti / 2);
    int chosen = (int)(random_bits(&page) % (HOP_BOOK_ROWS * HOP_SHIFTS));
    Random row = draws_of(DRAW_OFFSETS, 0, chosen / HOP_SHIFTS);
    uint64_t offsets = random_bits(&row);
    Combs combs = {.period = HOP_PERIOD};
    for (int symbol = 0; symbol < HOP_SYMBOLS; symbol++) {
        int in_two = (int)(tti % 2) * HOP_SYMBOLS + symbol, pair = in_two / 2;
        int offset = (int)(offsets >> 4 * pair & 15) + chosen % HOP_SHIFTS * HOP_PERIOD / HOP_SHIFTS;
        int first_port = ports > 2 ? 2 * (int)((tti / 2 + pair) % 2) : 0;
        for (int i = 0; i < MIN(ports, 2); i++)
            combs.elements[first_port + i][symbol] = 1U << (offset + (i + in_two) * HOP_PERIOD / 2) % HOP_PERIOD;
    }
    return combs;
}

/* A bin's pilot stays for two symbols, so that Alamouti's two do too. The ports take turns in two bins. */
static Combs bin_combs(int ports)
{
    Combs combs = {.period = 2 * BIN};
    for (int symbol = 0; symbol < SLOT_SYMBOLS; symbol++)
        for (int bin = 0, pair = symbol / 2; bin < 2; bin++) {
            int port = ports > 2 ? 2 * (symbol % 2) + (bin + pair) % 2 : (bin + symbol) % ports;
            combs.elements[port][symbol] |= 1U << (bin * BIN + 3 * pair + 1);
        }
    return combs;
}

Combs layout_combs(const Grid *grid, int antennas, int cell, int64_t tti)
{
    int ports = grid_cell_ports(grid, antennas);
    return grid->layout == LAYOUT_HOPPING ? hopping_combs(ports, cell, tti) : bin_combs(ports);
}

static int list_without_pilots(const Grid *grid, const Combs *combs, int symbol, uint16_t subcarriers[])
{
    uint32_t pilots = 0;
    for (int port = 0; port < MAX_CELL_PORTS; port++)
        pilots |= combs->elements[port][symbol];
    int count = 0;
    for (int subcarrier = 0; subcarrier < grid->subcarriers; subcarrier++)
        if (!(pilots >> subcarrier % combs->period & 1))
            subcarriers[count++] = (uint16_t)subcarrier;
    return count;
}

static void shuffle(Random *random, int count, uint16_t values[])
{
    for (int i = count - 1; i > 0; i--) {
        int other = (int)((random_bits(random) >> 32) * (i + 1) >> 32);
        uint16_t value = values[other];
        values[other] = values[i];
        values[i] = value;
    }
}

/* A slot's six tiles lie evenly across the band. */
static int tile_of(int slot, int which)
{
    return (slot * TILE_STRIDE % SLOTS + which * TILES / SLOT_TILES) % TILES;
}

static void distribute(int symbol, uint16_t subcarriers[])
{
    uint16_t in_order[TILES * TILE];
    memcpy(in_order, subcarriers, sizeof in_order);
    for (int i = 0; i < TILES * TILE; i++) {
        int half = i / TILE % 2;
        subcarriers[i] = in_order[tile_of(i / (2 * TILE), half * SLOT_TILES / 2 + symbol / 2) * TILE + i % TILE];
    }
}

void layout_tones(const Grid *grid, int antennas, int cell, int64_t tti, Tones *tones)
{
    int ports = grid_cell_ports(grid, antennas);
    if (tones->ports == ports && (grid->layout != LAYOUT_HOPPING || (tones->cell == cell && tones->tti == tti)))
        return;
    tones->ports = ports;
    tones->cell = cell;
    tones->tti = tti;
    Combs combs = layout_combs(grid, antennas, cell, tti);
    Random random = draws_of(DRAW_TONES, cell, tti);
    for (int symbol = 0; symbol < grid->symbols; symbol++) {
        tones->counts[symbol] = list_without_pilots(grid, &combs, symbol, tones->subcarriers[symbol]);
        if (grid->layout == LAYOUT_HOPPING)
            shuffle(&random, tones->counts[symbol], tones->subcarriers[symbol]);
        else if (grid->layout == LAYOUT_DISTRIBUTED)
            distribute(symbol, tones->subcarriers[symbol]);
    }
}

void layout_mark_bands(const Grid *grid, int unit, gboolean bands[MAX_PRBS])
{
    gboolean together = grid->layout == LAYOUT_ADJACENT;
    int first = together ? unit * BIN : 0, last = together ? first + BIN - 1 : grid->subcarriers - 1;
    for (int band = first / PRB_SUBCARRIERS; band <= last / PRB_SUBCARRIERS; band++)
        bands[band] = TRUE;
}

int layout_sample(const Grid *grid, const uint8_t units[], int count, int subcarriers[PLANE_POINTS])
{
    if (grid->layout == LAYOUT_HOPPING) {
        for (int point = 0; point < HOP_SAMPLES; point++)
            subcarriers[point] = (2 * point + 1) * HOP_SUBCARRIERS / (2 * HOP_SAMPLES);
        return HOP_SAMPLES;
    }
    gboolean together = grid->layout == LAYOUT_ADJACENT;
    int each = together ? CLAMP(PLANE_STEP / count, 1, 3) : MIN(PLANE_POINTS / count, SLOT_TILES);
    for (int point = 0; point < count * each; point++) {
        int unit = units[point / each], i = point % each;
        subcarriers[point] = together ? unit * BIN + (2 * i + 1) * BIN / (2 * each)
                                      : tile_of(unit, unit + i * SLOT_TILES / each) * BIN / 2 + TILE / 2;
    }
    return count * each;
}

gboolean layout_parts(const Grid *grid, int symbols, int columns)
{
    if (grid->layout == LAYOUT_HOPPING)
        return symbols != 0 || columns != 0;
    return grid->layout == LAYOUT_DISTRIBUTED ? ABS(symbols) >= 2 || ABS(columns) >= TILE
                                              : ABS(columns) >= PRB_SUBCARRIERS;
}

Matrix *layout_virtual_antennas(int antennas, Random *random)
{
    Matrix *matrix = matrix_new(antennas, antennas);
    for (int a = 0; a < antennas; a++) {
        double turns = random_uniform(random);
        for (int beam = 0; beam < antennas; beam++)
            MATRIX_AT(matrix, a, beam) = phasor(turns - (double)(a * beam) / antennas) / sqrt(antennas);
    }
    return matrix;
}
