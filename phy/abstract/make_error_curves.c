/* Measures the tables of error_curves.h with the real encoder, modem and decoder, and prints them as C.
 *
 *     make_error_curves [PERCENT]     PERCENT scales the number of blocks; the committed table has 100 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/units.h"
#include "phy/abstract/awgn.h"
#include "phy/abstract/error_curves.h"
#include "phy/abstract/information.h"
#include "phy/coding/block_encoder.h"
#include "phy/coding/rate_matching.h"
#include "phy/coding/turbo_decoder.h"
#include "phy/modem/modem.h"

/* The size on which the two corrections are measured. */
enum { TYPICAL_SIZE = 1056, MAX_SENT = TURBO_MAX_BITS + MODEM_MAX_QM };

static const RandomKey seed = {.seed = 1};

/* `copies` transmissions of `length` bits from `start`, which share the SINR equally. */
typedef struct {
    int qm, size, start, copies;
    double length;
} Setting;

typedef struct {
    double effort;
    Information *information;
    Awgn *awgn;
    BlockEncoder *encoder;
    TurboDecoder *decoder;
    CurveFamily qpsk_cdb; /* as just measured */
    Setting setting;
    int settings_done, sent;
    Random payloads, noise;
    uint8_t data[QPP_MAX_SIZE], decided[QPP_MAX_SIZE], coded[MAX_SENT];
    Llr llrs[MAX_SENT], buffer[TURBO_MAX_BITS];
} Rig;

static CodeBlock block_of(int size)
{
    return (CodeBlock){.size = size, .crc = CRC_24B};
}

static void draw(void *context)
{
    Rig *rig = context;
    CodeBlock block = block_of(rig->setting.size);
    /* Random rounding gives a short block the grid's length on average. A last symbol is filled with unused bits. */
    rig->sent = (int)(rig->setting.length + random_uniform(&rig->payloads));
    awgn_random_bits(&rig->payloads, rig->data, code_block_data_bits(block));
    block_encoder_encode_one(rig->encoder, block, rig->data, rig->setting.start, rig->sent + MODEM_MAX_QM, rig->coded);
    rig->noise = random_stream(seed, RANDOM_NOISE, random_bits(&rig->payloads));
}

static gboolean decodes(void *context, double sinr_db)
{
    Rig *rig = context;
    Setting setting = rig->setting;
    CodeBlock block = block_of(setting.size);
    Random noise = rig->noise;
    double sinr = from_db(sinr_db) / setting.copies;
    memset(rig->buffer, 0, rate_matching_length(block) * sizeof(Llr));
    for (int copy = 0; copy < setting.copies; copy++) {
        (copy ? awgn_pass_again : awgn_pass)(rig->awgn, &noise, setting.qm, rig->coded,
                                             (rig->sent + setting.qm - 1) / setting.qm, &sinr, 1, rig->llrs);
        turbo_decoder_combine(rig->decoder, block, rig->llrs, setting.start, rig->sent, rig->buffer);
    }
    return turbo_decoder_decode(rig->decoder, block, rig->buffer, rig->decided);
}

static Setting version_zero(int qm, int size, int rate)
{
    double whole = turbo_codeword_bits(size);
    double length = size + (whole - size) * curve_redundancies[rate] / curve_redundancies[CURVE_RATES - 1];
    return (Setting){qm, size, rate_matching_start(block_of(size), 0), 1, length};
}

/* Short blocks are cheap and their thresholds spread widely, so they get more. */
static int body_blocks(const Rig *rig)
{
    return (int)ceil(rig->effort * 150 * sqrt((double)QPP_MAX_SIZE / rig->setting.size));
}

/* The SINR beyond which no bit is in doubt, so that a block which fails there always does. */
static double certain_db(const Rig *rig)
{
    return to_db(information_sinr(rig->information, rig->setting.qm, 1));
}

/* Takes up a new setting, with a random stream of its own, and measures the body of its curve. */
static void measure_body(Rig *rig, Setting setting, const double *blers, int count, double *thresholds_db)
{
    rig->setting = setting;
    rig->payloads = random_stream(seed, RANDOM_PAYLOAD, rig->settings_done++);
    /* Hardly any block decodes with less than a third of the information that it holds. */
    double low_db = to_db(information_sinr(rig->information, setting.qm, setting.size / setting.length / 3));
    awgn_thresholds((AwgnTrial){draw, decodes, rig}, body_blocks(rig), low_db, certain_db(rig), blers, count,
                    thresholds_db);
}

