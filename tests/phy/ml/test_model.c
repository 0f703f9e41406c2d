/* The ML model against information_map, its plain twin and the real detector. */
#include <math.h>

#include "core/random.h"
#include "core/units.h"
#include "phy/ml/fit.h"
#include "phy/ml/ml_model.h"

enum { SEED = 1000003 }; /* not one that the model was fitted with */

static const int MIXED_QM[SURVEY_SYMBOLS] = {6, 2, 8, 4};

static void draw_sinrs(SurveyBatch *batch, double most_gap_db)
{
    Random random = random_stream((RandomKey){.seed = SEED}, RANDOM_FADING, 0);
    for (int k = 0; k < SURVEY_SYMBOLS; k++)
        for (int at = 0; at < PLANE_POINTS; at++) {
            float sinr = batch->mmse_sinr[k].at[at] = (float)from_db(50 * random_uniform(&random) - 20);
            batch->alone_sinr[k].at[at] = sinr * (float)from_db(most_gap_db * random_uniform(&random));
        }
}

/* The results overwrite a copy of the MMSE SINRs, as the model allows. */
static void predict(Isa isa, const Information *information, int symbols, SurveyBatch *batch)
{
    const Plane *mmse_sinr[SURVEY_SYMBOLS], *alone_sinr[SURVEY_SYMBOLS];
    Plane *per_bit[SURVEY_SYMBOLS];
    for (int k = 0; k < SURVEY_SYMBOLS; k++) {
        batch->per_bit[k] = batch->mmse_sinr[k];
        mmse_sinr[k] = per_bit[k] = &batch->per_bit[k];
        alone_sinr[k] = &batch->alone_sinr[k];
    }
    ml_model_information(isa, information, symbols, MIXED_QM, mmse_sinr, alone_sinr, PLANE_POINTS, per_bit);
}

static void test_orthogonal_symbols(gconstpointer information)
{
    SurveyBatch batch;
    draw_sinrs(&batch, 0);
    for (Isa isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++)
        for (int symbols = 1; symbols <= SURVEY_SYMBOLS; symbols++) {
            predict(isa, information, symbols, &batch);
            for (int k = 0; k < symbols; k++) {
                Plane expected;
                information_map(information, MIXED_QM[k], &batch.alone_sinr[k], PLANE_POINTS, &expected);
                g_assert_cmpmem(&batch.per_bit[k], sizeof(Plane), &expected, sizeof(Plane));
            }
        }
}

static void test_plain_twin(gconstpointer information)
{
    SurveyBatch batch;
    SurveyPoint point = {.batch_count = 1, .batches = &batch};
    for (int k = 0; k < SURVEY_SYMBOLS; k++)
        point.qm[k] = MIXED_QM[k];
    draw_sinrs(&batch, 25);
    for (Isa isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++)
        for (point.symbols = 2; point.symbols <= SURVEY_SYMBOLS; point.symbols++) {
            predict(isa, information, point.symbols, &batch);
            for (int k = 0; k < point.symbols; k++)
                for (int at = 0; at < PLANE_POINTS; at++) {
                    double sinr = fit_sinr(&measured_shares[point.symbols - 2], &point, at, k);
                    g_assert_cmpfloat_with_epsilon(batch.per_bit[k].at[at],
                                                   information_per_bit(information, MIXED_QM[k], sinr), 1e-3);
                }
        }
}

/* No detector does better than one that is told the other symbols, whatever the model is given. */
static void test_bounds(gconstpointer information)
{
    const float odd[] = {0, -1, NAN, INFINITY, 1e30F, 1e-30F};
    const int count = G_N_ELEMENTS(odd);
    SurveyBatch batch;
    draw_sinrs(&batch, 60);
    for (int at = 0; at < count * count; at++) {
        batch.mmse_sinr[at % 2].at[at] = odd[at / count];
        batch.alone_sinr[at % 2].at[at] = odd[at % count];
    }
    for (Isa isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++) {
        predict(isa, information, SURVEY_SYMBOLS, &batch);
        for (int k = 0; k < SURVEY_SYMBOLS; k++)
            for (int at = 0; at < PLANE_POINTS; at++) {
                double most = fmaxf(batch.mmse_sinr[k].at[at], batch.alone_sinr[k].at[at]);
                g_assert_cmpfloat(batch.per_bit[k].at[at], >=, 0);
                g_assert_cmpfloat(batch.per_bit[k].at[at], <=,
                                  information_per_bit(information, MIXED_QM[k], most) + 1e-3);
            }
    }
}

static void test_against_detector(gconstpointer information)
{
    static const SurveySetting settings[] = {
        {"sm2", 2, FALSE, 0, {2, 2}},        {"sm2", 2, FALSE, 2, {4, 4}},        {"pmi-2tx-r2", 2, FALSE, 1, {6, 2}},
        {"pmi-4tx-r2", 2, FALSE, 0, {8, 8}}, {"pmi-4tx-r3", 4, FALSE, 0, {4, 4}}, {"sm4", 4, FALSE, 0, {2, 2}},
        {"dsttd", 2, FALSE, 0, {2, 2}},      {"fdfr", 2, FALSE, 1, {4, 4}},
    };
    for (const SurveySetting *setting = settings; setting < settings + G_N_ELEMENTS(settings); setting++) {
        g_autoptr(GArray) points = survey_run(ISA_BASELINE, information, setting, 32, SEED, 0.25, 0.9);
        for (int half = 0; half < 2; half++)
            for (int tenths = 3; tenths <= 9; tenths += 2) {
                double error_db = survey_error_db(ISA_BASELINE, information, points, setting->qm[half], tenths / 10.0);
                g_assert_cmpfloat(fabs(error_db), <, 0.5);
            }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_autoptr(Information) information = information_new(ISA_BASELINE);
    g_test_add_data_func("/ml-model/orthogonal-symbols", information, test_orthogonal_symbols);
    g_test_add_data_func("/ml-model/plain-twin", information, test_plain_twin);
    g_test_add_data_func("/ml-model/bounds", information, test_bounds);
    g_test_add_data_func("/ml-model/against-detector", information, test_against_detector);
    return g_test_run();
}
