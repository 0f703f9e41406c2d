/* The 3GPP2 and 802.16e codes against literal shift registers, and against the known starts of their interleavers. */
#include <string.h>

#include "phy/abstract/awgn.h"
#include "phy/coding/block_encoder.h"
#include "phy/coding/code_3gpp2.h"
#include "phy/coding/ctc.h"

static const RandomKey key = {9, 0};

typedef struct {
    int s1, s2, s3;
} Register;

static void check_permutation(const uint16_t *values, int count)
{
    g_autofree uint8_t *seen = g_malloc0(count);
    for (int i = 0; i < count; i++)
        g_assert_true(values[i] < count && !seen[values[i]]++);
}

/* A random block's whole codeword. */
static void encode_random(CodeBlock block, uint16_t *interleaver, uint8_t *codeword)
{
    Random random = random_stream(key, RANDOM_PAYLOAD, block.size);
    awgn_random_bits(&random, codeword, block.size);
    memset(codeword, 0, block.filler);
    channel_codes[block.code].interleaver(block.size, interleaver);
    channel_codes[block.code].encode(block, interleaver, codeword);
}

static void test_3gpp2_interleaver(void)
{
    static const uint16_t start[] = {5, 271, 133, 65, 329, 201};
    static uint16_t source[1 << 14];
    code_3gpp2_interleaver(378, source);
    g_assert_cmpmem(source, sizeof start, start, sizeof start);
    for (int size = 40; size <= 1 << 14; size += 1 + size / 50) {
        code_3gpp2_interleaver(size, source);
        check_permutation(source, size);
    }
}

static void step_3gpp2(Register *r, int x, int *y0, int *y1)
{
    int fed = x ^ r->s2 ^ r->s3;
    *y0 = fed ^ r->s1 ^ r->s3;
    *y1 = fed ^ r->s1 ^ r->s2 ^ r->s3;
    *r = (Register){fed, r->s1, r->s2};
}

static void check_3gpp2_encoder(int size, int encoder, const uint16_t *interleaver, const uint8_t *codeword)
{
    Register r = {0};
    int length = size + 6, y0, y1;
    for (int i = 0; i < size; i++) {
        step_3gpp2(&r, codeword[encoder ? interleaver[i] : i], &y0, &y1);
        g_assert_true(codeword[(1 + encoder) * length + i] == y0 && codeword[(3 + encoder) * length + i] == y1);
    }
    for (int step = 0; step < 3; step++) {
        const uint8_t *tail = codeword + size + 3 * encoder + step;
        step_3gpp2(&r, tail[0], &y0, &y1);
        g_assert_true(tail[length] == y0 && tail[2 * length] == tail[0]);
        g_assert_true(tail[3 * length] == y1 && tail[4 * length] == y1);
    }
    g_assert_true(!r.s1 && !r.s2 && !r.s3);
}

static void test_3gpp2_termination(void)
{
    uint16_t interleaver[CODE_MAX_SIZE];
    uint8_t codeword[CODE_MAX_BITS];
    for (int size = QPP_MAX_SIZE; size >= QPP_MIN_SIZE; size = qpp_size_below(size)) {
        CodeBlock block = {.size = size, .code = CODE_3GPP2};
        g_assert_cmpint(code_block_buffer_bits(block), ==, 5 * (size + 6));
        encode_random(block, interleaver, codeword);
        check_3gpp2_encoder(size, 0, interleaver, codeword);
        check_3gpp2_encoder(size, 1, interleaver, codeword);
    }
}

/* Systematic bits, then the rest of rate 1/3, then the rest. At rate 1/2 each encoder has every other parity. */
static void test_3gpp2_order(void)
{
    enum { SIZE = 1018, LENGTH = SIZE + 6 };
    uint16_t order[5 * LENGTH];
    code_3gpp2_order((CodeBlock){.size = SIZE, .code = CODE_3GPP2}, order);
    for (int streams = 1; streams <= 5; streams += 2)
        check_permutation(order, streams * LENGTH);
    for (int at = LENGTH; at < 2 * LENGTH; at++)
        g_assert_true(order[at] % 2 == 0 && order[at] / LENGTH == 1 + at % 2);
}

