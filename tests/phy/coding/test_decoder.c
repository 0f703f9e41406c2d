#include <string.h>

#include "phy/coding/block_decoder.h"
#include "phy/coding/ctc.h"
#include "phy/coding/rate_matching.h"
#include "tests/phy/coding/mother_code.h"

static const RandomKey key = {4, 0};

static Isa widest(void)
{
    Isa isa;
    g_assert_true(isa_choose(&isa, NULL));
    return isa;
}

/* Decodes with the plain twin and with every instruction set, which must agree on each bit, right or wrong. */
static gboolean decode_everywhere(CodeBlock block, const Llr *llrs, int start, int count, int iterations,
                                  DecoderAlgorithm algorithm, uint8_t *bits)
{
    gboolean expected = FALSE;
    for (int isa = -1; isa < ISA_COUNT; isa++) {
        if (isa >= 0 && !isa_supported(isa))
            continue;
        g_autoptr(TurboDecoder) decoder =
            turbo_decoder_new(isa < 0 ? &trellis_kernels_plain : ISA_PICK(isa, trellis_kernels));
        turbo_decoder_set_iterations(decoder, iterations, TRUE);
        turbo_decoder_set_algorithm(decoder, algorithm);
        Llr buffer[CODE_MAX_BITS] = {0};
        uint8_t decided[QPP_MAX_SIZE];
        turbo_decoder_combine(decoder, block, llrs, start, count, buffer);
        gboolean passed = turbo_decoder_decode(decoder, block, buffer, isa < 0 ? bits : decided);
        if (isa < 0) {
            expected = passed;
            continue;
        }
        g_assert_cmpint(passed, ==, expected);
        g_assert_cmpmem(decided, block.size, bits, block.size);
    }
    return expected;
}

/* Every size, with and without filler, at a low or a high rate, on either side of its threshold. */
static void test_kernels_agree(void)
{
    g_autoptr(Awgn) awgn = awgn_new(widest(), key);
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    Random random = random_stream(key, RANDOM_NOISE, 0);
    int passes = 0;
    for (int index = 0, size = 0; index < QPP_SIZES; index++) {
        size = qpp_size_at_least(size + 1);
        CodeBlock block = {size, index % 3 ? 0 : 5, index % 5 ? CRC_24B : CRC_24A, CODE_LTE};
        gboolean high_rate = index % 2;
        int count = high_rate ? size / 8 * 9 / 2 * 2 : 3 * size + 100, start = rate_matching_start(block, 0);
        double sinr = from_db((high_rate ? 5 : -2) + 4 * random_uniform(&random));
        uint8_t data[QPP_MAX_SIZE], bits[QPP_MAX_SIZE], coded[MOTHER_BITS + 100];
        Llr llrs[MOTHER_BITS + 100];
        int checked = size - block.filler - CRC_BITS;
        Crc crc;
        crc_init(&crc, CRC_24A);
        awgn_random_bits(&random, data, checked);
        crc_write(crc_parity(&crc, data, checked), data + checked);
        block_encoder_encode_one(encoder, block, data, start, count, coded);
        awgn_pass(awgn, &random, 2, coded, count / 2, &sinr, 1, llrs);
        if (decode_everywhere(block, llrs, start, count, 3, DECODER_MAX_LOG, bits)) {
            g_assert_cmpmem(bits + block.filler, checked, data, checked);
            passes++;
        }
    }
    g_assert_cmpint(passes, >, QPP_SIZES / 4);
    g_assert_cmpint(passes, <, 3 * QPP_SIZES / 4);
}

