/* The fixed reference channels of TS 36.101 A.3.3 and, in the uplink, of TS 36.104 A.3 to A.5, for links. */
#pragma once

#include "mac/air.h"

#define REFERENCE_CHANNEL_NAMES                                       \
    "R.4 R.2 R.3 R.5 R.6 R.7 R.8 R.9 R.10 R.11 R.11-2 R.35 "          \
    "R.46 R.47 R.35-4 R.65 R.10-2 R.12 R.13 R.14 R.14-1 R.14-2 R.36 " \
    "A3-1 A3-2 A3-3 A3-4 A3-5 A3-6 A3-7 A4-1 A4-3 A4-4 A4-5 A4-6 A4-7 A4-8 A5-1 A5-2 A5-3 A5-4 A5-5 A5-6 A5-7"

typedef struct {
    int antennas;         /* 0 in the uplink, where they are free */
    double bandwidth_mhz; /* and this is only the default */
    int control_symbols, prbs, qm;
    int block_bits, first_block_bits; /* of a codeword, in an ordinary subframe and in subframe 0, where 0 is silence */
} ReferenceChannel;

static inline gboolean reference_channel_is_uplink(const ReferenceChannel *channel)
{
    return channel->antennas == 0;
}

/* By its place in REFERENCE_CHANNEL_NAMES. */
const ReferenceChannel *reference_channel_at(int index);

/* Narrows the air interface to the channel's PRBs, sets its redundancy versions, and gives each subframe's MCS. */
void reference_channel_apply(const ReferenceChannel *channel, Air *air, int mcs[FRAME_SUBFRAMES]);
