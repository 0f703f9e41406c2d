#include "phy/coding/turbo_code.h"

#include <glib.h>
#include <string.h>

/* Eight bits of a sequence, one to a byte and earliest lowest, times D^steps. `before` is the previous eight. */
static uint64_t delayed(uint64_t word, uint64_t before, int steps)
{
    return word << 8 * steps | before >> (64 - 8 * steps);
}

/* Replaces bits by their parity, eight at a time, and returns the last state. The feedback polynomial divides
 * 1 + D^7, so dividing by it is a product with 1 + D^2 + D^3 + D^4 and a recursion that reaches seven bits back.
 * `second`, if given, receives the second parity. */
static int encode_in_place(uint8_t *bits, int size, uint8_t *second)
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
        if (second) {
            parity ^= GUINT64_TO_LE(delayed(fed, last_fed, 2));
            memcpy(second + at, &parity, sizeof parity);
        }
        last_input = input;
        last_fed = fed;
    }
    return (int)((last_fed >> 56 & 1) << 2 | (last_fed >> 48 & 1) << 1 | (last_fed >> 40 & 1));
}

static void terminate(CodeBlock block, int encoder, int state, uint8_t *codeword)
{
    const ChannelCode *code = &channel_codes[block.code];
    int tail_bit = encoder * TURBO_TAIL_STEPS * code->tail_step_bits;
    for (int step = 0; step < TURBO_TAIL_STEPS; step++, state /= 2)
        for (int i = 0; i < code->tail_step_bits; i++, tail_bit++)
            codeword[tail_bit % code->streams * code_block_stream_bits(block) + block.size + tail_bit / code->streams] =
                constituent_tail_outputs(state) >> code->tail_outputs[i] & 1;
}

void turbo_encode(CodeBlock block, const uint16_t *interleaver, uint8_t *codeword)
{
    int length = code_block_stream_bits(block);
    gboolean two_parities = channel_codes[block.code].constituent == CONSTITUENT_TWO_PARITIES;
    uint8_t *interleaved = codeword + 2 * length;
    memcpy(codeword + length, codeword, block.size);
#pragma GCC unroll 8
    for (int i = 0; i < block.size; i++)
        interleaved[i] = codeword[interleaver[i]];
    for (int encoder = 0; encoder < 2; encoder++) {
        uint8_t *parity = codeword + (1 + encoder) * length;
        int state = encode_in_place(parity, block.size, two_parities ? parity + 2 * length : NULL);
        terminate(block, encoder, state, codeword);
    }
}
