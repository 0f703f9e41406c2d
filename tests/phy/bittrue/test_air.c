/* What reaches the antennas: the noise, both domains of the channel, and the estimate from pilots. */
#include <stdlib.h>

#include "core/units.h"
#include "core/words.h"
#include "phy/bittrue/estimator.h"
#include "phy/mimo/schemes.h"

enum { PRBS = 15, RECEIVERS = 2, TRANSMITTERS = 2 };

/* One cell that sends SFBC to one UE on every PRB. */
typedef struct {
    PhySetup setup;
    FadingModel *model;
    Nti *nti;
    Emission *emission;
    const Plane *power;
    float white_gain;
    Transmission transmission;
    Scene scene;
    Ether ether;
    Transmitter *transmitter;
} Link;

static Link *link_new(Isa isa, const char *profile, double doppler_hz, double snr_db)
{
    Link *link = g_new0(Link, 1);
    link->setup = (PhySetup){.grid = {PRBS, 0.015, 1e-3 / 14, 2}, .isa = isa, .key = {7, 1}};
    link->model = fading_model_new(&(FadingConfig){.profile = profile_at(words_index(FADING_NAMES, profile))},
                                   RECEIVERS, TRANSMITTERS, isa);
    link->nti = scheme_named("sfbc", NULL);
    link->transmission = (Transmission){.user = 1, .prb_count = PRBS, .sent = 1};
    link->transmission.codewords[0].format = (BlockFormat){1320, 2, 2, 2 * PRBS * 132, .rv = 0};
    for (int prb = 0; prb < PRBS; prb++) {
        link->transmission.prbs[prb] = prb;
        link->transmission.schemes[prb] = link->nti;
    }
    link->emission = emission_new(1, (int[]){0}, (int[]){TRANSMITTERS});
    emission_add(link->emission, &link->transmission);
    link->power = link->emission->power;
    link->ether = (Ether){1, &link->emission, &link->power, .subframe = 1};
    link->scene = (Scene){.antennas = RECEIVERS,
                          .moment = {0, doppler_hz},
                          .serving = {NULL, from_db(snr_db), 0},
                          .full_load = 1,
                          .white_gains = &link->white_gain};
    link->transmitter = transmitter_new(&link->setup);
    return link;
}

static void link_free(Link *link)
{
    transmitter_free(link->transmitter);
    emission_free(link->emission);
    nti_unref(link->nti);
    fading_free(link->scene.serving.fading);
    fading_model_free(link->model);
    g_free(link);
}

static void draw_channel(Link *link, int draw)
{
    Random random = random_stream(link->setup.key, RANDOM_FADING, draw);
    fading_free(link->scene.serving.fading);
    link->scene.serving.fading = fading_new(link->model, &random);
    link->ether.subframe = 1 + 10 * draw;
}

/* Over the data symbols, for a run of planes: the power of their difference, over that of the first. */
typedef struct {
    double power, difference;
} Gap;

static void add_gap(Gap *gap, const Capture *a, const Capture *b, int first, int planes)
{
    for (int symbol = 2; symbol < GRID_SYMBOLS; symbol++)
        for (int k = PRB_SUBCARRIERS; k < (PRBS - 1) * PRB_SUBCARRIERS; k++)
            for (int plane = first; plane < first + planes; plane++) {
                double own = capture_at(a, symbol, k)[plane * PLANE_POINTS];
                gap->power += own * own;
                gap->difference += pow(own - capture_at(b, symbol, k)[plane * PLANE_POINTS], 2);
            }
}

/* Both draw the same noise. */
static double domains_apart_db(const char *profile, double doppler_hz, int draws)
{
    Link *link = link_new(ISA_BASELINE, profile, doppler_hz, 40);
    Antenna *in_frequency = antenna_new(&link->setup, link->transmitter);
    link->setup.time_domain = TRUE;
    Antenna *in_time = antenna_new(&link->setup, link->transmitter);
    Gap gap = {0, 0};
    for (int draw = 0; draw < draws; draw++) {
        draw_channel(link, draw);
        add_gap(&gap, antenna_listen(in_frequency, &link->scene, &link->ether, &link->transmission),
                antenna_listen(in_time, &link->scene, &link->ether, &link->transmission), 0, 2 * RECEIVERS);
    }
    antenna_free(in_frequency);
    antenna_free(in_time);
    link_free(link);
    return to_db(gap.difference / gap.power);
}

static void test_domains_agree_within_the_prefix(void)
{
    g_assert_cmpfloat(domains_apart_db("eva", 0, 2), <, -90);
    g_assert_cmpfloat(domains_apart_db("pedb", 5, 2), <, -60);
}

/* For the classical spectrum, the interference between subcarriers is (pi f_d / spacing)^2 / 6. */
static void test_time_domain_has_the_doppler_leakage_of_theory(void)
{
    g_assert_cmpfloat_with_epsilon(domains_apart_db("eva", 300, 60), to_db(pow(G_PI * 300 / 15000, 2) / 6), 0.7);
}

