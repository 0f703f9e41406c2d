/* What the MAC hands to the PHY, and what it hears back. */
#pragma once

#include <stdlib.h>

#include "phy/abstract/block_model.h"
#include "phy/coding/block_decoder.h"
#include "phy/grid.h"
#include "phy/spreading.h"

/* What a receiver keeps of a block from one transmission to the next. All zeros before the first. */
typedef struct {
    BlockModel model; /* the abstract PHY's */
    Plane *sinr_sums; /* and, if the same symbols are to come again, each one's SINR over their copies so far */
    int summed_symbols, summed_points;
    SoftBuffer *bits; /* the bit-true PHY's, once an attempt has failed */
} SoftState;

/* Frees what it holds, once the block has ended. */
static inline void soft_state_clear(SoftState *soft)
{
    g_clear_pointer(&soft->bits, soft_buffer_free);
    g_clear_pointer(&soft->sinr_sums, free);
}

typedef struct {
    BlockFormat format;
    uint32_t serial;    /* with the user, the key of the block's payload and of its luck */
    gboolean same_next; /* should it fail, the next transmission has the same redundancy version */
    SoftState *soft;
} Codeword;

/* Transmissions of one transmitter may share PRBs, and then disturb each other. */
typedef struct {
    int user;
    int prb_count;
    uint8_t prbs[MAX_PRBS];       /* rising */
    const Nti *schemes[MAX_PRBS]; /* for each of those; all have the same antennas, units and codewords */
    Mask sent;                    /* the scheme's other codewords are left blank */
    Codeword codewords[MAX_CODEWORDS];
    gboolean in_order; /* no codeword counts as decoded until those before it are, but each keeps what it has gained */

    /* Of the transmitter's points (phy/emission.h): the one whose identity scrambles it and whose pilots it leaves room
     * for, and the one whose first antenna is the schemes' first. Schemes span one point, or all from point 0. */
    int home_point, first_point;

    /* A UE's own pilots have a port for each symbol of a scheme of length 1, precoded as that symbol is, and otherwise
     * a port for each antenna. A cell's pilots serve only schemes that keep to the antennas which have them. */
    Pilots pilots;
    uint8_t first_ports[MAX_PRBS]; /* of a UE's own, for each of `prbs`; from 0, and below 8 for all that share a PRB */

    /* In the uplink. Its `first_ports` are 0, or 4 on the PRBs where it is the second UE of a pair. */
    Spreading spreading;
    int cell; /* that it is for, from 0, whose identity scrambles it and chooses its pilots */
} Transmission;

/* By codeword, at the last attempt to decode it. */
typedef struct {
    Mask decoded;
    double sinr_db[MAX_CODEWORDS]; /* effective; NaN where the receiver has none */
    int bit_errors[MAX_CODEWORDS]; /* in the payload; -1 where no bits were sent */
    gboolean missed;               /* the assignment, so that nothing was tried */
    gboolean cut_short;            /* an ML search has run out of its budget, now or earlier */
} Outcome;

/* With the allocation cut into `steps` equal parts, as many in each PRB: the end of the DFT that starts at `first`. */
static inline int transmission_dft_end(const Transmission *transmission, int first, int steps)
{
    if (transmission->spreading != SPREAD_PER_CLUSTER)
        return steps;
    int clusters = transmission->schemes[0]->clusters, cluster = 1;
    if (clusters > 1) {
        while (cluster * steps / clusters <= first)
            cluster++;
        return cluster * steps / clusters;
    }
    int per_prb = steps / transmission->prb_count, index = first / per_prb + 1;
    while (index < transmission->prb_count && transmission->prbs[index] == transmission->prbs[index - 1] + 1)
        index++;
    return index * per_prb;
}
