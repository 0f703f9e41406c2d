#include "phy/coding/ctc.h"

#include <string.h>

#include "phy/coding/bits.h"

/* Every size is a multiple of this, and any multiple from the least size up is a sum of sizes. */
enum { SIZE_STEP = 24, MAX_COUPLES = 2400 };

/* N and P0 to P3 of 8.4.9.2.3.2, and m and J of the sub-block interleaver in 8.4.9.2.3.4.2. */
typedef struct {
    int couples, p[4], m, j;
} Parameters;

static const Parameters parameters[CTC_SIZES] = {
    {24, {5, 0, 0, 0}, 3, 3},       {36, {11, 18, 0, 18}, 4, 3},     {48, {13, 24, 0, 24}, 4, 3},
    {72, {11, 6, 0, 6}, 5, 3},      {96, {7, 48, 24, 72}, 5, 3},     {108, {11, 54, 56, 2}, 5, 4},
    {120, {13, 60, 0, 60}, 6, 2},   {144, {17, 74, 72, 2}, 6, 3},    {180, {11, 90, 0, 90}, 6, 3},
    {192, {11, 96, 48, 144}, 6, 3}, {216, {13, 108, 0, 108}, 6, 4},  {240, {13, 120, 60, 180}, 7, 2},
    {480, {53, 62, 12, 2}, 8, 2},   {960, {43, 64, 300, 824}, 9, 2}, {1440, {43, 720, 360, 540}, 9, 3},
    {1920, {31, 8, 24, 16}, 10, 2}, {2400, {53, 66, 24, 2}, 10, 3},
};

/* 8.4.9.2.3.3: by N mod 7, from 1, and by the state in which encoding from state 0 ends. */
static const uint8_t circulation_states[6][TURBO_STATES] = {
    {0, 6, 4, 2, 7, 1, 3, 5}, {0, 3, 7, 4, 5, 6, 2, 1}, {0, 5, 3, 6, 2, 7, 1, 4},
    {0, 4, 1, 5, 6, 2, 7, 3}, {0, 2, 5, 7, 1, 3, 4, 6}, {0, 7, 6, 1, 3, 4, 5, 2},
};

int ctc_size(int index)
{
    return 2 * parameters[index].couples;
}

static const Parameters *parameters_of(int size)
{
    int index = 0;
    while (index < CTC_SIZES - 1 && ctc_size(index) < size)
        index++;
    g_assert(ctc_size(index) == size);
    return &parameters[index];
}

/* Fills `bits` exactly, with at least one small block and as few as it can. `blocks` is 0 if the sizes cannot. */
static Segmentation concatenate(int bits, int large, int small)
{
    /* large / SIZE_STEP small blocks hold as much as some large ones, so more are never needed. */
    for (int smalls = 1; smalls <= large / SIZE_STEP && smalls * small <= bits; smalls++)
        if ((bits - smalls * small) % large == 0) {
            int larges = (bits - smalls * small) / large;
            return large == small || larges == 0 ? (Segmentation){.blocks = bits / small, .large_size = small}
                                                 : (Segmentation){larges + smalls, smalls, large, .small_size = small};
        }
    return (Segmentation){0};
}

Segmentation ctc_segment(int tbs)
{
    int bits = (tbs + CRC_BITS + SIZE_STEP - 1) / SIZE_STEP * SIZE_STEP;
    Segmentation found = {0};
    for (int small = CTC_SIZES - 1; small >= 0 && !found.blocks; small--)
        for (int large = small; large < CTC_SIZES && !found.blocks; large++)
            found = concatenate(bits, ctc_size(large), ctc_size(small));
    g_assert(found.blocks > 0);
    found.filler = bits - tbs - CRC_BITS;
    found.code = CODE_CTC;
    found.concatenated = TRUE;
    return found;
}

void ctc_interleaver(int size, uint16_t *source)
{
    const Parameters *own = parameters_of(size);
    const int n = own->couples, offsets[4] = {0, n / 2 + own->p[1], own->p[2], n / 2 + own->p[3]};
    for (int j = 0; j < n; j++) {
        int couple = (own->p[0] * j + 1 + offsets[j % 4]) % n, exchanged = couple % 2;
        source[2 * j] = 2 * couple + exchanged;
        source[2 * j + 1] = 2 * couple + !exchanged;
    }
}

/* Replaces each couple by its parities Y and W. */
static void encode_in_place(uint8_t *bits, int size)
{
    int state = 0;
    for (int at = 0; at < size; at += 2)
        state = constituent_next(CONSTITUENT_DUO_BINARY, state, 2 * bits[at] + bits[at + 1]);
    state = circulation_states[size / 2 % 7 - 1][state];
    for (int at = 0; at < size; at += 2) {
        int symbol = 2 * bits[at] + bits[at + 1],
            parities = constituent_parities(CONSTITUENT_DUO_BINARY, state, symbol);
        bits[at] = parities & 1;
        bits[at + 1] = parities >> 1;
        state = constituent_next(CONSTITUENT_DUO_BINARY, state, symbol);
    }
}

void ctc_encode(CodeBlock block, const uint16_t *interleaver, uint8_t *codeword)
{
    uint8_t *first = codeword + block.size, *second = first + block.size;
    memcpy(first, codeword, block.size);
    for (int i = 0; i < block.size; i++)
        second[i] = codeword[interleaver[i]];
    encode_in_place(first, block.size);
    encode_in_place(second, block.size);
}

/* Appends bit `half` of the couples of some streams, in the sub-block interleaver's order. */
static uint16_t *append_sub_blocks(CodeBlock block, int first, int last, int half, uint16_t *order)
{
    const Parameters *own = parameters_of(block.size);
    for (int k = 0; k < own->j << own->m; k++) {
        int couple = k % own->j << own->m | bits_reversed(k / own->j, own->m);
        for (int stream = first; stream <= last && couple < own->couples; stream++)
            if (stream > 0 || 2 * couple + half >= block.filler)
                *order++ = stream * block.size + 2 * couple + half;
    }
    return order;
}

void ctc_order(CodeBlock block, uint16_t *order)
{
    for (int half = 0; half < 2; half++)
        order = append_sub_blocks(block, 0, 0, half, order);
    for (int half = 0; half < 2; half++)
        order = append_sub_blocks(block, 1, 2, half, order);
}
