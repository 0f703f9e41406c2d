#include "phy/spreading.h"

#include "core/error.h"
#include "phy/pilots.h"

enum { LAST_SYMBOL = GRID_SYMBOLS - 1 };

/* Of the units in time, from the earliest. Bit GRID_SYMBOLS stands for all that no subframe can hold. */
static Mask offsets_of(const Nti *nti, int units)
{
    int earliest = nti->placement[0].symbol;
    for (int unit = 1; unit < nti->length; unit++)
        earliest = MIN(earliest, nti->placement[unit].symbol);
    Mask offsets = 0;
    for (int unit = 0; unit < units; unit++)
        offsets |= BIT(MIN(nti->placement[unit].symbol - earliest, GRID_SYMBOLS));
    return offsets;
}

/* Each step is at least as long as the scheme asks. 0 if the symbols run out. */
static Mask next_row(Mask offsets, Mask vacant)
{
    Mask row = 0;
    int symbol = 0, before = 0;
    FOR_EACH_BIT (offset, offsets) {
        Mask later = vacant & ~mask_of_first(symbol + offset - before);
        if (!later)
            return 0;
        symbol = mask_first(later);
        before = offset;
        row |= BIT(symbol);
    }
    return row;
}

/* Whether the first units fill the earliest symbols evenly with whole blocks, and give every codeword its usual share,
 * so that a block's size still follows from the number of elements. */
static gboolean can_cut(const Nti *nti, int symbols, int units, int all_symbols)
{
    Mask within = nti_symbols_within(nti, units), offsets = offsets_of(nti, units);
    for (int unit = units; unit < nti->length; unit++)
        if (nti->placement[unit].symbol <= nti->placement[units - 1].symbol)
            return FALSE;
    for (int codeword = 0; codeword < nti->codewords; codeword++)
        if (mask_count(nti->codeword_symbols[codeword] & within) * nti->length !=
            mask_count(nti->codeword_symbols[codeword]) * units)
            return FALSE;
    return mask_count(offsets) == symbols && PRB_SUBCARRIERS % (units / symbols) == 0 &&
           all_symbols * PRB_SUBCARRIERS % nti->length == 0;
}

static Rows cut_row(const Nti *nti, Mask whole, Mask row)
{
    int span = mask_count(row);
    for (int symbols = span - 1; symbols > 0 && nti->length % span == 0; symbols--) {
        row &= ~BIT(g_bit_nth_msf(row, -1));
        if (can_cut(nti, symbols, symbols * nti->length / span, mask_count(whole | row)))
            return (Rows){whole | row, symbols, symbols * nti->length / span};
    }
    return (Rows){.symbols = whole};
}

static Mask data_symbols(void)
{
    Mask symbols = 0;
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        symbols |= grid_ue_pilot_elements(PILOTS_UPLINK, symbol) ? 0 : BIT(symbol);
    return symbols;
}

static Rows find_rows(const Nti *nti, gboolean sounded)
{
    Mask vacant = data_symbols(), taken = 0, offsets = offsets_of(nti, nti->length);
    for (Mask row; (row = next_row(offsets, vacant & ~taken)); taken |= row)
        if (sounded && row & BIT(LAST_SYMBOL))
            return cut_row(nti, taken, row);
    return (Rows){.symbols = taken};
}

Rows spreading_rows(const Grid *grid, const Nti *nti, int64_t subframe)
{
    return find_rows(nti, grid_has_csi_pilots(grid, subframe));
}

int spreading_elements(const Grid *grid, const Nti *nti, int64_t subframe, int prbs)
{
    return mask_count(spreading_rows(grid, nti, subframe).symbols) * prbs * PRB_SUBCARRIERS;
}

gboolean spreading_check(const Grid *grid, const Nti *nti, GError **error)
{
    if (!find_rows(nti, grid->csi_elements > 0).symbols)
        return refuse(error, "scheme '%s' lasts longer than the %d data symbols of an uplink subframe", nti->name,
                      grid->csi_elements > 0 ? 11 : 12);
    int ports = nti->length == 1 ? nti->symbols : nti->antennas;
    return ports <= UPLINK_PORTS || refuse(error, "scheme '%s' needs pilots for %d %s, but the uplink has them for %d",
                                           nti->name, ports, nti->length == 1 ? "layers" : "antennas", UPLINK_PORTS);
}
