#include "core/units.h"
#include "core/words.h"
#include "phy/channel/fading.h"
#include "tests/numeric.h"

/* A product of two unit-power gains has a variance of about 1, so its mean over the links is good to this. */
enum { LINKS = 4000 };
#define TOLERANCE (SIGMAS / sqrt(LINKS))

static const Profile *profile_named(const char *name)
{
    return profile_at(words_index(FADING_NAMES, name));
}

static FadingModel *model_of(const char *name, int rx, int tx)
{
    return fading_model_new(&(FadingConfig){.profile = profile_named(name)}, rx, tx, ISA_BASELINE);
}

/* The mean of h(start + wavelengths, mhz) conj(h(start, 0)), for every two elements of the matrix. */
static Matrix *correlation_of(const FadingModel *model, int pairs, double wavelengths, double mhz)
{
    Random random = seeded(1);
    Matrix *mean = matrix_new(pairs, pairs);
    for (int link = 0; link < LINKS; link++) {
        g_autoptr(Fading) fading = fading_new(model, &random);
        g_autoptr(Matrix) first = fading_matrix(fading, 3.3, 0);
        g_autoptr(Matrix) second = fading_matrix(fading, 3.3 + wavelengths, mhz);
        for (int i = 0; i < pairs; i++)
            for (int k = 0; k < pairs; k++)
                MATRIX_AT(mean, i, k) += second->at[i] * conj(first->at[k]) / LINKS;
    }
    return mean;
}

static double complex mean_over_taps(const Profile *profile, int delay_power, double mhz)
{
    double complex sum = 0;
    double total = 0;
    for (int tap = 0; tap < profile->taps; tap++) {
        double power = pow(10, profile->power_db[tap] / 10), ns = profile->delay_ns[tap];
        sum += power * pow(ns, delay_power) * cexp(-2 * M_PI * I * mhz * ns / 1000);
        total += power;
    }
    return sum / total;
}

