/* The rate-1/3 turbo code of TS 36.212 5.1.3.2: its trellis, the layout of its output, and its encoder. */
#pragma once

#include <stdint.h>

#include "phy/coding/qpp.h"

enum {
    TURBO_STATES = 8,
    TURBO_TAIL_STEPS = 3,
    TURBO_TAIL_BITS = 12,
    TURBO_MAX_BITS = 3 * QPP_MAX_SIZE + TURBO_TAIL_BITS,
};

/* A state holds the shift register with its newest bit highest. The feedback is 1 + D^2 + D^3, and the parity
 * 1 + D + D^3. */
static inline int turbo_feedback(int state)
{
    return (state >> 1 ^ state) & 1;
}

static inline int turbo_next_state(int state, int bit)
{
    return (bit ^ turbo_feedback(state)) << 2 | state >> 1;
}

static inline int turbo_parity(int state, int bit)
{
    return (bit ^ turbo_feedback(state) ^ state >> 2 ^ state) & 1;
}

/* A codeword is the streams d(0), d(1) and d(2), one after another, each of this length. */
static inline int turbo_stream_bits(int size)
{
    return size + TURBO_TAIL_BITS / 3;
}

static inline int turbo_codeword_bits(int size)
{
    return 3 * turbo_stream_bits(size);
}

/* 5.1.3.2.2 deals the tail bits x, z, x, z, x, z of the first encoder, then of the second, to the streams in turn. */
static inline int turbo_tail_position(int size, int tail_bit)
{
    return tail_bit % 3 * turbo_stream_bits(size) + size + tail_bit / 3;
}

/* Completes a codeword whose first `size` bits are the block. `interleaver` is from qpp_fill. */
void turbo_encode(int size, const uint16_t *interleaver, uint8_t *codeword);