static double median_db(Rig *rig, Setting setting)
{
    double threshold_db;
    measure_body(rig, setting, &(double){0.5}, 1, &threshold_db);
    return threshold_db;
}

/* Each knot of the tail starts from the one before, with more blocks. */
static void measure_curve(Rig *rig, Setting setting, double *curve_db)
{
    static const int tail_blocks[] = {3, 12, 50};
    enum { BODY_KNOTS = CURVE_KNOTS - G_N_ELEMENTS(tail_blocks) };
    double blers[CURVE_KNOTS];
    for (int knot = 0; knot < CURVE_KNOTS; knot++)
        blers[knot] = -expm1(-exp((double)curve_knots[knot]));
    measure_body(rig, setting, blers, BODY_KNOTS, curve_db);
    for (int knot = BODY_KNOTS; knot < CURVE_KNOTS; knot++) {
        curve_db[knot] = AWGN_NEVER_DB;
        if (curve_db[knot - 1] < AWGN_NEVER_DB)
            awgn_thresholds((AwgnTrial){draw, decodes, rig}, body_blocks(rig) * tail_blocks[knot - BODY_KNOTS],
                            curve_db[knot - 1], certain_db(rig), blers + knot, 1, curve_db + knot);
    }
}

static void print_row(const double *values, int count, double scale, const char *before, const char *after)
{
    printf("%s{", before);
    for (int i = 0; i < count; i++)
        printf("%ld%s", lround(scale * values[i]), i + 1 < count ? "," : "},");
    printf("%s", after);
}

static void print_curves_of_size(Rig *rig, int qm, int size)
{
    printf("    { /* qm %d, %d bits */\n", qm, (int)curve_sizes[size]);
    for (int rate = 0; rate < CURVE_RATES; rate++) {
        double curve_db[CURVE_KNOTS];
        measure_curve(rig, version_zero(qm, (int)curve_sizes[size], rate), curve_db);
        /* Interpolation needs knots that differ. */
        for (int knot = 1; knot < CURVE_KNOTS; knot++)
            curve_db[knot] = MAX(curve_db[knot], (round(100 * curve_db[knot - 1]) + 1) / 100);
        for (int knot = 0; qm == 2 && knot < CURVE_KNOTS; knot++)
            rig->qpsk_cdb[size][rate][knot] = (int16_t)lround(100 * curve_db[knot]);
        print_row(curve_db, CURVE_KNOTS, 100, rate % 6 ? " " : "     ",
                  rate + 1 == CURVE_RATES ? "},\n"
                  : rate % 6 == 5         ? "\n"
                                          : "");
    }
}

static void print_thresholds(Rig *rig)
{
    printf("const CurveFamily curve_thresholds_cdb[CURVE_MODULATIONS] = {{\n");
    for (int modulation = 0; modulation < CURVE_MODULATIONS; modulation++) {
        for (int size = 0; size < CURVE_SIZES; size++)
            print_curves_of_size(rig, 2 * (modulation + 1), size);
        printf(modulation + 1 < CURVE_MODULATIONS ? "}, {\n" : "}};\n\n");
    }
}

/* Whether a curve of the grid on either side of `size` never gets down to this knot. */
static gboolean grid_fails(const Rig *rig, int size, int rate, int knot)
{
    int above = 1;
    while (curve_sizes[above] < (float)size)
        above++;
    return MAX(rig->qpsk_cdb[above - 1][rate][knot], rig->qpsk_cdb[above][rate][knot]) >= CURVE_NEVER_CDB;
}

static void print_offsets_at(Rig *rig, int size, int rate)
{
    double own_db[CURVE_KNOTS], offsets_cdb[CURVE_KNOTS];
    float grid_cdb[CURVE_KNOTS];
    measure_curve(rig, version_zero(2, size, rate), own_db);
    error_curves_interpolate((const int16_t(*)[CURVE_RATES][CURVE_KNOTS])rig->qpsk_cdb, size, curve_redundancies[rate],
                             grid_cdb);
    for (int knot = 0; knot < CURVE_KNOTS; knot++) {
        offsets_cdb[knot] = 100 * own_db[knot] - grid_cdb[knot];
        /* The way back from "never" would lead other modulations to the threshold of QPSK. */
        if (grid_fails(rig, size, rate, knot))
            offsets_cdb[knot] = MAX(offsets_cdb[knot], 0);
    }
    print_row(offsets_cdb + CURVE_KNOTS - CURVE_OWN_KNOTS, CURVE_OWN_KNOTS, 1, "", "");
}

