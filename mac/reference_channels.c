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
};

const ReferenceChannel *reference_channel_at(int index)
{
    g_assert(index >= 0 && index < (int)G_N_ELEMENTS(CHANNELS));
    return &CHANNELS[index];
}

static int mcs_with(const Air *air, int qm, int bits)
{
    for (int mcs = 0; bits > 0 && mcs < air->mcs_count; mcs++)
        if (air->mcs[mcs].qm == qm && air->block_bits(air->mcs[mcs].size_index, air->prbs, 1) == bits)
            return mcs;
    g_assert(bits == 0);
    return SILENT_SUBFRAME;
}

/* The redundancy versions are those of TS 36.101 Table 8.2.1-1. */
void reference_channel_apply(const ReferenceChannel *channel, Air *air, int mcs[FRAME_SUBFRAMES])
{
    static const int versions[2][4] = {{0, 1, 2, 3}, {0, 0, 1, 2}};
    air_narrow(air, channel->prbs);
    memcpy(air->redundancy_versions, versions[channel->qm >= 6], sizeof air->redundancy_versions);
    for (int subframe = 0; subframe < FRAME_SUBFRAMES; subframe++)
        mcs[subframe] = mcs_with(air, channel->qm,
                                 subframe == 0   ? channel->first_block_bits
                                 : subframe == 5 ? 0
                                                 : channel->block_bits);
}
