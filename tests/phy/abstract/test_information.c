#include "core/random.h"
#include "core/units.h"
#include "phy/abstract/information.h"
#include "phy/modem/modem.h"
#include "tests/planes.h"

/* From the definition, by drawing symbols and noise in the plane. */
static double sampled_information(int qm, double sinr, int draws)
{
    Random random = random_stream((RandomKey){6, 0}, RANDOM_NOISE, qm);
    double complex points[1 << MODEM_MAX_QM];
    for (int label = 0; label < 1 << qm; label++)
        points[label] = sqrt(sinr) * modem_point(qm, label);
    double lost = 0;
    for (int draw = 0; draw < draws; draw++) {
        int sent = draw % (1 << qm);
        double complex received = sqrt(sinr) * modem_point(qm, sent) + random_complex_normal(&random);
        double all = 0, agreeing[MODEM_MAX_QM] = {0};
        for (int label = 0; label < 1 << qm; label++) {
            double complex miss = received - points[label];
            double density = exp(-creal(miss * conj(miss)));
            all += density;
            for (int bit = 0; bit < qm; bit++)
                agreeing[bit] += (label ^ sent) >> bit & 1 ? 0 : density;
        }
        for (int bit = 0; bit < qm; bit++)
            lost += log2(all / agreeing[bit]);
    }
    return 1 - lost / draws / qm;
}

static void test_matches_sampling(void)
{
    g_autoptr(Information) information = information_new(ISA_BASELINE);
    for (int qm = 2; qm <= 8; qm += 2)
        for (int db = 3 * qm - 16; db <= 3 * qm + 2; db += 6)
            g_assert_cmpfloat_with_epsilon(information_per_bit(information, qm, from_db(db)),
                                           sampled_information(qm, from_db(db), 200000 / qm), 0.005);
}

static void test_8psk(void)
{
    g_autoptr(Information) information = information_new(ISA_BASELINE);
    for (int db = -10; db <= 18; db += 4) {
        double sinr = from_db(db), per_bit = information_per_bit(information, 3, sinr), levels[2];
        g_assert_cmpfloat_with_epsilon(per_bit, sampled_information(3, sinr, 100000), 0.005);
        g_assert_cmpfloat_with_epsilon(information_sinr(information, 3, per_bit) / sinr, 1, 1e-6);
        information_levels(information, 3, sinr, levels);
        g_assert_cmpfloat(levels[0], >, levels[1]);
        g_assert_cmpfloat_with_epsilon(2 * information_per_bit(information, 2, levels[0]) +
                                           information_per_bit(information, 2, levels[1]),
                                       3 * per_bit, 1e-3);
        Plane plane = {{(float)sinr}};
        information_map(information, 3, &plane, 1, &plane);
        g_assert_cmpfloat_with_epsilon(plane.at[0], per_bit, 3e-4);
    }
    /* At low SINR only the sign bits carry anything, by the power of their mean amplitude. */
    double amplitude = (cos(G_PI / 8) + sin(G_PI / 8)) / 2;
    g_assert_cmpfloat_with_epsilon(
        3 * information_per_bit(information, 3, 1e-6) / (2e-6 * amplitude * amplitude / G_LN2), 1, 0.003);
    g_assert_cmpfloat(information_per_bit(information, 3, 1000), ==, 1);
}

static void test_known_limits(void)
{
    g_autoptr(Information) information = information_new(ISA_BASELINE);
    /* Binary signalling at rate 1/2 needs an Eb/N0 of 0.187 dB, which is QPSK's Es/N0. */
    g_assert_cmpfloat_with_epsilon(to_db(information_sinr(information, 2, 0.5)), 0.187, 0.003);
    /* At low SINR only the sign bits carry anything: SINR log2(e), times the power of their mean amplitude. */
    for (int qm = 2; qm <= 8; qm += 2) {
        double share = 3.0 * (1 << qm) / (4 * ((1 << qm) - 1));
        g_assert_cmpfloat_with_epsilon(qm * information_per_bit(information, qm, 1e-6) / (1e-6 * share / G_LN2), 1,
                                       0.003);
    }
}

