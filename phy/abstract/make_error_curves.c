/* Measures the tables of error_curves.h with the real encoder, modem and decoder, and prints them as C.
 *
 *     make_error_curves lte|3gpp2|ctc [PERCENT]
 *
 * PERCENT scales the number of blocks; the committed tables have 100. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/units.h"
#include "phy/abstract/awgn.h"
#include "phy/abstract/error_curves.h"
#include "phy/abstract/information.h"
#include "phy/coding/block_encoder.h"
#include "phy/coding/turbo_decoder.h"
#include "phy/modem/modem.h"

enum { MAX_SENT = CODE_MAX_BITS + MODEM_MAX_QM };

typedef struct {
    const char *name;
    int typical_size;   /* on which the corrections are measured */
    int measured_knots; /* the last knot costs more than all others together; it is else extrapolated */
    double effort;
} Plan;

static const Plan plans[CODE_KINDS] = {
    [CODE_LTE] = {"lte", 1056, CURVE_KNOTS, 1},
    [CODE_3GPP2] = {"3gpp2", 1344, CURVE_KNOTS - 1, 0.6},
    [CODE_CTC] = {"ctc", 960, CURVE_KNOTS - 1, 0.5},
};

static const RandomKey seed = {.seed = 1};

/* `copies` transmissions of `length` bits from `start`, which share the SINR equally. */
typedef struct {
    int qm, size, start, copies;
    double length;
} Setting;

typedef struct {
    CodeKind code;
    const CurveSet *set;
    double effort;
    Information *information;
    Awgn *awgn;
    BlockEncoder *encoder;
    TurboDecoder *decoder;
    Curve qpsk_cdb[CTC_SIZES * CURVE_RATES]; /* as just measured; no grid has more sizes or rates */
    Setting setting;
    int settings_done, sent;
    Random payloads, noise;
    uint8_t data[CODE_MAX_SIZE], decided[CODE_MAX_SIZE], coded[MAX_SENT];
    Llr llrs[MAX_SENT], buffer[CODE_MAX_BITS];
} Rig;

static CodeBlock block_of(const Rig *rig, int size)
{
    return (CodeBlock){.size = size, .crc = CRC_24B, .code = rig->code};
}

static void draw(void *context)
{
    Rig *rig = context;
    CodeBlock block = block_of(rig, rig->setting.size);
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
    CodeBlock block = block_of(rig, setting.size);
    Random noise = rig->noise;
    double sinr = from_db(sinr_db) / setting.copies;
    memset(rig->buffer, 0, code_block_buffer_bits(block) * sizeof(Llr));
    for (int copy = 0; copy < setting.copies; copy++) {
        (copy ? awgn_pass_again : awgn_pass)(rig->awgn, &noise, setting.qm, rig->coded,
                                             (rig->sent + setting.qm - 1) / setting.qm, &sinr, 1, rig->llrs);
        turbo_decoder_combine(rig->decoder, block, rig->llrs, setting.start, rig->sent, rig->buffer);
    }
    return turbo_decoder_decode(rig->decoder, block, rig->buffer, rig->decided);
}

static Setting version_zero(const Rig *rig, int qm, int size, float redundancy)
{
    double whole = code_block_buffer_bits(block_of(rig, size));
    double length = size + (whole - size) * redundancy / curve_redundancies[CURVE_RATES - 1];
    return (Setting){qm, size, code_block_first_start(block_of(rig, size)), 1, length};
}