/* Whatever the buffer leaves out is zero in every codeword. */
static void test_filler_is_not_sent(void)
{
    uint16_t interleaver[CODE_MAX_SIZE], order[CODE_MAX_BITS];
    for (CodeKind code = CODE_LTE; code < CODE_KINDS; code++) {
        CodeBlock block = {.size = 960, .filler = 13, .code = code};
        uint8_t codeword[CODE_MAX_BITS], sent[CODE_MAX_BITS] = {0};
        encode_random(block, interleaver, codeword);
        channel_codes[code].order(block, order);
        for (int at = 0; at < code_block_buffer_bits(block); at++)
            g_assert_true(order[at] >= block.filler && !sent[order[at]]++);
        for (int bit = 0; bit < channel_codes[code].streams * code_block_stream_bits(block); bit++)
            g_assert_true(sent[bit] || (codeword[bit] == 0 && bit % code_block_stream_bits(block) < block.filler));
    }
}

/* Three code blocks of unequal shares go round their buffers twice, in three modulations, with no gap or overlap. */
static void test_3gpp2_continues(void)
{
    enum { TBS = 12500, SYMBOLS = 5003, ALL_QM = 6 + 6 + 4 + 3 + 3 + 4 };
    static const int qms[] = {6, 6, 4, 3, 3, 4};
    static uint8_t payload[TBS], whole[ALL_QM * SYMBOLS], part[6 * SYMBOLS];
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    Random random = random_stream(key, RANDOM_PAYLOAD, 0);
    awgn_random_bits(&random, payload, TBS);
    /* As one transmission of imagined symbols that hold all the bits. */
    block_encoder_encode(encoder, &(BlockFormat){TBS, ALL_QM, 1, sizeof whole, .code = CODE_3GPP2}, payload, whole);
    for (int index = 0, sent_qm = 0; index < 6; sent_qm += qms[index++]) {
        int qm = qms[index];
        BlockFormat format = {TBS, qm, 1, qm * SYMBOLS, .code = CODE_3GPP2, .sent_bits = sent_qm * SYMBOLS};
        block_encoder_encode(encoder, &format, payload, part);
        for (int block = 0, before = 0; block < 3; block++) {
            int own = block == 0 ? 1667 : 1668;
            g_assert_cmpmem(part + qm * before, qm * own, whole + ALL_QM * before + sent_qm * own, qm * own);
            before += own;
        }
    }
}

static void test_ctc_interleavers(void)
{
    static const int couples[] = {1, 18, 11, 4, 21, 14, 7, 0}, addresses[] = {0, 8, 16, 4, 12, 20, 2, 10};
    uint16_t source[CODE_MAX_SIZE], order[CODE_MAX_BITS];
    ctc_interleaver(48, source);
    ctc_order((CodeBlock){.size = 48, .code = CODE_CTC}, order);
    for (int j = 0; j < 8; j++) {
        g_assert_cmpint(source[2 * j + couples[j] % 2], ==, 2 * couples[j]);
        int a = 2 * addresses[j];
        g_assert_true(order[j] == a && order[24 + j] == a + 1);
        g_assert_true(order[48 + 2 * j] == 48 + a && order[49 + 2 * j] == 96 + a);
        g_assert_true(order[96 + 2 * j] == 49 + a && order[97 + 2 * j] == 97 + a);
    }
    for (int index = 0; index < CTC_SIZES; index++) {
        int size = ctc_size(index);
        ctc_interleaver(size, source);
        check_permutation(source, size);
        ctc_order((CodeBlock){.size = size, .code = CODE_CTC}, order);
        check_permutation(order, 3 * size);
    }
}

/* Whether the register, from this state, gives these parities and comes back to it. */
static gboolean circulates(Register first, const uint8_t *bits, const uint8_t *parities, int size)
{
    Register r = first;
    for (int at = 0; at < size; at += 2) {
        int b = bits[at + 1], fed = bits[at] ^ b ^ r.s1 ^ r.s3;
        if (parities[at] != (fed ^ r.s2 ^ r.s3) || parities[at + 1] != (fed ^ r.s3))
            return FALSE;
        r = (Register){fed, r.s1 ^ b, r.s2 ^ b};
    }
    return r.s1 == first.s1 && r.s2 == first.s2 && r.s3 == first.s3;
}