/* Every code and algorithm, on either side of the threshold. A codeword is sent from a half up to the whole. */
static void check_code_everywhere(const Awgn *awgn, BlockEncoder *encoder, Random *random, CodeBlock block, int *passes)
{
    int count = (int)(code_block_buffer_bits(block) * (1 + random_uniform(random)) / 4) * 2;
    double sinr = from_db(3 * random_uniform(random)) * 1.9 * block.size / count;
    uint8_t data[CODE_MAX_SIZE], bits[CODE_MAX_SIZE], coded[CODE_MAX_BITS];
    Llr llrs[CODE_MAX_BITS];
    awgn_random_bits(random, data, code_block_data_bits(block));
    block_encoder_encode_one(encoder, block, data, 0, count, coded);
    awgn_pass(awgn, random, 2, coded, count / 2, &sinr, 1, llrs);
    for (int algorithm = DECODER_MAX_LOG; algorithm <= DECODER_LINEAR_LOG; algorithm++)
        if (decode_everywhere(block, llrs, 0, count, 3, algorithm, bits)) {
            g_assert_cmpmem(bits + block.filler, code_block_data_bits(block), data, code_block_data_bits(block));
            ++*passes;
        }
}

static void test_kernels_agree_on_every_code(void)
{
    g_autoptr(Awgn) awgn = awgn_new(widest(), key);
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    Random random = random_stream(key, RANDOM_NOISE, 3);
    for (CodeKind code = CODE_LTE; code < CODE_KINDS; code++) {
        int passes = 0;
        for (int index = 0; index < CTC_SIZES; index++) {
            int size = code == CODE_CTC ? ctc_size(index) : qpp_size_at_least(40 + 23 * index * index);
            check_code_everywhere(awgn, encoder, &random, (CodeBlock){size, index % 3 ? 0 : 5, CRC_24B, code}, &passes);
        }
        g_assert_cmpint(passes, >, 4);
        g_assert_cmpint(passes, <, 2 * CTC_SIZES);
    }
}

/* The plain twin adds in full-width integers, so agreement shows that the kernels' 16 bits suffice. */
static void test_no_overflow(void)
{
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    Random random = random_stream(key, RANDOM_NOISE, 1);
    for (int round = 0; round < 120; round++) {
        CodeKind code = round / 4 % CODE_KINDS;
        int index = round / 12;
        CodeBlock block = {code == CODE_CTC ? ctc_size(index) : 40 + 48 * index, 0, CRC_24B, code};
        uint8_t data[CODE_MAX_SIZE], bits[CODE_MAX_SIZE], coded[CODE_MAX_BITS];
        Llr llrs[CODE_MAX_BITS];
        int count = code_block_buffer_bits(block);
        /* A codeword with the wrong check runs every iteration, while its extrinsic values grow to their limit. */
        awgn_random_bits(&random, data, block.size);
        block_encoder_encode_one(encoder, (CodeBlock){block.size, 0, CRC_24A, code}, data, 0, count, coded);
        for (int i = 0; i < count; i++)
            llrs[i] = coded[i] ^ (random_uniform(&random) < (round % 2 ? 0.5 : 0.02)) ? INT16_MIN : INT16_MAX;
        g_assert_false(decode_everywhere(block, llrs, 0, count, 8, round / 2 % 2, bits));
        if (round % 2 == 0)
            g_assert_cmpmem(bits, block.size, data, block.size);
    }
}

static void test_aff3ct(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(aff3ct_points); i++) {
        int blocks = (int)(15 / aff3ct_points[i].fer);
        g_assert_cmpfloat(mother_error_rate(widest(), aff3ct_points[i].ebn0_db + 0.1, blocks), <, aff3ct_points[i].fer);
        g_assert_cmpfloat(mother_error_rate(widest(), aff3ct_points[i].ebn0_db - 0.1, blocks), >, aff3ct_points[i].fer);
    }
}

typedef struct {
    BlockEncoder *encoder;
    BlockDecoder *decoder;
    SoftBuffer *buffer;
    uint8_t payload[80000], decided[80000], coded[120000];
    Llr llrs[120000];
} Chain;