static void test_monotonic_and_invertible(void)
{
    g_autoptr(Information) information = information_new(ISA_BASELINE);
    for (int qm = 2; qm <= 8; qm += 2) {
        double last = 0;
        for (int step = -8000; step <= 30000; step += 3) {
            double sinr = from_db(step / 100.0), per_bit = information_per_bit(information, qm, sinr), levels[4];
            g_assert_true(per_bit >= last && per_bit <= 1 && qm * per_bit <= log1p(sinr) / G_LN2);
            if (per_bit < 1 - 1e-9)
                g_assert_cmpfloat_with_epsilon(information_sinr(information, qm, per_bit) / sinr, 1, 1e-6);
            information_levels(information, qm, sinr, levels);
            double mean = 0;
            for (int level = 0; level < qm / 2; level++)
                mean += information_per_bit(information, 2, levels[level]) / (qm / 2.0);
            g_assert_cmpfloat_with_epsilon(mean, per_bit, 3e-4);
            last = per_bit;
        }
        g_assert_true(last == 1 && information_per_bit(information, qm, INFINITY) == 1);
        g_assert_true(information_per_bit(information, qm, 0) == 0 && information_per_bit(information, qm, NAN) == 0);
        g_assert_true(isfinite(to_db(information_sinr(information, qm, 0))));
        g_assert_true(isfinite(to_db(information_sinr(information, qm, 1))));
    }
}

static void check_maps(const Information *information, int qm, const Plane *sinr)
{
    Plane per_bit, best;
    information_map(information, qm, sinr, PLANE_POINTS, &per_bit);
    information_best_mean(information, qm, sinr, 1, PLANE_POINTS, &best);
    for (int point = 0; point < PLANE_POINTS; point++) {
        double expected = information_per_bit(information, qm, sinr->at[point]), most = 0;
        for (int lower = 2; lower <= qm; lower += 2)
            most = MAX(most, lower * information_per_bit(information, lower, sinr->at[point]));
        g_assert_cmpfloat(fabs(per_bit.at[point] - expected), <=, MIN(3e-4, 3e-3 * expected));
        g_assert_cmpfloat(fabs(best.at[point] - most), <=, 5e-3 * most); /* a cubic rounds the envelope's corners */
        g_assert_true(per_bit.at[point] <= 1 && best.at[point] <= qm);
    }
}

static void test_kernels_match_tables(void)
{
    for (int isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++) {
        g_autoptr(Information) information = information_new(isa);
        for (int qm = 2; qm <= 8; qm += 2) {
            Plane sinr = {{0, -1, NAN, INFINITY, 1e30F, 1e-30F, 4095, 4096}};
            check_maps(information, qm, &sinr);
            for (int db = -70; db < 45; db++) {
                for (int point = 0; point < PLANE_POINTS; point++)
                    sinr.at[point] = (float)from_db(db + (double)point / PLANE_POINTS);
                check_maps(information, qm, &sinr);
            }
        }
    }
}

static void test_means(gconstpointer data)
{
    enum { PLANES = 6, QM = 6 };
    g_autoptr(Information) information = information_new(isa_of(data));
    Random random = seeded(1);
    for (int points = 1; points <= PLANE_POINTS; points++) {
        Plane sinr[PLANES], per_bit;
        for (int plane = 0; plane < PLANES; plane++)
            for (int at = 0; at < PLANE_POINTS; at++)
                sinr[plane].at[at] = (float)from_db(35 * random_uniform(&random) - 10);
        Mask planes = draw_between(&random, 1, (1 << PLANES) - 1);
        double mean = information_mean(information, QM, sinr, planes, points, &per_bit), total = 0;
        for (int at = 0; at < points; at++) {
            double expected = 0;
            FOR_EACH_BIT (plane, planes)
                expected += information_per_bit(information, QM, sinr[plane].at[at]) / mask_count(planes);
            assert_near(per_bit.at[at], expected, 3e-4);
            total += expected;
        }
        assert_near(mean, total / points, 3e-4);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/information/matches-sampling", test_matches_sampling);
    g_test_add_func("/information/8psk", test_8psk);
    g_test_add_func("/information/known-limits", test_known_limits);
    g_test_add_func("/information/monotonic-and-invertible", test_monotonic_and_invertible);
    g_test_add_func("/information/kernels-match-tables", test_kernels_match_tables);
    add_on_each_isa("/information/means", test_means);
    return g_test_run();
}
