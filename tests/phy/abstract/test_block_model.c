/* The model's own properties. test_thresholds.c holds it to the real decoder. */
#include "core/random.h"
#include "core/units.h"
#include "phy/coding/channel_code.h"
#include "tests/phy/abstract/trial.h"

static double first_error(const Information *information, BlockFormat format, double per_bit)
{
    BlockModel model = {0};
    block_model_add(&model, information, &format, per_bit);
    return block_model_error(&model, information);
}

static void test_undecodable(gconstpointer information)
{
    BlockFormat too_fast = {36696, 6, 1, 36000, .rv = 0}, only_parity = {12960, 4, 1, 16000, .rv = 2};
    g_assert_cmpfloat(block_model_error(&(BlockModel){0}, information), ==, 1);
    g_assert_cmpfloat(first_error(information, too_fast, 1), ==, 1);
    g_assert_cmpfloat(first_error(information, only_parity, 1), ==, 1);
    g_assert_cmpfloat(first_error(information, trial_format(16, 2, 0.1), 0), ==, 1);
    g_assert_cmpfloat(first_error(information, trial_format(16, 2, 0.1), NAN), ==, 1);
    g_assert_cmpfloat(block_model_required(information, &too_fast, 0.1), >, 1);

    BlockModel model = {0};
    block_model_add(&model, information, &too_fast, 1);
    block_model_add(&model, information, &too_fast, 1);
    g_assert_cmpfloat(block_model_error(&model, information), ==, 1);
    too_fast.rv = 2;
    block_model_add(&model, information, &too_fast, 1);
    g_assert_cmpfloat(block_model_error(&model, information), <, 1e-6);
}

/* However good the channel, a packet needs more coded bits than it holds. */
static void test_packets_need_their_bits(gconstpointer information)
{
    for (int packet_format = 0; packet_format < PACKET_FORMATS; packet_format++) {
        Trial trial = trial_of_packet(packet_format, 1467, PACKET_TRANSMISSIONS);
        BlockModel model = {0};
        for (const BlockFormat *format = trial.formats; format < trial.formats + trial.transmissions; format++) {
            block_model_add(&model, information, format, 1);
            gboolean enough = format->sent_bits + format->coded_bits > format->tbs + CRC_BITS;
            g_assert_cmpfloat_with_epsilon(block_model_error(&model, information), enough ? 0 : 1, 1e-6);
        }
    }
}

static BlockFormat random_format(Random *random, double highest_rate)
{
    int tbs = 8 * (int)exp(log(2) + random_uniform(random) * log(9000));
    return trial_format(tbs, 2 + 2 * (int)(random_bits(random) % 4),
                        0.03 + (highest_rate - 0.03) * random_uniform(random));
}

/* No long block beats the information that it was given. */
static void test_required_inverts(gconstpointer information)
{
    Random random = random_stream((RandomKey){7, 0}, RANDOM_PAYLOAD, 0);
    for (int round = 0; round < 2000; round++) {
        BlockFormat format = random_format(&random, 0.8);
        double last = 0;
        for (int step = 0; step < 4; step++) {
            double bler = 0.5 * pow(0.2, step), per_bit = block_model_required(information, &format, bler);
            g_assert_true(per_bit > last && per_bit <= 1);
            g_assert_cmpfloat_with_epsilon(first_error(information, format, per_bit) / bler, 1, 0.01);
            g_assert_true(format.tbs < 500 || per_bit * format.coded_bits > format.tbs);
            last = per_bit;
        }
    }
}

static void test_qpsk_repeats_add_sinrs(gconstpointer information)
{
    BlockFormat format = trial_format(1000, 2, 0.5);
    BlockModel model = {0};
    double sinr = information_sinr(information, 2, block_model_required(information, &format, 0.1));
    for (int copy = 1; copy <= BLOCK_MODEL_TRANSMISSIONS; copy++) {
        g_assert_cmpint(block_model_repeats(&model, &format), ==, copy > 1);
        block_model_add(&model, information, &format, information_per_bit(information, 2, sinr * copy / 36));
    }
    g_assert_cmpfloat_with_epsilon(block_model_error(&model, information), 0.1, 1e-3);
    format.rv = 2;
    g_assert_false(block_model_repeats(&model, &format));
}

static void test_lost_retransmission_changes_nothing(gconstpointer information)
{
    for (int rv = 0; rv < 4; rv++) {
        BlockFormat format = trial_format(4008, 6, 0.8);
        BlockModel model = {0};
        block_model_add(&model, information, &format, block_model_required(information, &format, 0.1));
        format.rv = rv;
        block_model_add(&model, information, &format, 0);
        g_assert_cmpfloat_with_epsilon(block_model_error(&model, information), 0.1, 5e-3);
    }
}

static void test_any_history_gives_a_probability(gconstpointer information)
{
    Random random = random_stream((RandomKey){7, 0}, RANDOM_PAYLOAD, 1);
    for (int round = 0; round < 5000; round++) {
        BlockModel model = {0};
        int tbs = random_format(&random, 1).tbs + round % 8;
        for (int transmission = 0; transmission < BLOCK_MODEL_TRANSMISSIONS; transmission++) {
            BlockFormat format = random_format(&random, 3);
            format.tbs = tbs;
            format.code = round / 3 % CODE_KINDS;
            const ChannelCode *code = &channel_codes[format.code];
            format.qm = code->modulations >> format.qm & 1 ? format.qm : code->continues ? 3 : 2;
            format.rv = (int)(random_bits(&random) % code->versions);
            format.sent_bits = code->continues ? (int)(random_bits(&random) % 1000000) : 0;
            double per_bit = 1.2 * random_uniform(&random) - 0.1;
            block_model_add(&model, information, &format, per_bit);
            if (round % 3 == 0)
                block_model_repeat(&model, information, per_bit, 1.5 * per_bit);
            double error = block_model_error(&model, information);
            g_assert_true(error >= 0 && error <= 1);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_autoptr(Information) information = information_new(ISA_BASELINE);
    g_test_add_data_func("/block-model/undecodable", information, test_undecodable);
    g_test_add_data_func("/block-model/packets-need-their-bits", information, test_packets_need_their_bits);
    g_test_add_data_func("/block-model/required-inverts", information, test_required_inverts);
    g_test_add_data_func("/block-model/qpsk-repeats-add-sinrs", information, test_qpsk_repeats_add_sinrs);
    g_test_add_data_func("/block-model/lost-retransmission", information, test_lost_retransmission_changes_nothing);
    g_test_add_data_func("/block-model/any-history", information, test_any_history_gives_a_probability);
    return g_test_run();
}
