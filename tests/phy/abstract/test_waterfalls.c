/* The 3GPP2 and 802.16e codes against their limits, their model against their real decoder, and the two algorithms
 * against each other. */
#include "phy/abstract/awgn.h"
#include "tests/phy/abstract/trial.h"

typedef struct {
    CodeKind code;
    int bits, qm;
    double rate;
} Case;

static Trial trial_of_case(Case given, const char *versions)
{
    return trial_of(trial_format_of(given.code, given.bits, given.qm, given.rate), versions);
}

/* Returns the real threshold at 10%. Those of short blocks spread widely, so they need more. */
static double check_model(TrialRig *rig, Trial trial, double tolerance_db)
{
    double real_db = trial_real_db(rig, &trial, 0.1, 60 + 60000 / (trial.formats[0].tbs + CRC_BITS));
    g_assert_cmpfloat(real_db, <, AWGN_NEVER_DB);
    g_assert_cmpfloat_with_epsilon(trial_model_db(rig, &trial, 0.1), real_db, tolerance_db);
    return real_db;
}

static void test_near_the_limit(void)
{
    static const Case cases[] = {
        {CODE_3GPP2, 6144, 2, 0.2}, {CODE_3GPP2, 6144, 2, 0.5},   {CODE_3GPP2, 6144, 3, 0.5},
        {CODE_3GPP2, 6144, 4, 0.5}, {CODE_3GPP2, 6144, 6, 0.5},   {CODE_3GPP2, 6144, 6, 5.0 / 6},
        {CODE_CTC, 4800, 2, 0.5},   {CODE_CTC, 4800, 2, 0.75},    {CODE_CTC, 4800, 4, 0.5},
        {CODE_CTC, 4800, 4, 0.75},  {CODE_CTC, 4800, 6, 2.0 / 3}, {CODE_CTC, 4800, 6, 5.0 / 6},
    };
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Trial trial = trial_of_case(cases[i], "0");
        double gap_db = check_model(rig, trial, 0.2) - trial_limit_db(rig, trial.formats);
        g_assert_cmpfloat(gap_db, >, 0);
        g_assert_cmpfloat(gap_db, <, 2);
    }
}

/* With filler, with repetition, and with several code blocks of two sizes. */
static void test_off_the_grid(void)
{
    static const Case cases[] = {
        {CODE_3GPP2, 101, 2, 0.1}, {CODE_3GPP2, 378, 3, 0.27},  {CODE_3GPP2, 1999, 4, 0.7}, {CODE_3GPP2, 7000, 6, 0.44},
        {CODE_CTC, 216, 6, 0.75},  {CODE_CTC, 960, 2, 2.0 / 3}, {CODE_CTC, 1000, 4, 0.62},  {CODE_CTC, 2400, 2, 0.25},
    };
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        check_model(rig, trial_of_case(cases[i], "0"), 0.3);
}

/* The modulation changes, and the gains go up and down. Formats from 9 up begin at a code rate of 1 or more, and those
 * up to 5 go round the buffer. */
static void test_packets(void)
{
    static const struct {
        int format, transmissions;
    } cases[] = {{1, 3}, {3, 2}, {4, 6}, {5, 4}, {7, 3}, {9, 2}, {11, 4}, {14, 6}};
    static const double gains_db[PACKET_TRANSMISSIONS] = {0, -3, 2, -1, 3, -2};
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Trial trial = trial_of_packet(cases[i].format, 600, cases[i].transmissions);
        for (int index = 0; index < trial.transmissions; index++)
            trial_offset(&trial, index, gains_db[index]);
        check_model(rig, trial, 0.3);
    }
    Trial too_fast = trial_of_packet(10, 600, 1);
    g_assert_cmpfloat(trial_real_db(rig, &too_fast, 0.1, 10), ==, AWGN_NEVER_DB);
    g_assert_cmpfloat(trial_model_db(rig, &too_fast, 0.1), ==, AWGN_NEVER_DB);
}

static void test_subpackets(void)
{
    static const Case cases[] = {{CODE_CTC, 960, 2, 2.0 / 3}, {CODE_CTC, 1920, 4, 0.75}};
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Trial incremental = trial_of_case(cases[i], "01");
        trial_offset(&incremental, 1, -3);
        check_model(rig, incremental, 0.3);
        check_model(rig, trial_of_case(cases[i], "00"), 0.3);
    }
    /* The model's worst mode: whole couples lie on the weakest bits of 64QAM (docs/coding.md). */
    check_model(rig, trial_of_case((Case){CODE_CTC, 1440, 6, 0.4}, "00"), 0.6);
}

/* Scaling wins back most of what max-log-MAP loses, and leaves about 0.1 dB. */
static void test_linear_log_map(void)
{
    static const Case cases[] = {
        {CODE_LTE, 6144, 2, 1.0 / 3}, {CODE_3GPP2, 6144, 2, 0.2}, {CODE_CTC, 4800, 2, 1.0 / 3}};
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Trial trial = trial_of_case(cases[i], "0");
        double max_log_db = trial_real_db(rig, &trial, 0.3, 200);
        trial.algorithm = DECODER_LINEAR_LOG;
        double gain_db = max_log_db - trial_real_db(rig, &trial, 0.3, 200);
        g_test_message("%.2f dB", gain_db);
        g_assert_cmpfloat(gain_db, >, 0.05);
        g_assert_cmpfloat(gain_db, <, 0.4);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/waterfalls/near-the-limit", test_near_the_limit);
    g_test_add_func("/waterfalls/off-the-grid", test_off_the_grid);
    g_test_add_func("/waterfalls/packets", test_packets);
    g_test_add_func("/waterfalls/subpackets", test_subpackets);
    g_test_add_func("/waterfalls/linear-log-map", test_linear_log_map);
    return g_test_run();
}
