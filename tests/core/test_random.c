#include "tests/numeric.h"

enum { DRAWS = 200000 };

/* Random123's known answer for Philox4x64-10 with a zero key and counter. */
static void test_known_answer(void)
{
    static const uint64_t expected[] = {0x16554d9eca36314c, 0xdb20fe9d672d0fdc, 0xd7e772cee186176b, 0x7e68b68aec7ba23b};
    Random random = random_stream((RandomKey){0, 0}, 0, 0);
    for (int i = 0; i < 4; i++)
        g_assert_cmphex(random_bits(&random), ==, expected[i]);
}

/* No number comes twice, so no stream is a copy of another, shifted or not. */
static void test_keys_give_different_streams(void)
{
    enum { EACH = 16, STREAMS = 3 * 3 * 3 * 3 * 3 };
    static uint64_t drawn[STREAMS][EACH];
    g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (int s = 0; s < STREAMS; s++) {
        Random random = random_stream((RandomKey){s % 3, s / 3 % 3}, s / 9 % 3, random_pair(s / 27 % 3, s / 81));
        for (int i = 0; i < EACH; i++) {
            drawn[s][i] = random_bits(&random);
            g_assert_true(g_hash_table_add(seen, &drawn[s][i]));
        }
    }
}

static void test_neighbouring_keys_are_uncorrelated(void)
{
    for (int part = 0; part < 4; part++) {
        Random a = random_stream((RandomKey){1, 1}, 1, 1);
        Random b = random_stream((RandomKey){1 + (part == 0), 1 + (part == 1)}, 1 + (part == 2), 1 + (part == 3));
        double product = 0;
        for (int i = 0; i < DRAWS; i++)
            product += random_normal(&a) * random_normal(&b);
        assert_near(product / DRAWS, 0, SIGMAS / sqrt(DRAWS));
    }
}

static void test_uniform(void)
{
    Random random = seeded(1);
    int bins[10] = {0};
    for (int i = 0; i < DRAWS; i++) {
        double u = random_uniform(&random);
        g_assert_true(u > 0 && u < 1);
        bins[(int)(u * 10)]++;
    }
    for (int bin = 0; bin < 10; bin++)
        assert_near(bins[bin], DRAWS * 0.1, SIGMAS * sqrt(DRAWS * 0.1 * 0.9));
}

static void test_normal_moments(void)
{
    static const double moments[] = {0, 1, 0, 3}, variances[] = {1, 2, 15, 96};
    Random random = seeded(2);
    double sums[4] = {0};
    for (int i = 0; i < DRAWS; i++) {
        double x = random_normal(&random);
        for (int n = 0; n < 4; n++)
            sums[n] += pow(x, n + 1);
    }
    for (int n = 0; n < 4; n++)
        assert_near(sums[n] / DRAWS, moments[n], SIGMAS * sqrt(variances[n] / DRAWS));
}

static void test_complex_normal_is_circular(void)
{
    Random random = seeded(3);
    double complex sum = 0, squares = 0;
    double power = 0;
    for (int i = 0; i < DRAWS; i++) {
        double complex z = random_complex_normal(&random);
        sum += z;
        squares += z * z;
        power += squared_magnitude(z);
    }
    assert_complex_near(sum / DRAWS, 0, SIGMAS / sqrt(DRAWS));
    assert_complex_near(squares / DRAWS, 0, SIGMAS * sqrt(2.0 / DRAWS));
    assert_near(power / DRAWS, 1, SIGMAS / sqrt(DRAWS));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/random/philox-known-answer", test_known_answer);
    g_test_add_func("/random/keys-give-different-streams", test_keys_give_different_streams);
    g_test_add_func("/random/neighbouring-keys-are-uncorrelated", test_neighbouring_keys_are_uncorrelated);
    g_test_add_func("/random/uniform", test_uniform);
    g_test_add_func("/random/normal-moments", test_normal_moments);
    g_test_add_func("/random/complex-normal-is-circular", test_complex_normal_is_circular);
    return g_test_run();
}