static void print_size_offsets(Rig *rig)
{
    printf("const int16_t curve_size_offsets_cdb[QPP_SIZES][CURVE_OWN_RATES][CURVE_OWN_KNOTS] = {\n");
    for (int index = 0, size = 0; index < QPP_SIZES; index++) {
        size = qpp_size_at_least(size + 1);
        printf("    /* %d */ {", size);
        for (int rate = 0; rate < CURVE_OWN_RATES; rate++)
            print_offsets_at(rig, size, rate);
        printf("},\n");
    }
    printf("};\n\n");
}

/* The information that a code block needs in all to decode half of the time. */
static double needed_bits(Rig *rig, Setting setting)
{
    double threshold_db = median_db(rig, setting);
    return threshold_db < AWGN_NEVER_DB
               ? setting.length * information_per_bit(rig->information, setting.qm, from_db(threshold_db))
               : INFINITY;
}

static void print_efficiencies(Rig *rig)
{
    printf("const int16_t curve_efficiencies[CURVE_RATES][CURVE_SHARES] = {\n");
    int systematic = turbo_stream_bits(TYPICAL_SIZE);
    for (int rate = 0; rate < CURVE_RATES; rate++) {
        Setting usual = version_zero(2, TYPICAL_SIZE, rate), setting = usual;
        double usual_bits = needed_bits(rig, usual), efficiencies[CURVE_SHARES];
        for (int share = 0; share < CURVE_SHARES - 1; share++) {
            double sent_share = curve_systematic_columns[share] / curve_systematic_columns[CURVE_SHARES - 1];
            setting.start = systematic - (int)lround(sent_share * (systematic - usual.start));
            setting.length = MIN(usual.length, turbo_codeword_bits(TYPICAL_SIZE) - setting.start);
            efficiencies[share] = isfinite(usual_bits) ? usual_bits / needed_bits(rig, setting) : 0;
        }
        efficiencies[CURVE_SHARES - 1] = 1;
        print_row(efficiencies, CURVE_SHARES, 1000, "    ", "\n");
    }
    printf("};\n\n");
}

static void print_copies(Rig *rig)
{
    printf("const int16_t curve_copies_cdb[CURVE_MODULATIONS - 1][CURVE_DOUBLINGS + 1][CURVE_RATES] = {{\n");
    for (int qm = 4; qm <= MODEM_MAX_QM; qm += 2) {
        for (int doublings = 0; doublings <= CURVE_DOUBLINGS; doublings++) {
            double medians_db[CURVE_RATES];
            for (int rate = 0; rate < CURVE_RATES; rate++) {
                Setting setting = version_zero(qm, TYPICAL_SIZE, rate);
                setting.copies = 1 << doublings;
                medians_db[rate] = median_db(rig, setting);
            }
            print_row(medians_db, CURVE_RATES, 100, "    ", "\n");
        }
        printf(qm < MODEM_MAX_QM ? "}, {\n" : "}};\n");
    }
}

static void print_tables(Isa isa, int percent)
{
    g_autoptr(Information) information = information_new(isa);
    g_autoptr(Awgn) awgn = awgn_new(isa, seed);
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    g_autoptr(TurboDecoder) decoder = turbo_decoder_new(ISA_PICK(isa, trellis_kernels));
    Rig rig = {
        .effort = percent / 100.0, .information = information, .awgn = awgn, .encoder = encoder, .decoder = decoder};
    printf("/* Generated by `make error-curves` (make_error_curves %d). Do not edit. */\n", percent);
    printf("#include \"phy/abstract/error_curves.h\"\n\n/* clang-format off */\n");
    print_thresholds(&rig);
    print_size_offsets(&rig);
    print_efficiencies(&rig);
    print_copies(&rig);
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    Isa isa;
    gint64 percent = 100;
    if (!isa_choose(&isa, &error) || (argc > 1 && !g_ascii_string_to_signed(argv[1], 10, 1, 10000, &percent, &error))) {
        g_printerr("%s\nusage: %s [PERCENT]\n", error->message, argv[0]);
        return 2;
    }
    print_tables(isa, (int)percent);
    return fflush(stdout) || ferror(stdout) ? 1 : 0;
}
