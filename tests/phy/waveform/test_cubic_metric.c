#include "core/units.h"
#include "phy/mimo/schemes.h"
#include "phy/modem/modem.h"
#include "phy/waveform/cubic_metric.h"
#include "tests/numeric.h"

enum { SUBCARRIERS = 96 };

static double metric_of(const char *name, int qm, Spreading spreading, int runs)
{
    g_autoptr(Nti) nti = scheme_named(name, NULL);
    return cubic_metric_db(nti, qm, spreading, runs);
}

/* The sixth moment of a sum of independent symbols, from their cumulants. `weights[n]` is the sum of the magnitudes of
 * their weights to the power 2 (n + 1), and the first is 1. A square constellation has E[s^4] but no E[s^2]. */
static double sixth_moment(int qm, const double weights[3])
{
    double fourth = 0, sixth = 0;
    for (int label = 0; label < 1 << qm; label++) {
        fourth += pow(squared_magnitude(modem_point(qm, label)), 2) / (1 << qm);
        sixth += pow(squared_magnitude(modem_point(qm, label)), 3) / (1 << qm);
    }
    return 6 + 9 * (fourth - 2) * weights[1] + (sixth - 9 * fourth + 12) * weights[2];
}

static double from_moment(double moment)
{
    return (to_db(moment) - 1.52) / 1.56;
}

/* So many layers of SC-FDMA on one antenna: between its symbols' instants, each is a sum of Dirichlet kernels. */
static double single_carrier_db(int qm, int layers)
{
    enum { STEPS = 16 };
    double moment = 0;
    for (int step = 0; step < STEPS; step++) {
        double weights[3] = {0}, offset = (step + 0.5) / STEPS;
        for (int m = 0; m < SUBCARRIERS; m++)
            for (int n = 0; n < 3; n++) {
                double kernel = sin(G_PI * offset) / (SUBCARRIERS * sin(G_PI * (m + offset) / SUBCARRIERS));
                weights[n] += layers * pow(kernel * kernel / layers, n + 1);
            }
        moment += sixth_moment(qm, weights) / STEPS;
    }
    return from_moment(moment);
}

static void test_closed_forms(void)
{
    for (int qm = 2; qm <= 8; qm += 2) {
        assert_near(metric_of("simo", qm, SPREAD_WHOLE, 1), single_carrier_db(qm, 1), 0.05);
        double weights[] = {1, 1.0 / SUBCARRIERS, 1.0 / (SUBCARRIERS * SUBCARRIERS)};
        for (int runs = 1; runs <= 2; runs++)
            assert_near(metric_of("simo", qm, SPREAD_NOT, runs), from_moment(sixth_moment(qm, weights)), 0.1);
    }
    assert_near(metric_of("pmi-2tx-r2-2", 2, SPREAD_WHOLE, 1), single_carrier_db(2, 2), 0.08);
    assert_near(metric_of("pmi-4tx-r4-0", 4, SPREAD_WHOLE, 1), single_carrier_db(4, 4), 0.1);
}

/* The uplink's schemes were made so that each antenna has a single carrier. */
static void test_preserving_schemes(void)
{
    static const char *const names[] = {"stbc",        "antenna-switching", "selection-4tx-2", "ul-2tx-r2-0",
                                        "ul-4tx-r1-7", "ul-4tx-r1-21",      "ul-4tx-r2-5",     "ul-4tx-r3-9"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        assert_near(metric_of(names[i], 2, SPREAD_WHOLE, 1), single_carrier_db(2, 1), 0.05);
    g_assert_cmpfloat(metric_of("sfbc", 2, SPREAD_WHOLE, 1), >, single_carrier_db(2, 1) + 0.3);
    g_assert_cmpfloat(metric_of("stbc", 4, SPREAD_WHOLE, 2), ==, metric_of("stbc", 4, SPREAD_WHOLE, 2));
}

static void test_clusters(void)
{
    double one = metric_of("simo", 2, SPREAD_WHOLE, 1), split = metric_of("simo", 2, SPREAD_WHOLE, 2);
    g_assert_cmpfloat(split, >, one + 0.3);
    assert_near(metric_of("simo", 2, SPREAD_PER_CLUSTER, 2), single_carrier_db(2, 2), 0.08);
    for (int runs = 1; runs <= 2; runs++) {
        assert_near(metric_of("stbc-fstd", 2, SPREAD_PER_CLUSTER, runs), single_carrier_db(2, 1), 0.05);
        assert_near(metric_of("stbc-fstd-improved", 2, SPREAD_PER_CLUSTER, runs), single_carrier_db(2, 1), 0.05);
    }
}

/* Half of a DFT's outputs make each sample a sum of sinc functions, two to a period of theirs. The integrals of sinc^4
 * and sinc^6 are 2/3 and 11/20. */
static void test_half_of_a_dft(void)
{
    double expected_db = from_moment(sixth_moment(2, (double[]){1, 2.0 / 3 / 2, 11.0 / 20 / 4}));
    assert_near(metric_of("stbc-fstd", 2, SPREAD_WHOLE, 2), expected_db, 0.06);
    assert_near(metric_of("stbc-fstd-improved", 2, SPREAD_WHOLE, 2), expected_db, 0.06);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/cubic-metric/closed-forms", test_closed_forms);
    g_test_add_func("/cubic-metric/preserving-schemes", test_preserving_schemes);
    g_test_add_func("/cubic-metric/clusters", test_clusters);
    g_test_add_func("/cubic-metric/half-of-a-dft", test_half_of_a_dft);
    return g_test_run();
}
