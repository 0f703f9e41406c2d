#include "phy/coding/turbo_code.h"

#include <glib.h>
#include <string.h>

/* Eight bits of a sequence, one to a byte and earliest lowest, times D^steps. `before` is the previous eight. */
static uint64_t delayed(uint64_t word, uint64_t before, int steps)
{
    return word << 8 * steps | before >> (64 - 8 * steps);
}

/* Replaces bits by their parity, eight at a time, and returns the last state. The feedback polynomial divides
 * 1 + D^7, so dividing by it is a product with 1 + D^2 + D^3 + D^4 and a recursion that reaches seven bits back. */
static int encode_in_place(uint8_t *bits, int size)
{
    uint64_t last_input = 0, last_fed = 0;
    for (int at = 0; at < size; at += 8) {
        uint64_t input;
        memcpy(&input, bits + at, sizeof input);
        input = GUINT64_FROM_LE(input);
        uint64_t fed =
            input ^ delayed(input, last_input, 2) ^ delayed(input, last_input, 3) ^ delayed(input, last_input, 4);
        fed ^= last_fed >> 8;
        fed ^= fed << 56;
        uint64_t parity = GUINT64_TO_LE(fed ^ delayed(fed, last_fed, 1) ^ delayed(fed, last_fed, 3));
        memcpy(bits + at, &parity, sizeof parity);
        last_input = input;
        last_fed = fed;
    }
    return (int)((last_fed >> 56 & 1) << 2 | (last_fed >> 48 & 1) << 1 | (last_fed >> 40 & 1));
}

static void terminate(int size, int encoder, int state, uint8_t *codeword)
{
    for (int step = 0; step < TURBO_TAIL_STEPS; step++) {
        int bit = turbo_feedback(state), tail_bit = 2 * (encoder * TURBO_TAIL_STEPS + step);
        codeword[turbo_tail_position(size, tail_bit)] = bit;
        codeword[turbo_tail_position(size, tail_bit + 1)] = turbo_parity(state, bit);
        state = turbo_next_state(state, bit);
    }
}

void turbo_encode(int size, const uint16_t *interleaver, uint8_t *codeword)
{
    uint8_t *first = codeword + turbo_stream_bits(size), *second = first + turbo_stream_bits(size);
    memcpy(first, codeword, size);
#pragma GCC unroll 8
    for (int i = 0; i < size; i++)
        second[i] = codeword[interleaver[i]];
    terminate(size, 0, encode_in_place(first, size), codeword);
    terminate(size, 1, encode_in_place(second, size), codeword);
}
