#include "phy/pilots.h"

enum { CSI_WINDOW_PRBS = 9 };

/* A covariance from the 24 pilots of one PRB costs so many antennas 0.6 dB, and twice as many 1.6 dB. */
enum { ONE_PRB_ANTENNAS = 4 };

PilotPattern pilots_cell_pattern(int port)
{
    PilotPattern pattern = {.spread = 1, .prbs = WINDOW_PRBS};
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++) {
        int offset = grid_pilot_offset(port, symbol);
        pattern.elements[symbol] = offset < 0 ? 0 : (1U | 1U << PILOT_SPACING) << offset;
    }
    return pattern;
}

PilotPattern pilots_comb_pattern(const Combs *combs, int port, Window window)
{
    PilotPattern pattern = {.spread = 1, .prbs = window.count, .period = combs->period};
    for (int symbol = 0; symbol < LAYOUT_SYMBOLS; symbol++) {
        uint64_t elements = combs->elements[port][symbol];
        pattern.elements[symbol] =
            (elements | elements << combs->period) >> window.first * PRB_SUBCARRIERS % combs->period &
            mask_of_first(combs->period);
    }
    return pattern;
}

PilotPattern pilots_csi_pattern(const Grid *grid)
{
    return (PilotPattern){.elements[9] = 1U << 11, .spread = 1, .prbs = MIN(grid->prbs, CSI_WINDOW_PRBS)};
}

/* Table 6.10.3.2-1. */
Port pilots_port(const Transmission *transmission, int index, int k)
{
    static const Port many[] = {{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {0, 2, 0}, {1, 2, 0}, {0, 3, 0}, {1, 3, 0}};
    if (transmission->pilots == PILOTS_PORT_5) {
        g_assert(k == 0);
        return (Port){0, 0, 0};
    }
    if (transmission->pilots == PILOTS_UPLINK) {
        g_assert(k < UPLINK_PORTS);
        return (Port){0, transmission->first_ports[index] / UPLINK_PORTS, 0};
    }
    int port = transmission->first_ports[index] + k;
    g_assert(port < (int)G_N_ELEMENTS(many));
    return transmission->pilots == PILOTS_MANY_PORTS ? many[port] : (Port){0, port % COVER_LENGTH, port / COVER_LENGTH};
}

/* The second comb lies one subcarrier below the first. */
unsigned pilots_port_elements(Pilots pilots, Port port, int symbol)
{
    return grid_ue_pilot_elements(pilots == PILOTS_MANY_PORTS ? PILOTS_FEW_PORTS : pilots, symbol) >> port.comb;
}

PilotPattern pilots_own_pattern(Pilots pilots, Port port, int spread, int prbs)
{
    PilotPattern pattern = {.spread = spread, .prbs = prbs};
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        pattern.elements[symbol] = pilots_port_elements(pilots, port, symbol);
    return pattern;
}

Mask pilots_ports_sent(const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    return nti->length == 1 ? nti_symbols_of(nti, transmission->sent) : mask_of_first(nti->antennas);
}

double pilots_data_power(const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    return nti->length == 1 ? 1 : nti->power / nti->antennas;
}

/* TS 36.213 5.2: on two combs, each port has the power that it leaves unused on the other. */
double pilots_power(const Transmission *transmission)
{
    return pilots_data_power(transmission) * (transmission->pilots == PILOTS_MANY_PORTS ? 2 : 1);
}

/* TS 36.213 Table 7.1.6.5-1. */
static int precoding_group_prbs(const Grid *grid)
{
    return grid->prbs <= 10 ? 1 : grid->prbs >= 27 && grid->prbs <= 63 ? 3 : 2;
}

static gboolean joins_next(const Transmission *transmission, int index, int group_prbs)
{
    return index >= 0 && index + 1 < transmission->prb_count &&
           transmission->prbs[index + 1] == transmission->prbs[index] + 1 &&
           transmission->prbs[index + 1] % group_prbs != 0 &&
           transmission->schemes[index + 1] == transmission->schemes[index] &&
           transmission->first_ports[index + 1] == transmission->first_ports[index];
}

static Window uplink_window(const Transmission *transmission, int index)
{
    const uint8_t *prbs = transmission->prbs;
    int first = index, last = index;
    for (int step = 0; step < WINDOW_PRBS - 1; step++) {
        first -= last - first + 1 < WINDOW_PRBS && first > 0 && prbs[first - 1] + 1 == prbs[first];
        last +=
            last - first + 1 < WINDOW_PRBS && last + 1 < transmission->prb_count && prbs[last] + 1 == prbs[last + 1];
    }
    return (Window){prbs[first], last - first + 1};
}

int pilots_pooled_prbs(const Transmission *transmission, Window window, int antennas)
{
    return transmission->pilots == PILOTS_UPLINK && antennas <= ONE_PRB_ANTENNAS ? 1 : window.count;
}

Window pilots_residual_window(const Grid *grid, const Transmission *transmission, int index, int antennas)
{
    Window window = pilots_own_window(grid, transmission, index);
    return pilots_pooled_prbs(transmission, window, antennas) == 1 ? (Window){transmission->prbs[index], 1} : window;
}

Window pilots_own_window(const Grid *grid, const Transmission *transmission, int index)
{
    if (transmission->pilots == PILOTS_UPLINK)
        return uplink_window(transmission, index);
    int group_prbs = transmission->pilots == PILOTS_PORT_5 ? 1 : precoding_group_prbs(grid), first = index,
        last = index;
    while (joins_next(transmission, first - 1, group_prbs))
        first--;
    while (joins_next(transmission, last, group_prbs))
        last++;
    return (Window){transmission->prbs[first], last - first + 1};
}

gboolean pilots_are_orthogonal(const Transmission *own, int index, const Transmission *other, int other_index)
{
    if (own->pilots != other->pilots || own->first_point != other->first_point ||
        (own->pilots != PILOTS_FEW_PORTS && own->pilots != PILOTS_MANY_PORTS))
        return FALSE;
    return pilots_port(own, index, 0).sequence == pilots_port(other, other_index, 0).sequence &&
           !(pilots_ports_sent(own) << own->first_ports[index] & pilots_ports_sent(other)
                                                                     << other->first_ports[other_index]);
}
