#include "phy/bittrue/mapping.h"

/* An element, with subcarriers counted along the allocation. */
typedef struct {
    int symbol, column;
} Spot;

static int mark_vacant(Mapping *mapping, const Grid *grid, int64_t subframe, int home_antennas, Mask symbols)
{
    const Transmission *transmission = mapping->transmission;
    int elements = 0;
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int i = 0; i < transmission->prb_count; i++) {
            unsigned data = symbols & BIT(symbol) ? grid_data_elements(grid, home_antennas, transmission->pilots,
                                                                       subframe, symbol, transmission->prbs[i])
                                                  : 0;
            for (int k = 0; k < PRB_SUBCARRIERS; k++)
                mapping->vacant[symbol][i * PRB_SUBCARRIERS + k] = data >> k & 1;
            elements += mask_count(data);
        }
    return elements;
}

/* There is one. A unit that is to be later in time stays on its subcarrier if it can. */
static Spot vacant_from(const Mapping *mapping, Spot spot, gboolean in_time)
{
    for (int symbol = spot.symbol; in_time && symbol < GRID_SYMBOLS; symbol++)
        if (mapping->vacant[symbol][spot.column])
            return (Spot){symbol, spot.column};
    int width = mapping->transmission->prb_count * PRB_SUBCARRIERS;
    spot.symbol = MIN(spot.symbol, GRID_SYMBOLS - 1);
    while (!mapping->vacant[spot.symbol][spot.column])
        spot = spot.column + 1 < width ? (Spot){spot.symbol, spot.column + 1}
                                       : (Spot){(spot.symbol + 1) % GRID_SYMBOLS, 0};
    return spot;
}

/* Units that are to share an OFDM symbol do so, even if pilots have moved it. */
static int wanted_symbol(const Nti *nti, int unit, const Element placed[])
{
    int step = nti->placement[unit].symbol - nti->placement[unit - 1].symbol;
    for (int earlier = unit - 2; step != 0 && earlier >= 0; earlier--)
        if (nti->placement[earlier].symbol == nti->placement[unit].symbol)
            return placed[earlier].symbol;
    return placed[unit - 1].symbol + step;
}

/* From the unit before, so that a run of units closes up around a pilot. */
static Spot wanted_spot(const Nti *nti, int unit, const Element placed[], int column_before, int width)
{
    const Placement *place = &nti->placement[unit], *previous = place - 1;
    int columns =
        place->subcarrier - previous->subcarrier + (place->cluster - previous->cluster) * width / nti->clusters;
    int column = column_before + columns, symbol = wanted_symbol(nti, unit, placed);
    if (columns == 1 && column == width)
        return (Spot){symbol + 1, 0};
    return (Spot){MAX(symbol, 0), column >= 0 && column < width ? column : (column % width + width) % width};
}

static void place_tram(Mapping *mapping, Spot spot, int units, Element places[])
{
    const Transmission *transmission = mapping->transmission;
    const Nti *nti = transmission->schemes[0];
    for (int unit = 0; unit < units; unit++) {
        if (unit > 0)
            spot = vacant_from(mapping,
                               wanted_spot(nti, unit, places, spot.column, transmission->prb_count * PRB_SUBCARRIERS),
                               nti->placement[unit].symbol != nti->placement[unit - 1].symbol);
        mapping->vacant[spot.symbol][spot.column] = FALSE;
        places[unit] = (Element){spot.symbol, transmission->prbs[spot.column / PRB_SUBCARRIERS] * PRB_SUBCARRIERS +
                                                  spot.column % PRB_SUBCARRIERS};
    }
    for (int unit = units; unit < nti->length; unit++)
        places[unit] = places[0];
}

