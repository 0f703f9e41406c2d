/* The speed of the coding chain and of its abstraction on one core, and the decoder's error rates beside AFF3CT's:
 *
 *     turbo [speeds|aff3ct] */
#include <stdio.h>

#include "bench/timing.h"
#include "phy/abstract/block_model.h"
#include "phy/coding/block_decoder.h"
#include "phy/modem/modem.h"
#include "tests/phy/coding/mother_code.h"

enum { MAX_BITS = 41400 };

static const RandomKey key = {1, 0};

typedef struct {
    Plane planes[2];
    BlockEncoder *encoder;
    TurboDecoder *turbo;
    BlockDecoder *decoder;
    SoftBuffer *buffer;
    Modem *modem;
    Information *information;
    CodeBlock block;
    BlockFormat format;
    int transmissions;
    uint8_t payload[MAX_BITS], bits[MAX_BITS];
    Llr llrs[MAX_BITS];
    float re[MAX_BITS], im[MAX_BITS], noise[MAX_BITS];

    double sum;
} Bench;

static double time_s(void (*work)(void *), Bench *bench, int calls)
{
    return best_time_s(work, bench, calls, 0.1);
}

static void decode_code_block(void *object)
{
    Bench *bench = object;
    turbo_decoder_decode(bench->turbo, bench->block, bench->llrs, bench->bits);
}

static void encode(void *object)
{
    Bench *bench = object;
    block_encoder_encode(bench->encoder, &bench->format, bench->payload, bench->bits);
    modem_map(bench->modem, bench->format.qm, bench->bits, MAX_BITS / bench->format.qm, bench->re, bench->im);
}

static void receive(void *object)
{
    Bench *bench = object;
    modem_demap(bench->modem, bench->format.qm, bench->re, bench->im, bench->noise, MAX_BITS / bench->format.qm,
                bench->llrs);
    soft_buffer_reset(bench->buffer, bench->format.tbs);
    block_decoder_combine(bench->decoder, bench->buffer, &bench->format, bench->llrs);
    if (!block_decoder_decode(bench->decoder, bench->buffer, NULL))
        g_error("the block did not decode");
}

static void map_information(void *object)
{
    Bench *bench = object;
    information_map(bench->information, 6, bench->planes, 50, bench->planes + 1);
}

static void predict(void *object)
{
    Bench *bench = object;
    BlockModel model = {0};
    BlockFormat format = bench->format;
    for (int index = 0; index < bench->transmissions; index++, format.rv += 2)
        block_model_add(&model, bench->information, &format, bench->transmissions > 1 ? 0.36 : 0.67);
    bench->sum += block_model_error(&model, bench->information);
}

static void build_information(void *unused G_GNUC_UNUSED)
{
    information_free(information_new(ISA_BASELINE));
}

/* The decoder's time depends on where the soft bits lie, but not on their values. */
static double decoder_mbps(Bench *bench, CodeKind code, int size, double rate)
{
    bench->block = (CodeBlock){.size = size, .crc = CRC_24B, .code = code};
    int start = code_block_first_start(bench->block), length = code_block_buffer_bits(bench->block);
    for (int at = 0; at < length; at++)
        bench->llrs[(start + at) % length] = at >= size / rate ? 0 : bench->payload[at] ? -20 : 20;
    return size / time_s(decode_code_block, bench, 200000 / (size + 1000)) / 1e6;
}

static void print_decoder_speeds(Bench *bench, Isa isa)
{
    static const int sizes[] = {6144, 1056, 208, 40};
    g_autoptr(TurboDecoder) turbo = turbo_decoder_new(ISA_PICK(isa, trellis_kernels));
    turbo_decoder_set_iterations(turbo, MOTHER_ITERATIONS, FALSE);
    bench->turbo = turbo;
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        printf("  K = %4d, 6 full iterations: %6.1f Mbit/s at rate 1/3, %6.1f at rate 0.93\n", sizes[i],
               decoder_mbps(bench, CODE_LTE, sizes[i], 0.3), decoder_mbps(bench, CODE_LTE, sizes[i], 0.93));
    for (int algorithm = DECODER_MAX_LOG; algorithm <= DECODER_LINEAR_LOG; algorithm++) {
        turbo_decoder_set_algorithm(turbo, algorithm);
        printf(
            "  %s: LTE 6144, %.0f Mbit/s; 3GPP2 6144, %.0f at rate 1/3 and %.0f at 1/5; 802.16e at rate 1/2, %.0f for "
            "4800 and %.0f for 480\n",
            algorithm == DECODER_MAX_LOG ? "max-log-MAP" : "linear-log-MAP", decoder_mbps(bench, CODE_LTE, 6144, 0.3),
            decoder_mbps(bench, CODE_3GPP2, 6144, 1.0 / 3), decoder_mbps(bench, CODE_3GPP2, 6144, 0.2),
            decoder_mbps(bench, CODE_CTC, 4800, 0.5), decoder_mbps(bench, CODE_CTC, 480, 0.5));
    }
}

