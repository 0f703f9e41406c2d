/* The recursive convolutional codes of which the turbo codes are made. Each has a register of three bits, held in a
 * state with the newest highest. A step takes a symbol: one bit, or a couple 2 A + B. */
#pragma once

#include <glib.h>

enum { TURBO_STATES = 8, TURBO_TAIL_STEPS = 3, MAX_STEP_SYMBOLS = 4, MAX_STEP_PARITIES = 4 };

typedef enum {
    CONSTITUENT_ONE_PARITY,   /* TS 36.212 5.1.3.2.1: feedback 1 + D^2 + D^3, and Y0 from 1 + D + D^3 */
    CONSTITUENT_TWO_PARITIES, /* 3GPP2 C.S0024: the same, and Y1 from 1 + D + D^2 + D^3 */
    CONSTITUENT_DUO_BINARY,   /* IEEE 802.16e: feedback 1 + D + D^3, Y from 1 + D^2 + D^3, and W from 1 + D^3 */
} Constituent;

/* The bits of constituent_tail_outputs. */
typedef enum { OUTPUT_Y0, OUTPUT_Y1, OUTPUT_X } ConstituentOutput;

G_ALWAYS_INLINE static inline int constituent_step_bits(Constituent kind)
{
    return kind == CONSTITUENT_DUO_BINARY ? 2 : 1;
}

/* The bit that enters the register. */
G_ALWAYS_INLINE static inline int constituent_fed(Constituent kind, int state, int symbol)
{
    return (symbol ^ state ^ (kind == CONSTITUENT_DUO_BINARY ? symbol >> 1 ^ state >> 2 : state >> 1)) & 1;
}

G_ALWAYS_INLINE static inline int constituent_next(Constituent kind, int state, int symbol)
{
    int injected = kind == CONSTITUENT_DUO_BINARY ? 3 * (symbol & 1) : 0;
    return constituent_fed(kind, state, symbol) << 2 | (state >> 1 ^ injected);
}

/* The first parity in bit 0, and any second in bit 1. */
G_ALWAYS_INLINE static inline int constituent_parities(Constituent kind, int state, int symbol)
{
    int ends = constituent_fed(kind, state, symbol) ^ (state & 1), newest = state >> 2, middle = state >> 1 & 1;
    if (kind == CONSTITUENT_DUO_BINARY)
        return ends << 1 | (ends ^ middle);
    return (kind == CONSTITUENT_TWO_PARITIES ? (ends ^ newest ^ middle) << 1 : 0) | (ends ^ newest);
}

/* A tail step of a binary code takes the bit X that feeds a zero, and so leads to state / 2. */
static inline int constituent_tail_outputs(int state)
{
    int bit = constituent_fed(CONSTITUENT_TWO_PARITIES, state, 0);
    return bit << OUTPUT_X | constituent_parities(CONSTITUENT_TWO_PARITIES, state, bit);
}
