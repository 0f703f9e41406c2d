#include "core/units.h"
#include "phy/abstract/awgn.h"
#include "phy/modem/modem.h"

static const int modulations[] = {1, 2, 3, 4, 6, 8};
static const RandomKey key = {5, 0};

static void test_standard_rows(void)
{
    /* Rows of TS 36.211 Tables 7.1.1-1 to 7.1.5-1: qm, bits, I, Q, and the square of their divisor. */
    static const int rows[][5] = {
        {1, 0x0, 1, 1, 2},     {1, 0x1, -1, -1, 2},   {2, 0x1, 1, -1, 2},    {2, 0x2, -1, 1, 2},
        {4, 0x0, 1, 1, 10},    {4, 0x1, 1, 3, 10},    {4, 0x6, 3, -1, 10},   {4, 0xB, -3, 3, 10},
        {6, 0x00, 3, 3, 42},   {6, 0x01, 3, 1, 42},   {6, 0x04, 3, 5, 42},   {6, 0x0A, 7, 3, 42},
        {6, 0x3F, -7, -7, 42}, {8, 0x00, 5, 5, 170},  {8, 0x01, 5, 7, 170},  {8, 0x04, 5, 3, 170},
        {8, 0x05, 5, 1, 170},  {8, 0x10, 5, 11, 170}, {8, 0x20, 11, 5, 170}, {8, 0xFF, -15, -15, 170},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const int *row = rows[i];
        g_assert_cmpfloat(cabs(modem_point(row[0], row[1]) * sqrt(row[4]) - (row[2] + row[3] * I)), <, 1e-12);
    }
}

static void test_unit_power_and_gray(void)
{
    for (size_t m = 0; m < G_N_ELEMENTS(modulations); m++) {
        int qm = modulations[m], count = 1 << qm;
        double power = 0, nearest = qm == 1 ? 2 : qm == 3 ? 2 * sin(G_PI / 8) : sqrt(6.0 / (count - 1));
        for (int a = 0; a < count; a++) {
            power += pow(cabs(modem_point(qm, a)), 2) / count;
            for (int b = 0; b < a; b++) {
                double distance = cabs(modem_point(qm, a) - modem_point(qm, b));
                g_assert_cmpfloat(distance, >, nearest * 0.999);
                g_assert_true(distance > nearest * 1.001 || __builtin_popcount(a ^ b) == 1);
            }
        }
        g_assert_cmpfloat_with_epsilon(power, 1, 1e-12);
    }
}

static void check_against_search(int qm, int symbols, Random *random)
{
    float re[100], im[100], noise[100];
    Llr expected[800], first[800];
    for (int i = 0; i < symbols; i++) {
        re[i] = (float)random_normal(random);
        im[i] = (float)random_normal(random);
        noise[i] = (float)from_db(10 - 40 * random_uniform(random));
    }
    modem_demap_plain(qm, re, im, noise, symbols, expected);
    for (int isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++) {
        g_autoptr(Modem) modem = modem_new(isa);
        g_autofree Llr *llrs = g_new(Llr, symbols * qm);
        modem_demap(modem, qm, re, im, noise, symbols, llrs);
        for (int i = 0; i < symbols * qm; i++) {
            g_assert_cmpint(ABS(llrs[i] - expected[i]), <=, 1);
            if (isa == ISA_BASELINE)
                first[i] = llrs[i];
            g_assert_true(qm == 3 || llrs[i] == first[i]);
        }
    }
}

static void test_kernels_match_search(void)
{
    Random random = random_stream(key, RANDOM_NOISE, 0);
    for (size_t m = 0; m < G_N_ELEMENTS(modulations); m++)
        for (int symbols = 1; symbols <= 100; symbols += 3)
            check_against_search(modulations[m], symbols, &random);
}

static void test_extreme_noise(void)
{
    static const uint8_t bits[4 * MODEM_MAX_QM] = {1, 0, 1, 1, 0, 0, 1, 0};
    static const float noise[4] = {0, INFINITY, NAN, 1};
    for (int isa = 0; isa < ISA_COUNT && isa_supported(isa); isa++)
        for (size_t m = 0; m < G_N_ELEMENTS(modulations); m++) {
            g_autoptr(Modem) modem = modem_new(isa);
            int qm = modulations[m];
            float re[4], im[4];
            Llr llrs[4 * MODEM_MAX_QM];
            modem_map(modem, qm, bits, 4, re, im);
            re[3] = im[3] = NAN;
            modem_demap(modem, qm, re, im, noise, 4, llrs);
            for (int i = 0; i < 4 * qm; i++)
                g_assert_cmpint(llrs[i], ==, i >= qm ? 0 : bits[i] ? -LLR_MAX : LLR_MAX);
        }
}

static double bit_error_rate(const Awgn *awgn, int qm, double sinr)
{
    enum { BITS = 1200000 };
    g_autofree uint8_t *bits = g_malloc(BITS);
    g_autofree Llr *llrs = g_new(Llr, BITS);
    Random random = random_stream(key, RANDOM_NOISE, qm);
    awgn_random_bits(&random, bits, BITS);
    awgn_pass(awgn, &random, qm, bits, BITS / qm, &sinr, 1, llrs);
    double errors = 0;
    for (int i = 0; i < BITS; i++)
        errors += llrs[i] == 0 ? 0.5 : (llrs[i] < 0) != bits[i];
    return errors / BITS;
}

static double tail(double x)
{
    return erfc(x / G_SQRT2) / 2;
}

static void test_closed_forms(void)
{
    g_autoptr(Awgn) awgn = awgn_new(ISA_BASELINE, key);
    g_assert_cmpfloat_with_epsilon(bit_error_rate(awgn, 1, 2) / tail(2), 1, 0.04);
    g_assert_cmpfloat_with_epsilon(bit_error_rate(awgn, 2, from_db(7.01)) / 0.0125, 1, 0.04);
    double x = sqrt(10.0 / 5), sixteen = (3 * tail(x) + 2 * tail(3 * x) - tail(5 * x)) / 4;
    g_assert_cmpfloat_with_epsilon(bit_error_rate(awgn, 4, 10) / sixteen, 1, 0.04);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/modem/standard-rows", test_standard_rows);
    g_test_add_func("/modem/unit-power-and-gray", test_unit_power_and_gray);
    g_test_add_func("/modem/kernels-match-search", test_kernels_match_search);
    g_test_add_func("/modem/extreme-noise", test_extreme_noise);
    g_test_add_func("/modem/closed-forms", test_closed_forms);
    return g_test_run();
}
