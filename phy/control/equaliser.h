/* The linear receivers of phy/mimo on a control channel's resource elements, with a TRAM at each point. Unlike the data
 * channel's detector it stops at the symbols' estimates, which the PHICH has yet to despread. */
#pragma once

#include "phy/control/region.h"
#include "phy/mimo/receiver_kernel.h"

enum { EQUALISER_UNITS = PHICH_REPETITIONS * QUADRUPLET };

/* It holds planes, and so comes from planes_allocate. */
typedef struct {
    Plane sinr[EQUALISER_UNITS], estimates[2 * EQUALISER_UNITS]; /* by symbol, and unbiased */
    struct {
        Plane gain[MAX_CELL_PORTS * MAX_CELL_PORTS], noise[MAX_CELL_PORTS * MAX_CELL_PORTS],
            received[2 * MAX_CELL_PORTS];
    } weighed[EQUALISER_UNITS];
    Isa isa;
} Equaliser;

/* Gives `sinr` and `estimates`. What the receiver believes of the units is its own matter. */
void equaliser_run(Equaliser *equaliser, Receiver receiver, const Nti *nti, const Observed units[], Shape shape);

/* Gives `sinr` alone, for the first symbols, one for each antenna, if all units are as this one is. */
void equaliser_predict(Equaliser *equaliser, Receiver receiver, const Nti *nti, Observed unit, Shape shape);
