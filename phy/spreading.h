/* DFT spreading, which makes OFDM into SC-FDMA or clustered DFT-S-OFDM. It comes before the scheme: each symbol of a
 * TRAM is an output of a DFT, as in Meng et al. */
#pragma once

#include "phy/grid.h"
#include "phy/mimo/nti.h"

#define SPREADING_NAMES "none whole per-cluster"
typedef enum {
    SPREAD_NOT,
    SPREAD_WHOLE,       /* one DFT over all PRBs, as LTE-Advanced has it */
    SPREAD_PER_CLUSTER, /* one for each run of PRBs, or for each of the scheme's clusters */
} Spreading;

/* The OFDM symbols that a scheme fills. A DFT's outputs go out together, so TRAMs lie side by side in rows across the
 * allocation, and a symbol that no row can use stays empty. A sounding cuts the last row short. If whole blocks are
 * left of it, its TRAMs keep their first `cut_units`, on `cut_symbols` symbols. */
typedef struct {
    Mask symbols;
    int cut_symbols, cut_units;
} Rows;

/* None, for a scheme that lasts too long. */
Rows spreading_rows(const Grid *grid, const Nti *nti, int64_t subframe);

/* Their elements on so many PRBs. */
int spreading_elements(const Grid *grid, const Nti *nti, int64_t subframe, int prbs);

/* Whether the uplink can carry a scheme, in every subframe. */
gboolean spreading_check(const Grid *grid, const Nti *nti, GError **error);

/* TS 36.211 5.3.3: a DFT spans a number of PRBs that has no prime factor above 5. */
static inline gboolean spreading_fits(int prbs)
{
    static const int primes[] = {2, 3, 5};
    for (size_t i = 0; i < G_N_ELEMENTS(primes); i++)
        while (prbs > 1 && prbs % primes[i] == 0)
            prbs /= primes[i];
    return prbs == 1;
}
