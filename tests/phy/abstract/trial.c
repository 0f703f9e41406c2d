#include "tests/phy/abstract/trial.h"

#include <string.h>

#include "core/units.h"
#include "phy/abstract/awgn.h"
#include "phy/coding/block_decoder.h"
#include "phy/coding/block_encoder.h"

enum { MAX_BITS = 1 << 17 };

#define LOWEST_DB (-30.0)
#define HIGHEST_DB 50.0

static const RandomKey seed = {.seed = 2}; /* not the one that the error curves were made with */

struct TrialRig {
    Information *information;
    Awgn *awgn;
    BlockEncoder *encoder;
    BlockDecoder *decoder;
    SoftBuffer *buffer;
    const Trial *trial;
    Random payloads, noise;
    uint8_t payload[MAX_BITS], coded[BLOCK_MODEL_TRANSMISSIONS][MAX_BITS];
    Llr llrs[MAX_BITS];
};

Trial trial_of(BlockFormat format, const char *versions)
{
    Trial trial = {.transmissions = (int)strlen(versions)};
    for (int index = 0; index < trial.transmissions; index++) {
        format.rv = versions[index] - '0';
        trial.formats[index] = format;
        for (int prb = 0; prb < TRIAL_PRBS; prb++)
            trial.gains[index][prb] = 1;
    }
    return trial;
}

Trial trial_of_packet(int packet_format, int symbols, int transmissions)
{
    /* Table 2 of the RAN1 contribution on single and multiple codewords: bits a symbol, and each transmission's qm. */
    static const struct {
        double efficiency;
        const char *qms;
    } formats[PACKET_FORMATS] = {{0.2, "222222"}, {0.5, "222222"}, {1, "222222"}, {1.5, "322222"}, {2, "433333"},
                                 {2.5, "644444"}, {3, "644444"},   {4, "664444"}, {5, "664444"},   {6, "664444"},
                                 {7, "664444"},   {8, "666444"},   {9, "666444"}, {10, "666644"},  {11, "666644"}};
    int tbs = (int)(formats[packet_format].efficiency * symbols) - CRC_BITS;
    Trial trial = trial_of((BlockFormat){tbs, .layers = 1, .code = CODE_3GPP2}, "000000");
    trial.transmissions = transmissions;
    for (int index = 0, sent_bits = 0; index < transmissions; index++) {
        BlockFormat *format = &trial.formats[index];
        format->qm = formats[packet_format].qms[index] - '0';
        format->coded_bits = format->qm * symbols;
        format->sent_bits = sent_bits;
        sent_bits += format->coded_bits;
    }
    return trial;
}

void trial_fade(Trial *trial, int transmission, int branches, int draw)
{
    Random random = random_stream(seed, RANDOM_FADING, draw);
    for (int prb = 0; prb < TRIAL_PRBS; prb++) {
        double power = 0;
        for (int branch = 0; branch < branches; branch++)
            power -= log(random_uniform(&random)) / branches;
        trial->gains[transmission][prb] *= power;
    }
}

void trial_offset(Trial *trial, int transmission, double gain_db)
{
    for (int prb = 0; prb < TRIAL_PRBS; prb++)
        trial->gains[transmission][prb] *= from_db(gain_db);
}

BlockFormat trial_format(int tbs, int qm, double rate)
{
    return trial_format_of(CODE_LTE, tbs + CRC_BITS, qm, rate);
}

BlockFormat trial_format_of(CodeKind code, int bits, int qm, double rate)
{
    return (BlockFormat){bits - CRC_BITS, qm, 1, qm * (int)lround(bits / rate / qm), .code = code};
}

TrialRig *trial_rig_new(void)
{
    Isa isa;
    g_assert_true(isa_choose(&isa, NULL));
    TrialRig *rig = g_new0(TrialRig, 1);
    rig->information = information_new(isa);
    rig->awgn = awgn_new(isa, seed);
    rig->encoder = block_encoder_new();
    rig->decoder = block_decoder_new(isa);
    rig->buffer = soft_buffer_new();
    rig->payloads = random_stream(seed, RANDOM_PAYLOAD, 0);
    return rig;
}

void trial_rig_free(TrialRig *rig)
{
    information_free(rig->information);
    awgn_free(rig->awgn);
    block_encoder_free(rig->encoder);
    block_decoder_free(rig->decoder);
    soft_buffer_free(rig->buffer);
    g_free(rig);
}

