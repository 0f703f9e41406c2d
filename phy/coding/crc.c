#include "phy/coding/crc.h"

#include <glib.h>
#include <string.h>

enum { MASK = (1 << CRC_BITS) - 1 };

uint32_t crc_shift(CrcKind kind, uint32_t remainder)
{
    /* TS 36.212 5.1.1: gCRC24A and gCRC24B, without their D^24. */
    static const uint32_t generators[CRC_KINDS] = {0x864CFB, 0x800063};
    return (remainder << 1 & MASK) ^ (remainder >> (CRC_BITS - 1) ? generators[kind] : 0);
}

void crc_init(Crc *crc, CrcKind kind)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte << (CRC_BITS - 8);
        for (int bit = 0; bit < 8; bit++)
            remainder = crc_shift(kind, remainder);
        crc->of_byte[byte] = remainder;
    }
}

/* The product moves the low bit of each byte into the top byte, first bit highest. */
static uint32_t pack_byte(const uint8_t *bits)
{
    uint64_t word;
    memcpy(&word, bits, sizeof word);
    return GUINT64_FROM_LE(word) * 0x8040201008040201U >> 56;
}

uint32_t crc_parity(const Crc *crc, const uint8_t *bits, int count)
{
    /* Leading zeros change nothing, so the odd bits go first, as a short byte. */
    int at = 0;
    uint32_t first = 0;
    for (; at < count % 8; at++)
        first = first << 1 | bits[at];
    uint32_t remainder = crc->of_byte[first];
    for (; at < count; at += 8)
        remainder = (remainder << 8 & MASK) ^ crc->of_byte[remainder >> (CRC_BITS - 8) ^ pack_byte(bits + at)];
    return remainder;
}

void crc_write(uint32_t parity, uint8_t *bits)
{
    for (int bit = 0; bit < CRC_BITS; bit++)
        bits[bit] = parity >> (CRC_BITS - 1 - bit) & 1;
}
