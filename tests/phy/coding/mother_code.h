/* Whole codewords of the longest block in Gaussian noise, as AFF3CT's published figures have them. */
#pragma once

#include "core/units.h"
#include "phy/abstract/awgn.h"
#include "phy/coding/block_encoder.h"
#include "phy/coding/turbo_decoder.h"

enum { MOTHER_ITERATIONS = 6, MOTHER_BITS = 3 * QPP_MAX_SIZE + 12 };

static const CodeBlock mother_block = {.size = QPP_MAX_SIZE, .crc = CRC_24B};

/* AFF3CT's frame error rates for K = 6144 at rate 1/3: 6 iterations of scaled max-log-MAP in 16 bits. */
static const struct {
    double ebn0_db, fer;
} aff3ct_points[] = {{0.5, 0.215}, {0.6, 0.043}, {0.7, 0.0046}};

static inline void mother_receive(const Awgn *awgn, BlockEncoder *encoder, Random *random, double ebn0_db, Llr *buffer)
{
    uint8_t data[QPP_MAX_SIZE], coded[MOTHER_BITS];
    double sinr = 2 * from_db(ebn0_db) * QPP_MAX_SIZE / MOTHER_BITS;
    awgn_random_bits(random, data, code_block_data_bits(mother_block));
    block_encoder_encode_one(encoder, mother_block, data, 0, MOTHER_BITS, coded);
    awgn_pass(awgn, random, 2, coded, MOTHER_BITS / 2, &sinr, 1, buffer);
}

static inline double mother_error_rate(Isa isa, double ebn0_db, int blocks)
{
    g_autoptr(Awgn) awgn = awgn_new(isa, (RandomKey){3, 0});
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    g_autoptr(TurboDecoder) decoder = turbo_decoder_new(ISA_PICK(isa, trellis_kernels));
    turbo_decoder_set_iterations(decoder, MOTHER_ITERATIONS, TRUE);
    Random random = random_stream((RandomKey){3, 0}, RANDOM_NOISE, 0);
    Llr buffer[MOTHER_BITS];
    uint8_t bits[QPP_MAX_SIZE];
    int errors = 0;
    for (int block = 0; block < blocks; block++) {
        mother_receive(awgn, encoder, &random, ebn0_db, buffer);
        errors += !turbo_decoder_decode(decoder, mother_block, buffer, bits);
    }
    return (double)errors / blocks;
}