/* From the tables of TS 45.005 Annex C, TS 36.101 B.2.1 and ITU-R M.1225. */
static void test_delay_spreads(void)
{
    static const struct {
        const char *name;
        double ns;
    } spreads[] = {{"tu6", 1061.6}, {"epa", 43.1},   {"eva", 356.7},   {"etu", 990.9}, {"peda", 46.0},
                   {"pedb", 633.4}, {"veha", 370.4}, {"vehb", 4001.4}, {"rayleigh", 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(spreads); i++) {
        const Profile *profile = profile_named(spreads[i].name);
        double mean = creal(mean_over_taps(profile, 1, 0));
        assert_near(sqrt(creal(mean_over_taps(profile, 2, 0)) - mean * mean), spreads[i].ns, 0.06);
    }
}

static void test_mean_power(void)
{
    g_auto(GStrv) names = g_strsplit(FADING_NAMES, " ", -1);
    for (char **name = names; *name; name++) {
        g_autoptr(FadingModel) model = model_of(*name, 1, 1);
        g_autoptr(Matrix) power = correlation_of(model, 1, 0, 0);
        assert_complex_near(power->at[0], 1, TOLERANCE);
    }
}

static void test_autocorrelation(void)
{
    static const double lags[] = {0.1, 0.25, 0.383, 0.61, 1.12, 8};
    g_autoptr(FadingModel) model = model_of("peda", 1, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(lags); i++) {
        g_autoptr(Matrix) measured = correlation_of(model, 1, lags[i], 0);
        assert_complex_near(measured->at[0], j0(2 * M_PI * lags[i]), TOLERANCE);
    }
}

static void test_frequency_correlation(void)
{
    static const double spacings_mhz[] = {0.09, 0.18, 0.54, -1.1, 4};
    g_autoptr(FadingModel) model = model_of("tu6", 1, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(spacings_mhz); i++) {
        g_autoptr(Matrix) measured = correlation_of(model, 1, 0, spacings_mhz[i]);
        assert_complex_near(measured->at[0], mean_over_taps(profile_named("tu6"), 0, spacings_mhz[i]), TOLERANCE);
    }
}

/* TS 36.101 B.2.3, for two antennas at the UE and four at the eNB. */
static void test_antenna_correlation(void)
{
    static const double at_enb[3][4] = {{1, 0, 0, 0}, {1, 0.8748, 0.5856, 0.3}, {1, 0.9884, 0.9543, 0.9}};
    static const double at_ue[3][2] = {{1, 0}, {1, 0.9}, {1, 0.9}};
    for (int level = 0; level < 3; level++) {
        FadingConfig config = {.profile = profile_named("peda"), .correlation = level};
        g_autoptr(FadingModel) model = fading_model_new(&config, 2, 4, ISA_BASELINE);
        g_autoptr(Matrix) measured = correlation_of(model, 8, 0, 0);
        g_autoptr(Matrix) meant = level ? profile_correlation(level, 2, 4) : matrix_identity(8, 1);
        for (int i = 0; i < 8; i++)
            for (int k = 0; k < 8; k++)
                assert_complex_near(MATRIX_AT(meant, i, k),
                                    at_ue[level][i / 4 != k / 4] * at_enb[level][abs(i % 4 - k % 4)], 1e-4);
        assert_matrix_near(measured, meant, TOLERANCE);
    }
}

static void test_rayleigh_distribution(void)
{
    static const double levels[] = {0.01, 0.1, 1, 3};
    enum { PAIRS = 16, SAMPLES = PAIRS * LINKS };
    g_autoptr(FadingModel) model = model_of("rayleigh", 4, 4);
    Random random = seeded(2);
    double below[4] = {0};
    for (int link = 0; link < LINKS; link++) {
        g_autoptr(Fading) fading = fading_new(model, &random);
        g_autoptr(Matrix) h = fading_matrix(fading, 0, 1);
        for (int i = 0; i < PAIRS * 4; i++)
            below[i % 4] += squared_magnitude(h->at[i / 4]) < levels[i % 4];
    }
    for (int i = 0; i < 4; i++) {
        double share = 1 - exp(-levels[i]);
        assert_near(below[i] / SAMPLES, share, SIGMAS * sqrt(share * (1 - share) / SAMPLES));
    }
}

static void test_rice(void)
{
    double k = pow(10, 0.5), scatter = 0;
    g_autoptr(FadingModel) model =
        fading_model_new(&(FadingConfig){.profile = profile_named("rice"), .k_db = 5}, 2, 2, ISA_BASELINE);
    Random random = seeded(3);
    double complex means[4] = {0};
    for (int link = 0; link < LINKS; link++) {
        g_autoptr(Fading) fading = fading_new(model, &random);
        g_autoptr(Matrix) h = fading_matrix(fading, link * 0.37, 2);
        for (int i = 0; i < 4; i++) {
            means[i] += h->at[i] / LINKS;
            scatter += squared_magnitude(h->at[i] - sqrt(k / (k + 1))) / (4 * LINKS);
        }
    }
    for (int i = 0; i < 4; i++)
        assert_complex_near(means[i], sqrt(k / (k + 1)), TOLERANCE / sqrt(k + 1));
    assert_near(scatter * (k + 1), 1, TOLERANCE / 2);
}

static void test_default_matrix(void)
{
    Random random = seeded(4);
    g_autoptr(FadingModel) model = model_of("none", 2, 4);
    g_autoptr(Fading) fading = fading_new(model, &random);
    g_autoptr(Matrix) h = fading_matrix(fading, 5, 3);
    g_autoptr(Matrix) expected = matrix_from(2, 4, (double complex[]){1, 1, 1, 1, 1, -I, -1, I});
    assert_matrix_near(h, expected, 1e-14);
}

/* The mean square error of the vector path, in steps forward and back from `start` wavelengths. */
static double response_error_db(const char *name, Isa isa, double start, double doppler_hz)
{
    enum { RX = 3, TX = 2, POINTS = 19, STEPS = 40 };
    static Frequencies frequencies;
    static Plane channel[2 * RX * TX];
    FadingConfig config = {.profile = profile_named(name), .correlation = 1, .k_db = 3};
    g_autoptr(FadingModel) model = fading_model_new(&config, RX, TX, isa);
    Random random = seeded(5);
    g_autoptr(Fading) fading = fading_new(model, &random);
    for (int point = 0; point < POINTS; point++)
        frequencies.frequency_mhz.at[point] = (float)point - 9.1F;
    frequencies_changed(&frequencies, POINTS);
    double error = 0, wavelengths = start;
    for (int step = 0; step < STEPS; step++) {
        fading_response(fading, (Moment){wavelengths, doppler_hz}, &frequencies, 2, channel);
        for (int point = 0; point < POINTS; point += 6) {
            g_autoptr(Matrix) truth = fading_matrix(fading, wavelengths, frequencies.frequency_mhz.at[point]);
            for (int i = 0; i < RX * TX; i++)
                error +=
                    squared_magnitude((channel[2 * i].at[point] + channel[2 * i + 1].at[point] * I) / 2 - truth->at[i]);
        }
        wavelengths += 0.4 * random_uniform(&random) - 0.15;
    }
    return to_db(error / (STEPS * 4 * RX * TX) + 1e-30);
}

static void test_vector_path(void)
{
    g_auto(GStrv) names = g_strsplit(FADING_NAMES, " ", -1);
    for (int isa = 0; isa < ISA_COUNT; isa++)
        for (char **name = names; *name && isa_supported(isa); name++) {
            g_assert_cmpfloat(response_error_db(*name, isa, -0.5, 5), <, -50);
            g_assert_cmpfloat(response_error_db(*name, isa, 1e7, 5), <, -50);
            g_assert_cmpfloat(response_error_db(*name, isa, 1e7, 300), <, -80);
        }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/fading/delay-spreads", test_delay_spreads);
    g_test_add_func("/fading/mean-power", test_mean_power);
    g_test_add_func("/fading/autocorrelation-is-j0", test_autocorrelation);
    g_test_add_func("/fading/frequency-correlation", test_frequency_correlation);
    g_test_add_func("/fading/antenna-correlation", test_antenna_correlation);
    g_test_add_func("/fading/rayleigh-distribution", test_rayleigh_distribution);
    g_test_add_func("/fading/rice", test_rice);
    g_test_add_func("/fading/default-matrix", test_default_matrix);
    g_test_add_func("/fading/vector-path-and-interpolation", test_vector_path);
    return g_test_run();
}
