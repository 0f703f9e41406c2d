/* Where the control channels lie in the first symbols of a subframe (TS 36.211 6.2.4, 6.7.4, 6.8.5 and 6.9.3), for cell
 * identity 0 and a PHICH of normal duration with Ng = 1. */
#pragma once

#include "phy/grid.h"

enum { QUADRUPLET = 4, CCE_QUADRUPLETS = 9, PHICH_REPETITIONS = 3, MAX_QUADRUPLETS = 11 * MAX_PRBS };

/* A resource-element group: four neighbouring elements of one symbol, between the pilots. */
typedef struct {
    uint16_t symbol, subcarriers[QUADRUPLET];
} Quadruplet;

typedef struct {
    Quadruplet phich[PHICH_REPETITIONS]; /* of the first PHICH group */
    int cces;
    Quadruplet pdcch[MAX_QUADRUPLETS]; /* CCE by CCE */
} Region;

/* For a cell with so many pilot ports. */
void region_lay_out(Region *region, const Grid *grid, int ports);
