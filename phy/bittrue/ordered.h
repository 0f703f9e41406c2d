/* MMSE nulling with MMSE ordering: of the symbols that are left, the one with the best SINR is decided and cancelled.
 *
 * No code vouches for such a decision. So where soft bits are wanted, what is cancelled is the symbol's mean given its
 * estimate, and its variance stays behind as noise. */
#pragma once

#include "phy/mimo/receiver_kernel.h"
#include "phy/modem/modem.h"

/* One block at one point. `gain` and `matched` are those of phy/ml/ml_detector.h. */
typedef struct {
    int symbols, qm[MAX_BLOCK_SYMBOLS];
    float complex gain[MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS], matched[MAX_BLOCK_SYMBOLS];
} Exposed;

typedef struct {
    float complex points[MODEM_MAX_QM + 1][1 << MODEM_MAX_QM]; /* by qm */
} Alphabets;

void alphabets_fill(Alphabets *alphabets);

/* Each symbol's unbiased estimate and its SINR, at its turn. */
void ordered_separate(const Alphabets *alphabets, const Exposed *block, gboolean hard, float complex estimates[],
                      float sinr[]);
