/* The turbo decoder's side of the comparison in all.sh, on the instruction set that NTISIM_ISA names. Its time includes
 * undoing the circular buffer, deciding the bits and checking them. */
#include <stdio.h>

#include "bench/timing.h"
#include "tests/phy/coding/mother_code.h"

typedef struct {
    TurboDecoder *decoder;
    Llr buffer[MOTHER_BITS];
    uint8_t bits[QPP_MAX_SIZE];
} Bench;

static void decode(void *object)
{
    Bench *bench = object;
    if (!turbo_decoder_decode(bench->decoder, mother_block, bench->buffer, bench->bits))
        g_error("the block did not decode");
}

int main(void)
{
    Isa isa;
    g_autoptr(GError) error = NULL;
    if (!isa_choose(&isa, &error)) {
        g_printerr("%s\n", error->message);
        return 1;
    }
    g_autoptr(Awgn) awgn = awgn_new(isa, (RandomKey){1, 0});
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    g_autoptr(TurboDecoder) decoder = turbo_decoder_new(ISA_PICK(isa, trellis_kernels));
    turbo_decoder_set_iterations(decoder, MOTHER_ITERATIONS, FALSE);
    Bench bench = {.decoder = decoder};
    Random random = random_stream((RandomKey){1, 0}, RANDOM_NOISE, 0);
    mother_receive(awgn, encoder, &random, 1.5, bench.buffer);
    printf("decoder=ntisim mbit_per_s=%.1f\n", mother_block.size / best_time_s(decode, &bench, 20, 0.5) / 1e6);
    return 0;
}
