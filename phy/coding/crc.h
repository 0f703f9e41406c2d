/* The 24-bit checks of TS 36.212 5.1.1, on bits held one to a byte. */
#pragma once

#include <stdint.h>

enum { CRC_BITS = 24 };

typedef enum { CRC_24A, CRC_24B, CRC_KINDS, CRC_NONE = CRC_KINDS } CrcKind;

typedef struct {
    uint32_t of_byte[256];
} Crc;

void crc_init(Crc *crc, CrcKind kind);

/* D times `remainder`, modulo the generator. */
uint32_t crc_shift(CrcKind kind, uint32_t remainder);

/* The parity of `bits`, first parity bit highest. It is 0 for bits that end in their own parity. */
uint32_t crc_parity(const Crc *crc, const uint8_t *bits, int count);

/* Spells out a parity as CRC_BITS bits. */
void crc_write(uint32_t parity, uint8_t *bits);