void mapping_build(Mapping *mapping, const Grid *grid, int64_t subframe, int home_antennas,
                   const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    Rows rows = grid->uplink ? spreading_rows(grid, nti, subframe) : (Rows){.symbols = mask_of_first(GRID_SYMBOLS)};
    mapping->transmission = transmission;
    mapping->elements = mark_vacant(mapping, grid, subframe, home_antennas, rows.symbols);
    mapping->whole_trams =
        (mapping->elements - rows.cut_symbols * transmission->prb_count * PRB_SUBCARRIERS) / nti->length;
    int left = mapping->elements - mapping->whole_trams * nti->length;
    mapping->last_units = rows.cut_units ? rows.cut_units : left ? left : nti->length;
    mapping->trams = mapping->whole_trams + left / mapping->last_units;
    mapping->last_symbols = nti_symbols_within(nti, mapping->last_units);
    for (int i = 0; i < transmission->prb_count; i++)
        mapping->by_prb[transmission->prbs[i]] = transmission->schemes[i];
    Spot start = {0, 0};
    for (int tram = 0; tram < mapping->trams; tram++) {
        start = vacant_from(mapping, start, FALSE);
        place_tram(mapping, start, mapping_units(mapping, tram), mapping->places + tram * nti->length);
    }
}

void mapping_lay_out(Mapping *mapping, const Grid *grid, int64_t subframe, int home_antennas, int cell)
{
    if (grid->layout == LAYOUT_LTE)
        return;
    const Nti *nti = mapping->transmission->schemes[0];
    int width = layout_unit_width(grid, home_antennas);
    layout_tones(grid, home_antennas, cell, subframe, &mapping->tones);
    for (Element *place = mapping->places; place < mapping->places + mapping->trams * nti->length; place++)
        place->subcarrier = mapping->tones.subcarriers[place->symbol][place->subcarrier / PRB_SUBCARRIERS * width +
                                                                      place->subcarrier % PRB_SUBCARRIERS];
    for (int band = 0; band < grid_bands(grid); band++)
        mapping->by_prb[band] = nti;
}

static gboolean is_first_use(const Transmission *transmission, int index)
{
    for (int i = 0; i < index; i++)
        if (transmission->schemes[i] == transmission->schemes[index])
            return FALSE;
    return TRUE;
}

gboolean mapping_next_batch(const Mapping *mapping, Batch *batch)
{
    const Transmission *transmission = mapping->transmission;
    for (batch->count = 0; batch->scheme < transmission->prb_count; batch->scheme++, batch->next = 0) {
        if (!is_first_use(transmission, batch->scheme))
            continue;
        const Nti *nti = batch->nti = transmission->schemes[batch->scheme];
        for (; batch->next < mapping->trams && batch->count < PLANE_POINTS; batch->next++)
            if (mapping->by_prb[mapping->places[batch->next * nti->length].subcarrier / PRB_SUBCARRIERS] == nti)
                batch->trams[batch->count++] = batch->next;
        if (batch->count > 0)
            return TRUE;
    }
    return FALSE;
}

int mapping_positions(const Mapping *mapping, const Batch *batch, int codeword, int symbol, int positions[])
{
    Mask own = batch->nti->codeword_symbols[codeword], earlier = own & (BIT(symbol) - 1);
    int each = mask_count(own), place = mask_count(earlier), sent = batch->count;
    for (int i = 0; i < batch->count; i++)
        positions[i] = batch->trams[i] * each + place;
    for (int i = batch->count - 1; i >= 0 && batch->trams[i] >= mapping->whole_trams; i--) {
        positions[i] = mapping->whole_trams * each +
                       (batch->trams[i] - mapping->whole_trams) * mask_count(own & mapping->last_symbols) +
                       mask_count(earlier & mapping->last_symbols);
        sent -= !(mapping->last_symbols & BIT(symbol));
    }
    return sent;
}

void mapping_load(const Mapping *mapping, const Batch *batch, Mask codewords, const Stream streams[], Plane values[])
{
    int positions[PLANE_POINTS];
    FOR_EACH_BIT (codeword, codewords)
        FOR_EACH_BIT (symbol, batch->nti->codeword_symbols[codeword]) {
            int sent = mapping_positions(mapping, batch, codeword, symbol, positions);
            for (int i = 0; i < batch->count; i++) {
                values[2 * symbol].at[i] = i >= sent ? 0 : streams[codeword].re[positions[i]];
                values[2 * symbol + 1].at[i] = i >= sent ? 0 : streams[codeword].im[positions[i]];
            }
        }
}
