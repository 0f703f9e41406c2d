/* The real chain against an outside reference, and the model against both. */
#include "core/units.h"
#include "phy/abstract/awgn.h"
#include "tests/phy/abstract/awgn_reference.h"
#include "tests/phy/abstract/trial.h"

/* The thresholds of short blocks spread widely, so they need more. */
static int blocks_for(const Trial *trial, double bler)
{
    return (int)((10 + 4000.0 / (trial->formats[0].tbs + 24)) / bler);
}

static void check_model(TrialRig *rig, Trial trial, double bler, double tolerance_db)
{
    double real_db = trial_real_db(rig, &trial, bler, blocks_for(&trial, bler));
    g_assert_cmpfloat(real_db, <, AWGN_NEVER_DB);
    g_assert_cmpfloat_with_epsilon(trial_model_db(rig, &trial, bler), real_db, tolerance_db);
}

static void test_reference(void)
{
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t mcs = 0; mcs < G_N_ELEMENTS(awgn_references); mcs++) {
        const AwgnReference *reference = &awgn_references[mcs];
        Trial trial = trial_of(awgn_reference_format(reference), "0");
        double real_db = trial_real_db(rig, &trial, 0.1, 150), model_db = trial_model_db(rig, &trial, 0.1);
        g_assert_cmpfloat(MIN(real_db, model_db), >, reference->threshold_db - 0.6);
        g_assert_cmpfloat(MAX(real_db, model_db), <, reference->threshold_db + 0.2);
        g_assert_cmpfloat_with_epsilon(model_db, real_db, 0.15);
    }
}

static void test_off_the_grid(void)
{
    static const struct {
        int tbs, qm;
        double rate;
    } cases[] = {{24, 2, 0.16},   {72, 2, 0.45},   {144, 4, 0.52},  {256, 2, 0.04},  {440, 6, 0.77}, {776, 8, 0.66},
                 {1000, 2, 0.07}, {1501, 4, 0.25}, {2600, 6, 0.91}, {4776, 8, 0.85}, {7001, 2, 0.58}};
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Trial trial = trial_of(trial_format(cases[i].tbs, cases[i].qm, cases[i].rate), "0");
        check_model(rig, trial, 0.3, 0.2);
        check_model(rig, trial, 0.02, 0.25);
    }
}

/* These code blocks, of 4480 and 5824 bits, are a decibel or two worse than their neighbours at these rates. */
static void test_ill_suited_sizes(void)
{
    g_autoptr(TrialRig) rig = trial_rig_new();
    check_model(rig, trial_of(trial_format(4456, 6, 0.93), "0"), 0.1, 0.5);
    check_model(rig, trial_of((BlockFormat){75376, 6, 1, 86400, .rv = 0}, "0"), 0.1, 0.5);
}

static const BlockFormat harq_formats[] = {
    {1384, 2, 1, 12000, .rv = 0}, {1544, 2, 1, 2880, .rv = 0}, {2216, 4, 1, 4800, .rv = 0},
    {7480, 6, 1, 10800, .rv = 0}, {3112, 8, 1, 3840, .rv = 0},
};

static void test_retransmissions(void)
{
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(harq_formats); i++) {
        Trial chase = trial_of(harq_formats[i], "00"), incremental = trial_of(harq_formats[i], "02");
        check_model(rig, chase, 0.1, 0.25);
        check_model(rig, incremental, 0.1, 0.3);
        chase.means_only = TRUE;
        trial_offset(&chase, 1, -5);
        check_model(rig, chase, 0.1, 0.3);
        trial_offset(&incremental, 1, -8);
        check_model(rig, incremental, 0.1, 0.3);
        incremental.formats[1] = (BlockFormat){harq_formats[i].tbs, 2, 1, 2000, .rv = 3};
        check_model(rig, incremental, 0.1, 0.3);
    }
}

static void test_fading(void)
{
    static const char *const histories[] = {"0", "00", "02"};
    g_autoptr(TrialRig) rig = trial_rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(harq_formats); i++)
        for (size_t h = 0; h < G_N_ELEMENTS(histories); h++) {
            Trial trial = trial_of(harq_formats[i], histories[h]);
            for (int transmission = 0; transmission < trial.transmissions; transmission++)
                trial_fade(&trial, transmission, 2, (int)i);
            check_model(rig, trial, 0.1, 0.5);
        }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/thresholds/reference", test_reference);
    g_test_add_func("/thresholds/off-the-grid", test_off_the_grid);
    g_test_add_func("/thresholds/ill-suited-sizes", test_ill_suited_sizes);
    g_test_add_func("/thresholds/retransmissions", test_retransmissions);
    g_test_add_func("/thresholds/fading", test_fading);
    return g_test_run();
}