/* Short blocks are cheap and their thresholds spread widely, so they get more. */
static int body_blocks(const Rig *rig)
{
    return (int)ceil(rig->effort * 150 * sqrt((double)CODE_MAX_SIZE / rig->setting.size));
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

/* Along the line through two earlier knots, far enough apart that their noise tilts it little. */
static double extrapolated_db(const double *curve_db, int knot)
{
    double slope = (curve_db[knot - 1] - curve_db[knot - 3]) / (curve_knots[knot - 1] - curve_knots[knot - 3]);
    return MIN(curve_db[knot - 1] + slope * (curve_knots[knot] - curve_knots[knot - 1]), AWGN_NEVER_DB);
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
        if (knot >= plans[rig->code].measured_knots)
            curve_db[knot] = extrapolated_db(curve_db, knot);
        else if (curve_db[knot - 1] < AWGN_NEVER_DB)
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
    for (int rate = 0; rate < rig->set->rate_count; rate++) {
        double curve_db[CURVE_KNOTS];
        measure_curve(rig, version_zero(rig, qm, (int)rig->set->sizes[size], rig->set->redundancies[rate]), curve_db);
        /* Interpolation needs knots that differ. */
        for (int knot = 1; knot < CURVE_KNOTS; knot++)
            curve_db[knot] = MAX(curve_db[knot], (round(100 * curve_db[knot - 1]) + 1) / 100);
        for (int knot = 0; qm == 2 && knot < CURVE_KNOTS; knot++)
            rig->qpsk_cdb[size * rig->set->rate_count + rate][knot] = (int16_t)lround(100 * curve_db[knot]);
        print_row(curve_db, CURVE_KNOTS, 100, rate % 6 ? " " : "\n     ", "");
    }
}

static void print_lte_thresholds(Rig *rig)
{
    printf("const CurveFamily curve_thresholds_cdb[CURVE_MODULATIONS] = {{\n");
    for (int qm = 2; qm <= MODEM_MAX_QM; qm += 2) {
        for (int size = 0; size < CURVE_SIZES; size++) {
            printf("    { /* qm %d, %d bits */", qm, (int)curve_sizes[size]);
            print_curves_of_size(rig, qm, size);
            printf("},\n");
        }
        printf(qm < MODEM_MAX_QM ? "}, {\n" : "}};\n\n");
    }
}

static void print_thresholds(Rig *rig)
{
    printf("const Curve curve_%s_thresholds_cdb[] = {", plans[rig->code].name);
    for (int qm = 2; qm <= MODEM_MAX_QM; qm++)
        for (int size = 0; channel_codes[rig->code].modulations >> qm & 1 && size < rig->set->size_count; size++) {
            printf("\n    /* qm %d, %d bits */", qm, (int)rig->set->sizes[size]);
            print_curves_of_size(rig, qm, size);
        }
    printf("\n};\n\n");
}

/* Whether a curve of the grid on either side of `size` never gets down to this knot. */
static gboolean grid_fails(const Rig *rig, int size, int rate, int knot)
{
    int above = 1;
    while (curve_sizes[above] < (float)size)
        above++;
    const Curve *shorter = rig->qpsk_cdb + (above - 1) * CURVE_RATES + rate;
    return MAX(shorter[0][knot], shorter[CURVE_RATES][knot]) >= CURVE_NEVER_CDB;
}

static void print_offsets_at(Rig *rig, int size, int rate)
{
    double own_db[CURVE_KNOTS], offsets_cdb[CURVE_KNOTS];
    float grid_cdb[CURVE_KNOTS];
    measure_curve(rig, version_zero(rig, 2, size, curve_redundancies[rate]), own_db);
    error_curves_interpolate(rig->set, (const Curve *)rig->qpsk_cdb, size, curve_redundancies[rate], grid_cdb);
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

static void print_efficiencies(Rig *rig, const char *name)
{
    printf("const int16_t %s[][CURVE_SHARES] = {\n", name);
    CodeBlock block = block_of(rig, plans[rig->code].typical_size);
    int systematic = code_block_systematic_bits(block);
    for (int rate = 0; rate < rig->set->rate_count; rate++) {
        Setting usual = version_zero(rig, 2, block.size, rig->set->redundancies[rate]), setting = usual;
        double usual_bits = needed_bits(rig, usual), efficiencies[CURVE_SHARES];
        for (int share = 0; share < CURVE_SHARES - 1; share++) {
            double sent_share = curve_systematic_columns[share] / curve_systematic_columns[CURVE_SHARES - 1];
            setting.start = systematic - (int)lround(sent_share * (systematic - usual.start));
            setting.length = MIN(usual.length, code_block_buffer_bits(block) - setting.start);
            efficiencies[share] = isfinite(usual_bits) ? usual_bits / needed_bits(rig, setting) : 0;
        }
        efficiencies[CURVE_SHARES - 1] = 1;
        print_row(efficiencies, CURVE_SHARES, 1000, "    ", "\n");
    }
    printf("};\n");
}

static void print_copies(Rig *rig, const char *name)
{
    int most_qm = g_bit_nth_msf(channel_codes[rig->code].modulations, -1);
    printf("\nconst CurveCopies %s[] = {{\n", name);
    for (int qm = 4; qm <= most_qm; qm += 2) {
        for (int doublings = 0; doublings <= CURVE_DOUBLINGS; doublings++) {
            double medians_db[CURVE_RATES];
            for (int rate = 0; rate < CURVE_RATES; rate++) {
                Setting setting = version_zero(rig, qm, plans[rig->code].typical_size, curve_redundancies[rate]);
                setting.copies = 1 << doublings;
                medians_db[rate] = median_db(rig, setting);
            }
            print_row(medians_db, CURVE_RATES, 100, "    ", "\n");
        }
        printf(qm < most_qm ? "}, {\n" : "}};\n");
    }
}

static void print_tables(Isa isa, CodeKind code, int percent)
{
    g_autoptr(Information) information = information_new(isa);
    g_autoptr(Awgn) awgn = awgn_new(isa, seed);
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    g_autoptr(TurboDecoder) decoder = turbo_decoder_new(ISA_PICK(isa, trellis_kernels));
    Rig rig = {.code = code,
               .set = &curve_sets[code],
               .effort = plans[code].effort * percent / 100,
               .information = information,
               .awgn = awgn,
               .encoder = encoder,
               .decoder = decoder};
    const char *name = plans[code].name;
    printf("/* Generated by `make error-curves-%s` (make_error_curves %s %d). Do not edit. */\n", name, name, percent);
    printf("#include \"phy/abstract/error_curves.h\"\n\n/* clang-format off */\n");
    if (code == CODE_LTE) {
        print_lte_thresholds(&rig);
        print_size_offsets(&rig);
        print_efficiencies(&rig, "curve_efficiencies");
        print_copies(&rig, "curve_copies_cdb");
    } else {
        g_autofree char *efficiencies = g_strdup_printf("curve_%s_efficiencies", name);
        print_thresholds(&rig);
        print_efficiencies(&rig, efficiencies);
        if (code == CODE_CTC)
            print_copies(&rig, "curve_ctc_copies_cdb");
    }
}

static gboolean find_code(const char *name, CodeKind *code, GError **error)
{
    for (*code = CODE_LTE; *code < CODE_KINDS; ++*code)
        if (g_strcmp0(name, plans[*code].name) == 0)
            return TRUE;
    return refuse(error, "the first argument must name a code");
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    Isa isa;
    CodeKind code;
    gint64 percent = 100;
    if (!isa_choose(&isa, &error) || !find_code(argv[1], &code, &error) ||
        (argc > 2 && !g_ascii_string_to_signed(argv[2], 10, 1, 10000, &percent, &error))) {
        g_printerr("%s\nusage: %s lte|3gpp2|ctc [PERCENT]\n", error->message, argv[0]);
        return 2;
    }
    print_tables(isa, code, (int)percent);
    return fflush(stdout) || ferror(stdout) ? 1 : 0;
}