/* Enough blocks to meet every entry of the circulation table. */
static void test_ctc_circulation(void)
{
    Random random = random_stream(key, RANDOM_PAYLOAD, 1);
    uint16_t interleaver[CODE_MAX_SIZE];
    uint8_t codeword[CODE_MAX_BITS], interleaved[CODE_MAX_SIZE] = {0};
    for (int round = 0; round < 40 * CTC_SIZES; round++) {
        int size = ctc_size(round % CTC_SIZES), circles[2] = {0};
        awgn_random_bits(&random, codeword, size);
        ctc_interleaver(size, interleaver);
        ctc_encode((CodeBlock){.size = size, .code = CODE_CTC}, interleaver, codeword);
        for (int i = 0; i < size; i++)
            interleaved[i] = codeword[interleaver[i]];
        for (int state = 0; state < 8; state++) {
            Register first = {state >> 2, state >> 1 & 1, state & 1};
            circles[0] += circulates(first, codeword, codeword + size, size);
            circles[1] += circulates(first, interleaved, codeword + 2 * size, size);
        }
        g_assert_true(circles[0] == 1 && circles[1] == 1);
    }
}

static void test_ctc_subpackets(void)
{
    enum { SIZE = 960, LENGTH = 1280 };
    uint8_t payload[SIZE], buffer[3 * SIZE], subpacket[LENGTH];
    Random random = random_stream(key, RANDOM_PAYLOAD, 2);
    awgn_random_bits(&random, payload, SIZE);
    transport_block_encode(&(BlockFormat){SIZE - CRC_BITS, 2, 1, 3 * SIZE, .code = CODE_CTC}, payload, buffer);
    for (int spid = 0; spid < 4; spid++) {
        transport_block_encode(&(BlockFormat){SIZE - CRC_BITS, 4, 1, LENGTH, spid, .code = CODE_CTC}, payload,
                               subpacket);
        for (int i = 0; i < LENGTH; i++)
            g_assert_cmpint(subpacket[i], ==, buffer[(spid * LENGTH + i) % (3 * SIZE)]);
    }
}

/* Any number of slots of 48 symbols, at each of the standard's rates, which every code block has to a symbol. */
static void test_ctc_concatenation(void)
{
    static const int modes[][3] = {{2, 1, 2}, {2, 3, 4}, {4, 1, 2}, {4, 3, 4},
                                   {6, 1, 2}, {6, 2, 3}, {6, 3, 4}, {6, 5, 6}};
    for (size_t mode = 0; mode < G_N_ELEMENTS(modes); mode++)
        for (int slots = 1; slots <= 600; slots++) {
            int qm = modes[mode][0], coded_bits = 48 * qm * slots, bits = coded_bits * modes[mode][1] / modes[mode][2];
            BlockFormat format = {bits - CRC_BITS, qm, 1, coded_bits, .code = CODE_CTC};
            Segmentation split = ctc_segment(format.tbs);
            for (int index = 0; index < split.blocks; index++) {
                CodeBlock block = segmentation_block(&split, index);
                int count = segmentation_coded_bits(&split, &format, index);
                g_assert_cmpfloat_with_epsilon(count, (double)block.size * modes[mode][2] / modes[mode][1], qm);
                g_assert_cmpint(block.size, >=, format.tbs > 5000 ? 360 : 48);
                bits -= code_block_data_bits(block);
                coded_bits -= count;
            }
            g_assert_true(bits == 0 && coded_bits == 0 && split.filler == 0);
        }
    for (int index = 0; index < CTC_SIZES; index++)
        g_assert_cmpint(ctc_segment(ctc_size(index) - CRC_BITS).blocks, ==, 1);
    Segmentation fragments = ctc_segment(3 * 4800 - CRC_BITS);
    g_assert_true(fragments.blocks == 3 && fragments.large_size == 4800);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/codes/3gpp2/interleaver", test_3gpp2_interleaver);
    g_test_add_func("/codes/3gpp2/termination", test_3gpp2_termination);
    g_test_add_func("/codes/3gpp2/order", test_3gpp2_order);
    g_test_add_func("/codes/3gpp2/continues", test_3gpp2_continues);
    g_test_add_func("/codes/filler-is-not-sent", test_filler_is_not_sent);
    g_test_add_func("/codes/ctc/interleavers", test_ctc_interleavers);
    g_test_add_func("/codes/ctc/circulation", test_ctc_circulation);
    g_test_add_func("/codes/ctc/subpackets", test_ctc_subpackets);
    g_test_add_func("/codes/ctc/concatenation", test_ctc_concatenation);
    return g_test_run();
}
