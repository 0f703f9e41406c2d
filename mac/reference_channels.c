#include "mac/reference_channels.h"

#include <string.h>

#include "mac/adaptation.h"

/* TS 36.101 V19.6.0 Tables A.3.3.1-1 to A.3.3.2.2-1. The control symbols follow from their channel bits. */
static const ReferenceChannel CHANNELS[] = {
    {1, 1.4, 4, 6, 2, 408, 152},      /* R.4 */
    {1, 10, 2, 50, 2, 4392, 4392},    /* R.2 */
    {1, 10, 2, 50, 4, 14112, 12960},  /* R.3 */
    {1, 3, 3, 15, 6, 8504, 6456},     /* R.5 */
    {1, 5, 3, 25, 6, 14112, 12576},   /* R.6 */
    {1, 10, 2, 50, 6, 30576, 28336},  /* R.7 */
    {1, 15, 2, 75, 6, 46888, 45352},  /* R.8 */
    {1, 20, 2, 100, 6, 61664, 61664}, /* R.9 */
    {2, 10, 2, 50, 2, 4392, 4392},    /* R.10 */
    {2, 10, 2, 50, 4, 12960, 12960},  /* R.11 */
    {2, 5, 3, 25, 4, 5736, 4968},     /* R.11-2 */
    {2, 10, 2, 50, 6, 19848, 18336},  /* R.35 */
    {2, 10, 2, 50, 2, 5160, 5160},    /* R.46 */
    {2, 10, 2, 50, 4, 8760, 8760},    /* R.47 */
    {2, 10, 2, 50, 6, 18336, 16416},  /* R.35-4 */
    {2, 10, 1, 50, 8, 31704, 0},      /* R.65 */
    {2, 5, 3, 25, 2, 1800, 1800},     /* R.10-2 */
    {4, 1.4, 4, 6, 2, 408, 152},      /* R.12 */
    {4, 10, 2, 50, 2, 4392, 3624},    /* R.13 */
    {4, 10, 2, 50, 4, 12960, 11448},  /* R.14 */
    {4, 10, 2, 6, 4, 1544, 0},        /* R.14-1 */
    {4, 10, 2, 3, 4, 744, 0},         /* R.14-2 */
    {4, 10, 2, 50, 6, 18336, 18336},  /* R.36 */
    /* TS 36.104 V19.2.0 Tables A.3-1 to A.5-1, but for A4-2 with its extended cyclic prefix. */
    {0, 10, 0, 1, 2, 104, 104},       /* A3-1 */
    {0, 10, 0, 6, 2, 600, 600},       /* A3-2 */
    {0, 10, 0, 15, 2, 1544, 1544},    /* A3-3 */
    {0, 10, 0, 25, 2, 2216, 2216},    /* A3-4 */
    {0, 10, 0, 50, 2, 5160, 5160},    /* A3-5 */
    {0, 15, 0, 75, 2, 6712, 6712},    /* A3-6 */
    {0, 20, 0, 100, 2, 10296, 10296}, /* A3-7 */
    {0, 10, 0, 1, 4, 408, 408},       /* A4-1 */
    {0, 10, 0, 6, 4, 2600, 2600},     /* A4-3 */
    {0, 10, 0, 15, 4, 6456, 6456},    /* A4-4 */
    {0, 10, 0, 25, 4, 10680, 10680},  /* A4-5 */
    {0, 10, 0, 50, 4, 21384, 21384},  /* A4-6 */
    {0, 15, 0, 75, 4, 32856, 32856},  /* A4-7 */
    {0, 20, 0, 100, 4, 43816, 43816}, /* A4-8 */
    {0, 10, 0, 1, 6, 712, 712},       /* A5-1 */
    {0, 10, 0, 6, 6, 4392, 4392},     /* A5-2 */
    {0, 10, 0, 15, 6, 11064, 11064},  /* A5-3 */
    {0, 10, 0, 25, 6, 18336, 18336},  /* A5-4 */
    {0, 10, 0, 50, 6, 36696, 36696},  /* A5-5 */
    {0, 15, 0, 75, 6, 55056, 55056},  /* A5-6 */
    {0, 20, 0, 100, 6, 75376, 75376}, /* A5-7 */
};

const ReferenceChannel *reference_channel_at(int index)
{
    g_assert(index >= 0 && index < (int)G_N_ELEMENTS(CHANNELS));
    return &CHANNELS[index];
}

static int mcs_with(const Air *air, int qm, int bits)
{
    for (int mcs = 0; bits > 0 && mcs < air->mcs_count; mcs++)
        if (air->mcs[mcs].qm == qm && air->block_bits(air->mcs[mcs].size_index, air->prbs, 1, 0) == bits)
            return mcs;
    g_assert(bits == 0);
    return SILENT_SUBFRAME;
}

/* The redundancy versions are those of TS 36.101 Table 8.2.1-1. */
void reference_channel_apply(const ReferenceChannel *channel, Air *air, int mcs[FRAME_SUBFRAMES])
{
    static const int versions[2][4] = {{0, 1, 2, 3}, {0, 0, 1, 2}};
    gboolean uplink = reference_channel_is_uplink(channel);
    air_narrow(air, channel->prbs);
    if (!uplink)
        memcpy(air->redundancy_versions, versions[channel->qm >= 6], sizeof air->redundancy_versions);
    for (int subframe = 0; subframe < FRAME_SUBFRAMES; subframe++)
        mcs[subframe] = mcs_with(air, channel->qm,
                                 subframe == 0              ? channel->first_block_bits
                                 : subframe == 5 && !uplink ? 0
                                                            : channel->block_bits);
}