static void print_speeds(Bench *bench, Isa isa)
{
    g_autoptr(Modem) modem = bench->modem = modem_new(isa);
    g_autoptr(BlockDecoder) decoder = bench->decoder = block_decoder_new(isa);
    g_autoptr(Information) information = bench->information = information_new(isa);
    printf("%s\n", isa_name(isa));
    print_decoder_speeds(bench, isa);
    printf("  %d bits in 64QAM at rate 0.61, encoded and mapped: %.0f Mbit/s\n", bench->format.tbs,
           bench->format.tbs / time_s(encode, bench, 30) / 1e6);
    Random random = random_stream(key, RANDOM_NOISE, 0);
    for (int i = 0; i < MAX_BITS; i++) {
        bench->noise[i] = (float)from_db(-14);
        bench->re[i] += (float)(random_normal(&random) * sqrtf(bench->noise[i] / 2));
        bench->im[i] += (float)(random_normal(&random) * sqrtf(bench->noise[i] / 2));
    }
    printf("  the same at 14 dB, demapped and decoded with early stop: %.0f Mbit/s\n",
           bench->format.tbs / time_s(receive, bench, 10) / 1e6);
    printf("  information_map of 50 points: %.0f ns\n", time_s(map_information, bench, 20000) * 1e9);
    for (bench->transmissions = 1; isa == ISA_BASELINE && bench->transmissions <= 2; bench->transmissions++)
        printf("  block model, %d transmissions: %.0f ns\n", bench->transmissions, time_s(predict, bench, 10000) * 1e9);
}

static void print_all_speeds(void)
{
    static Bench bench = {.format = {25456, 6, 1, MAX_BITS, .rv = 0}};
    g_autoptr(BlockEncoder) encoder = bench.encoder = block_encoder_new();
    g_autoptr(SoftBuffer) buffer = bench.buffer = soft_buffer_new();
    Random random = random_stream(key, RANDOM_PAYLOAD, 0);
    awgn_random_bits(&random, bench.payload, MAX_BITS);
    for (int point = 0; point < PLANE_POINTS; point++)
        bench.planes[0].at[point] = (float)from_db(30 * random_uniform(&random));
    for (Isa isa = ISA_BASELINE; isa < ISA_COUNT && isa_supported(isa); isa++)
        print_speeds(&bench, isa);
    printf("information_new: %.1f ms\n", time_s(build_information, &bench, 1) * 1e3);
}

/* The slope of AFF3CT's curve turns a ratio of error rates into a loss in Eb/N0. */
static void print_error_rates(void)
{
    Isa isa = ISA_COUNT - 1;
    while (!isa_supported(isa))
        isa--;
    for (size_t i = 0; i < G_N_ELEMENTS(aff3ct_points); i++) {
        size_t other = i > 0 ? i - 1 : 1;
        double ebn0_db = aff3ct_points[i].ebn0_db, theirs = aff3ct_points[i].fer;
        double slope = log(aff3ct_points[other].fer / theirs) / (ebn0_db - aff3ct_points[other].ebn0_db);
        double ours = mother_error_rate(isa, ebn0_db, 30000);
        printf("Eb/N0 %.1f dB: frame error rate %.4f, AFF3CT %.4f, loss_db=%.3f\n", ebn0_db, ours, theirs,
               log(ours / theirs) / slope);
    }
}

int main(int argc, char **argv)
{
    gboolean speeds = argc == 1 || g_str_equal(argv[1], "speeds"), rates = argc == 1 || g_str_equal(argv[1], "aff3ct");
    if (argc > 2 || !(speeds || rates)) {
        g_printerr("usage: %s [speeds|aff3ct]\n", argv[0]);
        return 2;
    }
    if (speeds)
        print_all_speeds();
    if (rates)
        print_error_rates();
    return 0;
}