/* A tap that is late by a share x of the symbol loses that share of itself, and lets in as much of the last one. */
static void test_time_domain_has_the_symbol_leakage_of_theory(void)
{
    const Profile *profile = profile_at(words_index(FADING_NAMES, "vehb"));
    double leaked = 0, total = 0;
    for (int tap = 0; tap < profile->taps; tap++) {
        total += from_db(profile->power_db[tap]);
        leaked += from_db(profile->power_db[tap]) * 2 * fmax(profile->delay_ns[tap] - 4762, 0) * 15e-6;
    }
    g_assert_cmpfloat_with_epsilon(domains_apart_db("vehb", 0, 60), to_db(leaked / total), 0.7);
}

/* The abstract PHY takes its loss from the filters' expected error, so that must be the estimator's real one. */
static void check_estimate(Isa isa, const char *profile, double doppler_hz, double snr_db)
{
    enum { DRAWS = 150 };
    Link *link = link_new(isa, profile, doppler_hz, snr_db);
    g_autoptr(Wiener) wiener = wiener_new(link->setup.grid);
    Antenna *knowing = antenna_new(&link->setup, link->transmitter);
    link->setup.wiener = wiener;
    Antenna *estimating = antenna_new(&link->setup, link->transmitter);
    g_autoptr(Estimator) estimator = estimator_new(&link->setup);
    Gap gap = {0, 0};
    double noise = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        draw_channel(link, draw);
        Capture *capture = antenna_listen(estimating, &link->scene, &link->ether, &link->transmission);
        estimator_run(estimator, &link->scene, &link->ether, &link->transmission, capture);
        add_gap(&gap, antenna_listen(knowing, &link->scene, &link->ether, &link->transmission), capture,
                capture_channel_plane(capture), 2 * RECEIVERS * TRANSMITTERS);
        for (int prb = 0; prb < PRBS; prb++)
            noise += capture_at(capture, 5, prb * PRB_SUBCARRIERS)[capture_covariance_plane(capture) * PLANE_POINTS] /
                     (DRAWS * PRBS);
    }
    double error = gap.difference / gap.power, snr = from_db(snr_db);
    ChannelStatistics statistics = {link->model, doppler_hz, snr};
    g_assert_cmpfloat_with_epsilon(to_db(wiener_loss(wiener, statistics, TRANSMITTERS, 1)),
                                   to_db((1 - error) / (1 + error * snr)), 0.08);
    g_assert_cmpfloat_with_epsilon(to_db(noise), to_db(1 + error * snr), 0.15);
    antenna_free(knowing);
    antenna_free(estimating);
    link_free(link);
}

static void test_estimate_has_the_error_of_its_design(void)
{
    for (Isa isa = 0; isa < ISA_COUNT; isa++)
        if (isa_supported(isa)) {
            check_estimate(isa, "etu", 304, 10);
            check_estimate(isa, "epa", 4, 0);
        }
}

/* The power of a circular Gaussian is exponential. */
static void test_noise_is_gaussian(void)
{
    enum { ROUNDS = 4000, COUNT = ROUNDS * PLANE_POINTS };
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        Random random = random_stream((RandomKey){3, 1}, RANDOM_NOISE, 0);
        double power = 0, beyond = 0;
        double complex mean = 0, square = 0;
        for (int round = 0; isa_supported(isa) && round < ROUNDS; round++) {
            Plane parts[2];
            random_fill_gaussian(&random, ISA_PICK(isa, plane_kernels), NULL, PLANE_POINTS, 1, parts);
            for (int point = 0; point < PLANE_POINTS; point++) {
                double complex z = parts[0].at[point] + parts[1].at[point] * I;
                mean += z / COUNT;
                square += z * z / COUNT;
                power += squared_magnitude(z) / COUNT;
                beyond += squared_magnitude(z) > 6;
            }
        }
        if (!isa_supported(isa))
            continue;
        g_assert_cmpfloat(cabs(mean) + cabs(square), <, 8 / sqrt(COUNT));
        g_assert_cmpfloat_with_epsilon(power, 1, 4 / sqrt(COUNT));
        g_assert_cmpfloat_with_epsilon(beyond, COUNT * exp(-6), 4 * sqrt(COUNT * exp(-6)));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/air/noise-is-gaussian", test_noise_is_gaussian);
    g_test_add_func("/air/domains-agree-within-the-prefix", test_domains_agree_within_the_prefix);
    g_test_add_func("/air/time-domain-has-the-doppler-leakage-of-theory",
                    test_time_domain_has_the_doppler_leakage_of_theory);
    g_test_add_func("/air/time-domain-has-the-symbol-leakage-of-theory",
                    test_time_domain_has_the_symbol_leakage_of_theory);
    g_test_add_func("/air/estimate-has-the-error-of-its-design", test_estimate_has_the_error_of_its_design);
    return g_test_run();
}