static double mean_information(const TrialRig *rig, const BlockFormat *format, const double *gains, double sinr)
{
    int symbols = format->coded_bits / format->qm;
    double sum = 0;
    for (int at = 0; at < symbols; at += AWGN_RUN)
        sum += MIN(AWGN_RUN, symbols - at) *
               information_per_bit(rig->information, format->qm, sinr * gains[at / AWGN_RUN % TRIAL_PRBS]);
    return sum / symbols;
}

static double model_error(const TrialRig *rig, const Trial *trial, double sinr_db)
{
    BlockModel model = {0};
    double sinr = from_db(sinr_db), summed[TRIAL_PRBS] = {0};
    for (int index = 0; index < trial->transmissions; index++) {
        const BlockFormat *format = &trial->formats[index];
        gboolean repeat = !trial->means_only && block_model_repeats(&model, format);
        for (int prb = 0; prb < TRIAL_PRBS; prb++)
            summed[prb] = (repeat ? summed[prb] : 0) + trial->gains[index][prb];
        double per_bit = mean_information(rig, format, trial->gains[index], sinr);
        if (repeat)
            block_model_repeat(&model, rig->information, per_bit, mean_information(rig, format, summed, sinr));
        else
            block_model_add(&model, rig->information, format, per_bit);
    }
    return block_model_error(&model, rig->information);
}

double trial_limit_db(const TrialRig *rig, const BlockFormat *format)
{
    return to_db(information_sinr(rig->information, format->qm, (double)(format->tbs + CRC_BITS) / format->coded_bits));
}

double trial_model_db(const TrialRig *rig, const Trial *trial, double bler)
{
    double low_db = LOWEST_DB, high_db = HIGHEST_DB;
    while (high_db - low_db > 0.002) {
        double middle_db = (low_db + high_db) / 2;
        *(model_error(rig, trial, middle_db) > bler ? &low_db : &high_db) = middle_db;
    }
    return high_db < HIGHEST_DB ? high_db : AWGN_NEVER_DB;
}

static void draw(void *context)
{
    TrialRig *rig = context;
    awgn_random_bits(&rig->payloads, rig->payload, rig->trial->formats[0].tbs);
    for (int index = 0; index < rig->trial->transmissions; index++) {
        const BlockFormat *format = &rig->trial->formats[index];
        g_assert_true(block_format_check(format, NULL) && format->coded_bits <= MAX_BITS);
        block_encoder_encode(rig->encoder, format, rig->payload, rig->coded[index]);
    }
    rig->noise = random_stream(seed, RANDOM_NOISE, random_bits(&rig->payloads));
}

static gboolean decodes(void *context, double sinr_db)
{
    TrialRig *rig = context;
    Random noise = rig->noise;
    soft_buffer_reset(rig->buffer, rig->trial->formats[0].tbs);
    for (int index = 0; index < rig->trial->transmissions; index++) {
        const BlockFormat *format = &rig->trial->formats[index];
        double sinr = from_db(sinr_db), sinrs[TRIAL_PRBS];
        for (int prb = 0; prb < TRIAL_PRBS; prb++)
            sinrs[prb] = sinr * rig->trial->gains[index][prb];
        (index ? awgn_pass_again : awgn_pass)(rig->awgn, &noise, format->qm, rig->coded[index],
                                              format->coded_bits / format->qm, sinrs, TRIAL_PRBS, rig->llrs);
        block_decoder_combine(rig->decoder, rig->buffer, format, rig->llrs);
    }
    return block_decoder_decode(rig->decoder, rig->buffer, NULL);
}

double trial_real_db(TrialRig *rig, const Trial *trial, double bler, int blocks)
{
    /* A few blocks find a point well below the wanted one, so that most of the many need a single try. */
    AwgnTrial chain = {draw, decodes, rig};
    double below_db, threshold_db;
    rig->trial = trial;
    block_decoder_set_algorithm(rig->decoder, trial->algorithm);
    awgn_thresholds(chain, 12, LOWEST_DB, HIGHEST_DB, &(double){MIN(0.5 + bler, 1)}, 1, &below_db);
    if (below_db == AWGN_NEVER_DB)
        return below_db;
    awgn_thresholds(chain, blocks, below_db, HIGHEST_DB, &bler, 1, &threshold_db);
    return threshold_db;
}