static void chain_set_up(Chain *chain, gconstpointer unused)
{
    (void)unused;
    Random random = random_stream(key, RANDOM_PAYLOAD, 0);
    chain->encoder = block_encoder_new();
    chain->decoder = block_decoder_new(widest());
    chain->buffer = soft_buffer_new();
    awgn_random_bits(&random, chain->payload, sizeof chain->payload);
}

static void chain_tear_down(Chain *chain, gconstpointer unused)
{
    (void)unused;
    block_encoder_free(chain->encoder);
    block_decoder_free(chain->decoder);
    soft_buffer_free(chain->buffer);
}

/* Sends without noise, but only the coded bits from `from` up to `to` arrive. */
static gboolean send_part(Chain *chain, BlockFormat format, int from, int to)
{
    block_encoder_encode(chain->encoder, &format, chain->payload, chain->coded);
    for (int i = 0; i < format.coded_bits; i++)
        chain->llrs[i] = i < from || i >= to ? 0 : chain->coded[i] ? -100 : 100;
    block_decoder_combine(chain->decoder, chain->buffer, &format, chain->llrs);
    gboolean passed = block_decoder_decode(chain->decoder, chain->buffer, chain->decided);
    g_assert_cmpint(passed, ==, memcmp(chain->decided, chain->payload, format.tbs) == 0);
    g_assert_cmpint(passed, ==, block_decoder_decode(chain->decoder, chain->buffer, NULL));
    return passed;
}

/* Sizes outside the standard's table bring filler bits and two sizes of code block. */
static void test_round_trip(Chain *chain, gconstpointer unused)
{
    (void)unused;
    for (int tbs = 1; tbs < 80000; tbs += 1 + tbs / 9) {
        BlockFormat format = {tbs, 6, 2, 12 * ((tbs + 100) / 9), .rv = 0};
        soft_buffer_reset(chain->buffer, tbs);
        g_assert_true(send_part(chain, format, 0, format.coded_bits));
    }
}

static void test_incremental_redundancy(Chain *chain, gconstpointer unused)
{
    (void)unused;
    soft_buffer_reset(chain->buffer, 12960);
    g_assert_false(send_part(chain, (BlockFormat){12960, 6, 1, 12000, .rv = 0}, 0, 12000));
    g_assert_true(send_part(chain, (BlockFormat){12960, 2, 1, 8000, .rv = 2}, 0, 8000));
    soft_buffer_reset(chain->buffer, 12960);
    g_assert_false(send_part(chain, (BlockFormat){12960, 2, 1, 8000, .rv = 2}, 0, 8000));
}

/* Sizes that need filler, and several code blocks of two sizes. */
static void test_round_trip_of_other_codes(Chain *chain, gconstpointer unused)
{
    (void)unused;
    for (CodeKind code = CODE_3GPP2; code < CODE_KINDS; code++)
        for (int tbs = 1; tbs < 70000; tbs += 1 + tbs / 5) {
            BlockFormat format = {tbs, 6, 2, 12 * ((tbs + 100) / 9), .code = code};
            soft_buffer_reset(chain->buffer, tbs);
            g_assert_true(send_part(chain, format, 0, format.coded_bits));
        }
}

/* At 11 bits a symbol, the first transmission holds little more than half of the systematic bits. */
static void test_first_rate_above_one(Chain *chain, gconstpointer unused)
{
    (void)unused;
    BlockFormat format = {11 * 1467, 6, 1, 6 * 1467, .code = CODE_3GPP2};
    g_autoptr(SoftBuffer) kept = soft_buffer_new();
    soft_buffer_reset(chain->buffer, format.tbs);
    g_assert_false(send_part(chain, format, 0, format.coded_bits));
    g_assert_false(send_part(chain, format, 0, format.coded_bits));
    soft_buffer_copy(kept, chain->buffer);
    soft_buffer_reset(chain->buffer, 100);
    soft_buffer_copy(chain->buffer, kept);
    format.sent_bits = format.coded_bits;
    g_assert_true(send_part(chain, format, 0, format.coded_bits));
}

