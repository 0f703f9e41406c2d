/* What the MAC hands to the PHY, and what it hears back. */
#pragma once

#include "phy/abstract/block_model.h"
#include "phy/coding/transport_block.h"
#include "phy/mimo/nti.h"

enum { MAX_PRBS = 110, PRB_SUBCARRIERS = 12 };

/* What a receiver keeps of a block from one transmission to the next. All zeros before the first. */
typedef struct {
    BlockModel model;
    double luck; /* drawn once: the block fails for as long as its error probability is above this */
} SoftBuffer;

typedef struct {
    BlockFormat format;
    SoftBuffer *soft;
} Codeword;

typedef struct {
    int prb_count;
    uint8_t prbs[MAX_PRBS];       /* rising */
    const Nti *schemes[MAX_PRBS]; /* for each of those; all have the same units and codewords */
    Mask sent;                    /* the scheme's other codewords are left blank */
    Codeword codewords[MAX_CODEWORDS];
} Transmission;

typedef struct {
    Mask decoded;
    double sinr_db[MAX_CODEWORDS]; /* effective, at the last attempt to decode */
} Outcome;
