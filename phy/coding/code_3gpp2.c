#include "phy/coding/code_3gpp2.h"

#include "phy/coding/bits.h"

enum { ROW_BITS = 5, ROWS = 1 << ROW_BITS, LEAST_N = 2, MOST_N = 9, PERIOD_BITS = 5, PERIOD = 1 << PERIOD_BITS };

/* The turbo interleaver's look-up table, for each n and row. */
static const uint16_t multipliers[MOST_N - LEAST_N + 1][ROWS] = {
    {3, 3, 3, 1, 3, 1, 3, 1, 1, 1, 3, 1, 1, 1, 1, 3, 3, 1, 3, 3, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 1, 3},
    {1, 1, 3, 5, 1, 5, 1, 5, 3, 5, 3, 5, 3, 5, 5, 1, 3, 5, 3, 5, 3, 5, 5, 5, 1, 5, 1, 5, 3, 5, 5, 3},
    {5, 15, 5, 15, 1, 9, 9, 15, 13, 15, 7, 11, 15, 3, 15, 5, 13, 15, 9, 3, 1, 3, 15, 1, 13, 1, 9, 15, 11, 3, 15, 5},
    {27, 3,  1, 15, 13, 17, 23, 13, 9, 3,  15, 3,  13, 1, 13, 29,
     21, 19, 1, 3,  29, 17, 25, 29, 9, 13, 23, 13, 13, 1, 13, 13},
    {3,  27, 15, 13, 29, 5, 1,  31, 3,  9, 15, 31, 17, 5, 39, 1,
     19, 27, 15, 13, 45, 5, 33, 15, 13, 9, 15, 31, 17, 5, 15, 33},
    {15, 127, 89, 1,  31, 15, 61, 47, 127, 17, 119, 15, 57, 123, 95, 5,
     85, 17,  55, 57, 15, 41, 93, 87, 63,  15, 13,  15, 81, 57,  31, 69},
    {3,  1,   5,  83,  19,  179, 19,  99,  23, 1,   3,   13,  13,  3,  17, 1,
     63, 131, 17, 131, 211, 173, 231, 171, 23, 147, 243, 213, 189, 51, 15, 67},
    {13,  335, 87, 15,  15,  1,   333, 11, 13,  1,   121, 155, 1,   175, 421, 5,
     509, 215, 47, 425, 295, 229, 427, 83, 409, 387, 193, 57,  501, 313, 489, 391},
};

Segmentation code_3gpp2_segment(int tbs)
{
    Segmentation segmentation = segmentation_of(tbs);
    segmentation.code = CODE_3GPP2;
    return segmentation;
}

void code_3gpp2_interleaver(int size, uint16_t *source)
{
    int n = LEAST_N;
    while (size > ROWS << n)
        n++;
    g_assert(n <= MOST_N);
    for (int counter = 0; counter < ROWS << n; counter++) {
        int row = counter % ROWS, column = (counter / ROWS + 1) * multipliers[n - LEAST_N][row] % (1 << n);
        int address = bits_reversed(row, ROW_BITS) << n | column;
        if (address < size)
            *source++ = address;
    }
}

/* Every 32nd bit, from offsets in bit-reversed order. Reversing whole addresses would be as regular, but would send
 * each half of the block on its own bits of the QAM symbols. */
static uint16_t *append_streams(CodeBlock block, int first, int last, uint16_t *order)
{
    int length = code_block_stream_bits(block);
    for (int pass = 0; pass < PERIOD; pass++)
        for (int bit = bits_reversed(pass, PERIOD_BITS); bit < length; bit += PERIOD)
            for (int stream = first; stream <= last; stream++)
                if (bit >= block.filler || !(channel_codes[CODE_3GPP2].filler_streams >> stream & 1))
                    *order++ = stream * length + bit;
    return order;
}

void code_3gpp2_order(CodeBlock block, uint16_t *order)
{
    append_streams(block, 3, 4, append_streams(block, 1, 2, append_streams(block, 0, 0, order)));
}