static void test_code_blocks_are_kept(Chain *chain, gconstpointer unused)
{
    (void)unused;
    BlockFormat format = {6200, 2, 1, 12000, .rv = 0};
    soft_buffer_reset(chain->buffer, format.tbs);
    g_assert_false(send_part(chain, format, 0, 6000));
    g_assert_true(send_part(chain, format, 6000, 12000));
}

/* Each code block is sound, but they are of different payloads. */
static void test_whole_is_checked(Chain *chain, gconstpointer unused)
{
    (void)unused;
    BlockFormat format = {6200, 2, 1, 12000, .rv = 0};
    soft_buffer_reset(chain->buffer, format.tbs);
    g_assert_false(send_part(chain, format, 0, 6000));
    chain->payload[0] ^= 1;
    g_assert_false(send_part(chain, format, 6000, 12000));
}

/* All zeros is a codeword with a sound check. */
static void test_silence_fails(Chain *chain, gconstpointer unused)
{
    (void)unused;
    for (int tbs = 1; tbs < 20000; tbs += 1 + tbs / 3) {
        soft_buffer_reset(chain->buffer, tbs);
        g_assert_false(block_decoder_decode(chain->decoder, chain->buffer, NULL));
        for (CodeKind code = CODE_LTE; code < CODE_KINDS; code++) {
            soft_buffer_reset(chain->buffer, tbs);
            block_decoder_combine(chain->decoder, chain->buffer, &(BlockFormat){tbs, 2, 1, 2, .code = code},
                                  (Llr[2]){0});
            g_assert_false(block_decoder_decode(chain->decoder, chain->buffer, NULL));
        }
    }
}

/* One bit in ten is wrong, which the code mends at rate 1/3, but not in one iteration. */
static void test_iterations(Chain *chain, gconstpointer unused)
{
    (void)unused;
    BlockFormat format = {2216, 2, 1, 6732, .rv = 0};
    Random random = random_stream(key, RANDOM_NOISE, 2);
    block_encoder_encode(chain->encoder, &format, chain->payload, chain->coded);
    for (int i = 0; i < format.coded_bits; i++)
        chain->llrs[i] = chain->coded[i] ^ (random_uniform(&random) < 0.1) ? -35 : 35;
    soft_buffer_reset(chain->buffer, format.tbs);
    block_decoder_combine(chain->decoder, chain->buffer, &format, chain->llrs);
    block_decoder_set_iterations(chain->decoder, 1);
    g_assert_false(block_decoder_decode(chain->decoder, chain->buffer, NULL));
    block_decoder_set_iterations(chain->decoder, 8);
    g_assert_true(block_decoder_decode(chain->decoder, chain->buffer, NULL));
}

static void add_chain_test(const char *path, void (*test)(Chain *, gconstpointer))
{
    g_test_add(path, Chain, NULL, chain_set_up, test, chain_tear_down);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/decoder/kernels-agree", test_kernels_agree);
    g_test_add_func("/decoder/kernels-agree-on-every-code", test_kernels_agree_on_every_code);
    g_test_add_func("/decoder/no-overflow", test_no_overflow);
    g_test_add_func("/decoder/aff3ct", test_aff3ct);
    add_chain_test("/decoder/round-trip", test_round_trip);
    add_chain_test("/decoder/incremental-redundancy", test_incremental_redundancy);
    add_chain_test("/decoder/round-trip-of-other-codes", test_round_trip_of_other_codes);
    add_chain_test("/decoder/first-rate-above-one", test_first_rate_above_one);
    add_chain_test("/decoder/code-blocks-are-kept", test_code_blocks_are_kept);
    add_chain_test("/decoder/whole-is-checked", test_whole_is_checked);
    add_chain_test("/decoder/silence-fails", test_silence_fails);
    add_chain_test("/decoder/iterations", test_iterations);
    return g_test_run();
}
