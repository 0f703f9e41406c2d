#include "phy/control/region.h"

#include <glib.h>

#include "phy/control/convolutional.h"

enum { PCFICH_QUADRUPLETS = 4, PHICH_GROUP_PRBS = 8 };

/* The group that starts at this element, if one does. One port leaves room for the pilots of two. */
static gboolean starts_at(int ports, int symbol, int subcarrier, Quadruplet *quadruplet)
{
    unsigned pilots = grid_pilot_elements(MAX(ports, 2), symbol);
    if (subcarrier % (pilots ? PILOT_SPACING : QUADRUPLET) != 0)
        return FALSE;
    quadruplet->symbol = symbol;
    for (int count = 0; count < QUADRUPLET; subcarrier++)
        if (!(pilots >> subcarrier % PRB_SUBCARRIERS & 1))
            quadruplet->subcarriers[count++] = subcarrier;
    return TRUE;
}

/* Marks the groups of the first symbol that the PCFICH and the PHICH take. */
static void place_indicators(Region *region, const Grid *grid, gboolean taken[])
{
    int left[2 * MAX_PRBS] = {0}, count = 0;
    for (int i = 0; i < PCFICH_QUADRUPLETS; i++)
        taken[i * grid->prbs / 2] = TRUE;
    for (int i = 0; i < 2 * grid->prbs; i++)
        if (!taken[i])
            left[count++] = i;
    for (int repetition = 0; repetition < PHICH_REPETITIONS; repetition++) {
        const int *first = &left[repetition * count / PHICH_REPETITIONS];
        starts_at(1, 0, *first * PILOT_SPACING, &region->phich[repetition]);
        for (int group = 0; group * PHICH_GROUP_PRBS < grid->prbs; group++)
            taken[first[group]] = TRUE;
    }
}

void region_lay_out(Region *region, const Grid *grid, int ports)
{
    gboolean taken[2 * MAX_PRBS] = {0};
    Quadruplet left[MAX_QUADRUPLETS + 1];
    uint16_t order[MAX_QUADRUPLETS];
    int count = 0;
    place_indicators(region, grid, taken);
    for (int subcarrier = 0; subcarrier < grid->prbs * PRB_SUBCARRIERS; subcarrier++)
        for (int symbol = taken[subcarrier / PILOT_SPACING]; symbol < grid->control_symbols; symbol++)
            count += starts_at(ports, symbol, subcarrier, &left[count]);
    convolutional_interleave(count, order);
    for (int i = 0; i < count; i++)
        region->pdcch[order[i]] = left[i];
    region->cces = count / CCE_QUADRUPLETS;
}
