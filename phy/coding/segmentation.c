#include "phy/coding/segmentation.h"

#include "phy/coding/qpp.h"

Segmentation segmentation_of(int tbs)
{
    int bits = tbs + CRC_BITS;
    if (bits <= QPP_MAX_SIZE) {
        int size = qpp_size_at_least(bits);
        return (Segmentation){.blocks = 1, .large_size = size, .filler = size - bits};
    }
    int room = QPP_MAX_SIZE - CRC_BITS;
    int blocks = (bits + room - 1) / room;
    bits += blocks * CRC_BITS;
    int large = qpp_size_at_least((bits + blocks - 1) / blocks);
    int small = qpp_size_below(large);
    int spare = blocks * large - bits;
    return (Segmentation){blocks, spare / (large - small), large, small, .filler = spare % (large - small)};
}

CodeBlock segmentation_block(const Segmentation *segmentation, int index)
{
    return (CodeBlock){
        .size = index < segmentation->small_blocks ? segmentation->small_size : segmentation->large_size,
        .filler = index == 0 ? segmentation->filler : 0,
        .crc = segmentation->blocks == 1    ? CRC_24A
               : segmentation->concatenated ? CRC_NONE
                                            : CRC_24B,
        .code = segmentation->code,
    };
}

int segmentation_bits_before(const Segmentation *segmentation, int index)
{
    int smalls = MIN(index, segmentation->small_blocks);
    return smalls * segmentation->small_size + (index - smalls) * segmentation->large_size;
}

static int units_before(const Segmentation *segmentation, int units, int index)
{
    return (int)((int64_t)units * segmentation_bits_before(segmentation, index) /
                 segmentation_bits_before(segmentation, segmentation->blocks));
}

int segmentation_coded_bits(const Segmentation *segmentation, const BlockFormat *format, int index)
{
    int unit = format->layers * format->qm;
    int units = format->coded_bits / unit;
    if (segmentation->concatenated)
        return unit * (units_before(segmentation, units, index + 1) - units_before(segmentation, units, index));
    int longer_blocks = units % segmentation->blocks;
    return unit * (units / segmentation->blocks + (index >= segmentation->blocks - longer_blocks));
}
