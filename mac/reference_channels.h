/* The fixed reference channels of TS 36.101 A.3.3, for links. */
#pragma once

#include "mac/air.h"

#define REFERENCE_CHANNEL_NAMES                              \
    "R.4 R.2 R.3 R.5 R.6 R.7 R.8 R.9 R.10 R.11 R.11-2 R.35 " \
    "R.46 R.47 R.35-4 R.65 R.10-2 R.12 R.13 R.14 R.14-1 R.14-2 R.36"

typedef struct {
    int antennas;
    double bandwidth_mhz;
    int control_symbols, prbs, qm;
    int block_bits, first_block_bits; /* of a codeword, in an ordinary subframe and in subframe 0, where 0 is silence */
} ReferenceChannel;

/* By its place in REFERENCE_CHANNEL_NAMES. */
const ReferenceChannel *reference_channel_at(int index);

/* Narrows the air interface to the channel's PRBs, sets its redundancy versions, and gives each subframe's MCS. */
void reference_channel_apply(const ReferenceChannel *channel, Air *air, int mcs[FRAME_SUBFRAMES]);
