/* Arrays, and the fading that rays give through them. */
#include <stdlib.h>

#include "core/units.h"
#include "core/words.h"
#include "phy/channel/fading.h"
#include "tests/numeric.h"

static Isa isa_best(void)
{
    return isa_supported(ISA_AVX512) ? ISA_AVX512 : isa_supported(ISA_AVX2) ? ISA_AVX2 : ISA_BASELINE;
}

static Array array_of(Polarisation polarisation, int ports, int rows, double spacing)
{
    Array array = {{1, rows, 1}, polarisation, spacing, 0.8, 1, 0.5, .pattern = pattern_of_kind(PATTERN_OMNI)};
    return array_with_ports(&array, ports);
}

static double peak_down_deg(const Array *array, double bearing_deg)
{
    double best = -80;
    for (int tenths = -800; tenths <= 800; tenths++)
        if (array_gain_dbi(array, (Direction){bearing_deg, tenths / 10.0}) >
            array_gain_dbi(array, (Direction){bearing_deg, best}))
            best = tenths / 10.0;
    return best;
}

static void test_mechanical_and_electrical_tilt(void)
{
    Array mechanical = array_of(POLARISATION_VERTICAL, 1, 1, 0.5);
    mechanical.elements = 10;
    mechanical.azimuth_deg = 70;
    Array electrical = mechanical;
    mechanical.mechanical_tilt_deg = electrical.pattern.tilt_deg = 10;
    for (int quarter = 0; quarter < 4; quarter++) {
        assert_near(peak_down_deg(&mechanical, 70 + 90 * quarter), ((double[]){10, 0, -10, 0})[quarter], 0.11);
        assert_near(peak_down_deg(&electrical, 70 + 90 * quarter), 10, 0.11);
    }
    /* From the side, a tilted vertical antenna is seen to lean by its whole tilt. */
    assert_near(array_vertical_share(&mechanical, (Direction){160, 0}), pow(cos(to_radians(10)), 2), 1e-12);
    assert_near(array_vertical_share(&mechanical, (Direction){70, 30}), 1, 1e-12);
}

/* TR 36.873 7.1.1, summed element by element. */
static void test_column_is_the_sum_of_its_elements(void)
{
    Array array = array_of(POLARISATION_VERTICAL, 1, 1, 0.5);
    array.pattern = (Pattern){PATTERN_38901, 8, .tilt_deg = 12};
    array.elements = 7;
    array.element_spacing = 0.9;
    for (int down_deg = -88; down_deg < 90; down_deg += 4) {
        double complex sum = 0;
        for (int m = 0; m < 7; m++)
            sum += phasor(m * 0.9 * (sin(to_radians(12)) - sin(to_radians(down_deg)))) / sqrt(7);
        double element = from_db(pattern_gain_dbi(&array.pattern, 20, down_deg));
        assert_near(from_db(array_gain_dbi(&array, (Direction){20, down_deg})), element * squared_magnitude(sum), 1e-3);
    }
}

static LoneLink link_of(const char *name, Array enb, Array ue)
{
    SpatialModel model = spatial_model_at(words_index(SPATIAL_NAMES, name));
    double height_m = model.family == SPATIAL_38901 ? 25 : 1.5;
    return (LoneLink){model, 2, {200, height_m, .ue_height_m = 1.5}, 0.5, NAN, NAN, enb, ue};
}

static FadingModel *model_of(const LoneLink *link, gboolean uplink, Isa isa)
{
    int enb = panel_ports(link->enb.panel), ue = panel_ports(link->ue.panel);
    FadingConfig config = {profile_of_rays(), .spatial = *link, .uplink = uplink};
    return fading_model_new(&config, uplink ? enb : ue, uplink ? ue : enb, isa);
}

/* With the mean gain put back in. */
static Matrix *channel_of(const LoneLink *link, double wavelengths)
{
    Random random = seeded(1);
    Geometry geometry;
    lone_link_draw(link, &random, &geometry);
    g_autoptr(FadingModel) model = model_of(link, FALSE, ISA_BASELINE);
    g_autoptr(Fading) fading = fading_along(model, &geometry, &random);
    Matrix *channel = fading_matrix(fading, wavelengths, 0);
    matrix_scale(channel, sqrt(rays_gain(&geometry.rays, &geometry.enb, &geometry.ue)));
    return channel;
}

static void test_polarisation_on_a_line_of_sight(void)
{
    static const struct {
        Polarisation enb, ue;
        double powers[4];
    } cases[] = {
        {POLARISATION_VERTICAL_HORIZONTAL, POLARISATION_VERTICAL, {1, 0, 1, 0}},
        {POLARISATION_CROSS, POLARISATION_VERTICAL, {0.5, 0.5, 0.5, 0.5}},
        {POLARISATION_VERTICAL_HORIZONTAL, POLARISATION_VERTICAL_HORIZONTAL, {1, 0, 0, 1}},
        {POLARISATION_CROSS, POLARISATION_CROSS, {0, 1, 1, 0}}, /* face to face, each sees the other mirrored */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        LoneLink link = link_of("direct-ray", array_of(cases[i].enb, 2, 1, 0.5), array_of(cases[i].ue, 2, 1, 0.5));
        g_autoptr(Matrix) channel = channel_of(&link, 0.3);
        for (int pair = 0; pair < 4; pair++)
            assert_near(squared_magnitude(channel->at[pair]), cases[i].powers[pair], 1e-6);
    }
}

/* Both lean 30 degrees toward the east, across the line between them, so they are parallel. */
static void test_parallel_tilted_antennas_match(void)
{
    Array leaning = array_of(POLARISATION_VERTICAL, 1, 1, 0.5);
    leaning.azimuth_deg = 90;
    leaning.mechanical_tilt_deg = 30;
    LoneLink link = link_of("direct-ray", leaning, leaning);
    link.bearing_deg = 0;
    g_autoptr(Matrix) parallel = channel_of(&link, 0);
    assert_near(matrix_energy(parallel), 1, 1e-6);
    link.ue.mechanical_tilt_deg = -30;
    g_autoptr(Matrix) apart = channel_of(&link, 0);
    assert_near(matrix_energy(apart), 0.25, 1e-6);
}

/* Each port leads by its place's projection on the ray, and the UE gains phase as it nears the eNB. */
static void test_port_order_and_phases(void)
{
    LoneLink link =
        link_of("direct-ray", array_of(POLARISATION_CROSS, 8, 2, 0.6), array_of(POLARISATION_VERTICAL, 1, 1, 0.5));
    link.span = (Span){400, 301.5, .ue_height_m = 1.5};
    link.bearing_deg = 30;
    link.heading_deg = 270;
    g_autoptr(Matrix) channel = channel_of(&link, 0);
    g_autoptr(Matrix) later = channel_of(&link, 0.7);
    for (int port = 0; port < 8; port++) {
        int column = port % 2, row = port / 2 % 2;
        assert_complex_near(channel->at[port] / channel->at[0], phasor(column * 0.6 * 0.8 * 0.5 - row * 0.8 * 0.6),
                            1e-5);
        assert_complex_near(later->at[port] / channel->at[port], phasor(0.7 * 0.8 * 0.5), 1e-5);
    }
}

static void check_kernels(const LoneLink *link, Isa isa, double doppler_hz, double tolerance)
{
    enum { POINTS = 37 };
    Random random = seeded(5);
    g_autoptr(FadingModel) model = model_of(link, FALSE, isa);
    Frequencies *frequencies = planes_allocate(sizeof *frequencies);
    Plane *planes = planes_new(2 * 64);
    for (int point = 0; point < POINTS; point++)
        frequencies->frequency_mhz.at[point] = (float)(point - 18) / 4;
    frequencies_changed(frequencies, POINTS);
    for (int draw = 0; draw < 3; draw++) { /* each with its own delays, on the same frequencies */
        g_autoptr(Fading) fading = fading_new(model, &random);
        double wavelengths = 1e4 * random_uniform(&random);
        fading_response(fading, (Moment){wavelengths, doppler_hz}, frequencies, 2, planes);
        for (int point = 0; point < POINTS; point += 9) {
            g_autoptr(Matrix) plain = fading_matrix(fading, wavelengths, frequencies->frequency_mhz.at[point]);
            for (int pair = 0; pair < plain->rows * plain->cols; pair++)
                assert_complex_near(planes[2 * pair].at[point] + planes[2 * pair + 1].at[point] * I,
                                    2 * plain->at[pair], tolerance);
        }
    }
    free(frequencies);
    free(planes);
}

static void test_kernels_match_their_twin(void)
{
    LoneLink links[] = {
        link_of("38.901-uma", array_of(POLARISATION_CROSS, 8, 2, 0.5), array_of(POLARISATION_VERTICAL, 8, 4, 0.3)),
        link_of("scme-urban-micro", array_of(POLARISATION_VERTICAL, 8, 1, 10), array_of(POLARISATION_CROSS, 2, 1, 0.5)),
        link_of("scm-urban-micro", array_of(POLARISATION_VERTICAL, 1, 1, 4),
                array_of(POLARISATION_VERTICAL, 3, 1, 0.5)),
    };
    for (Isa isa = ISA_BASELINE; isa <= isa_best(); isa++)
        for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
            check_kernels(&links[i], isa, 300, 1e-3);
            check_kernels(&links[i], isa, 5, 0.02);
        }
}

static void test_uplink_is_the_transpose(void)
{
    LoneLink link = link_of("38.901-umi", array_of(POLARISATION_CROSS, 8, 2, 0.5),
                            array_of(POLARISATION_VERTICAL_HORIZONTAL, 4, 1, 0.4));
    link.enb.mechanical_tilt_deg = 8;
    g_autoptr(FadingModel) down_model = model_of(&link, FALSE, isa_best());
    g_autoptr(FadingModel) up_model = model_of(&link, TRUE, isa_best());
    Random first = seeded(6), same = seeded(6);
    g_autoptr(Fading) down = fading_new(down_model, &first);
    g_autoptr(Fading) up = fading_new(up_model, &same);
    g_autoptr(Matrix) forth = fading_matrix(down, 3.3, 1.7);
    g_autoptr(Matrix) back = fading_matrix(up, 3.3, 1.7);
    for (int ue = 0; ue < 4; ue++)
        for (int enb = 0; enb < 8; enb++)
            assert_complex_near(MATRIX_AT(back, enb, ue), MATRIX_AT(forth, ue, enb), 1e-5);
}

enum { DRAWS = 2000, LAGS = 4 };
static const double LAG_WAVELENGTHS[LAGS] = {0.1, 0.38, 0.6, 1.1};

/* Whatever the angles, a UE that heads and faces anywhere meets J0, both along its way and across its array. */
static void test_doppler_and_ue_correlation_are_j0(void)
{
    static const char *const names[] = {"scm-urban-macro", "scm-urban-micro"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        LoneLink link =
            link_of(names[i], array_of(POLARISATION_VERTICAL, 1, 1, 0.5), array_of(POLARISATION_VERTICAL, 2, 1, 0.25));
        link.ue.azimuth_deg = NAN;
        g_autoptr(FadingModel) model = model_of(&link, FALSE, ISA_BASELINE);
        Random random = seeded(7);
        double complex in_time[LAGS] = {0}, across = 0;
        for (int draw = 0; draw < DRAWS; draw++) {
            g_autoptr(Fading) fading = fading_new(model, &random);
            float complex now[2 * MAX_TAPS], later[2 * MAX_TAPS];
            fading_taps(fading, (Moment){0, 5}, now);
            for (int lag = 0; lag < LAGS; lag++) {
                fading_taps(fading, (Moment){LAG_WAVELENGTHS[lag], 5}, later);
                for (int tap = 0; tap < 6; tap++)
                    in_time[lag] += later[tap] * conjf(now[tap]) / DRAWS;
            }
            for (int tap = 0; tap < 6; tap++)
                across += now[6 + tap] * conjf(now[tap]) / DRAWS;
        }
        for (int lag = 0; lag < LAGS; lag++)
            assert_complex_near(in_time[lag], j0(2 * G_PI * LAG_WAVELENGTHS[lag]), 0.7 * SIGMAS / sqrt(DRAWS));
        assert_complex_near(across, j0(G_PI / 2), 0.7 * SIGMAS / sqrt(DRAWS));
    }
}

/* On one link, the autocorrelation over a long way is the transform of its own rays' Doppler shifts. */
static void test_doppler_of_one_38901_link(void)
{
    Array one = array_of(POLARISATION_VERTICAL, 1, 1, 0.5);
    LoneLink link = link_of("38.901-inh", one, one);
    link.span = (Span){6, 3, .ue_height_m = 1};
    Random random = seeded(8);
    Geometry geometry;
    lone_link_draw(&link, &random, &geometry);
    g_autoptr(FadingModel) model = model_of(&link, FALSE, isa_best());
    g_autoptr(Fading) fading = fading_along(model, &geometry, &random);
    const double *delay_ns;
    for (int lag = 0, taps = fading_delays(fading, &delay_ns); lag < LAGS; lag++) {
        double complex measured = 0, expected = 0;
        for (const Ray *ray = geometry.rays.at; ray < geometry.rays.at + geometry.rays.count; ray++)
            expected += ray->power * phasor(LAG_WAVELENGTHS[lag] * cos(to_radians(ray->at_ue.down_deg)) *
                                            cos(to_radians(ray->at_ue.bearing_deg - geometry.heading_deg)));
        for (int draw = 0; draw < DRAWS; draw++) {
            float complex now[MAX_TAPS], later[MAX_TAPS];
            double start = 1e6 * random_uniform(&random);
            fading_taps(fading, (Moment){start, 100}, now);
            fading_taps(fading, (Moment){start + LAG_WAVELENGTHS[lag], 100}, later);
            for (int tap = 0; tap < taps; tap++)
                measured += later[tap] * conjf(now[tap]) / DRAWS;
        }
        assert_complex_near(measured, expected, 0.5 * SIGMAS / sqrt(DRAWS));
    }
}

/* Of the first two transmit antennas, on each path of three taps. */
static void correlate_paths(const LoneLink *link, double complex correlation[6])
{
    g_autoptr(FadingModel) model = model_of(link, FALSE, isa_best());
    Random random = seeded(9);
    double power[6] = {0};
    for (int draw = 0; draw < DRAWS; draw++) {
        g_autoptr(Fading) fading = fading_new(model, &random);
        float complex taps[2 * 18];
        fading_taps(fading, (Moment){0, 100}, taps);
        for (int tap = 0; tap < 18; tap++) {
            correlation[tap / 3] += taps[18 + tap] * conjf(taps[tap]);
            power[tap / 3] += (squared_magnitude(taps[tap]) + squared_magnitude(taps[18 + tap])) / 2;
        }
    }
    for (int path = 0; path < 6; path++)
        correlation[path] /= power[path];
}

/* A narrow Laplacian spread s about the angle a gives exp(j k d sin a) / (1 + (k d s cos a)^2 / 2). */
static void test_enb_correlation_is_the_laplacian_form(void)
{
    static const double departure_deg[] = {-127.2788, -129.9678, -136.8071, -96.2155, -159.5999, 173.186};
    LoneLink link = link_of("scme-urban-macro-15", array_of(POLARISATION_VERTICAL, 2, 1, 2),
                            array_of(POLARISATION_VERTICAL, 1, 1, 0.5));
    double complex measured[6] = {0};
    correlate_paths(&link, measured);
    for (int path = 0; path < 6; path++) {
        double angle = to_radians(departure_deg[path]), width = 2 * G_PI * 2 * to_radians(2) * cos(angle);
        assert_complex_near(measured[path], phasor(2 * sin(angle)) / (1 + width * width / 2), 0.03);
    }
}

/* TR 25.814's SCM-C is these paths, turned into the sector of an array four wavelengths wide. */
static void test_enb_correlation_of_scm_c(void)
{
    static const double complex alpha[] = {-0.4616 + 0.5439 * I, 0.2806 + 0.6476 * I, -0.1136 - 0.6818 * I,
                                           0.6944 + 0.5043 * I,  0.4072 + 0.5626 * I, -0.7753 + 0.1776 * I};
    LoneLink link = link_of("scme-urban-macro-15", array_of(POLARISATION_VERTICAL, 2, 1, 4),
                            array_of(POLARISATION_VERTICAL, 1, 1, 0.5));
    link.enb.azimuth_deg = -147.25;
    double complex measured[6] = {0};
    correlate_paths(&link, measured);
    for (int path = 0; path < 6; path++)
        assert_complex_near(measured[path], alpha[path], 0.09);
}

/* Fresh draws have a mean power of 1, of which the XPR's share crosses over, and the taps' correlation in frequency. */
static void test_draws(void)
{
    enum { BATCHES = 100, COUNT = BATCHES * PLANE_POINTS };
    Array pair = array_of(POLARISATION_VERTICAL_HORIZONTAL, 2, 1, 0.5);
    LoneLink link = link_of("scme-urban-macro", pair, pair);
    g_autoptr(FadingModel) model = model_of(&link, FALSE, isa_best());
    Random random = seeded(10);
    Plane *planes = planes_new(16);
    double power[4] = {0}, leak = from_db(-9), total = 0;
    double complex measured = 0, expected = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        fading_draw(model, &random, (double[]){0, 0.3}, 2, PLANE_POINTS, (Plane *[]){planes, planes + 8});
        for (int point = 0; point < PLANE_POINTS; point++)
            for (int i = 0; i < 4; i++) {
                double complex h = planes[2 * i].at[point] + planes[2 * i + 1].at[point] * I;
                power[i] += squared_magnitude(h) / COUNT;
                measured += (planes[8 + 2 * i].at[point] + planes[9 + 2 * i].at[point] * I) * conj(h) / (4 * COUNT);
            }
    }
    for (int i = 0; i < 4; i++)
        assert_near(power[i] * (1 + leak) / (i % 3 ? 2 * leak : 2), 1, SIGMAS / sqrt(COUNT));
    for (int path = 0; path < 6; path++) {
        double share = from_db((double[]){0, -2.2, -1.7, -5.2, -9.1, -12.5}[path]);
        expected += share * phasor(-0.3e-3 * (7.4 + (double[]){0, 360, 252.7, 1038.7, 2730, 4597.7}[path]));
        total += share;
    }
    assert_complex_near(measured, expected / total, SIGMAS / sqrt(2 * COUNT));
    free(planes);
}

/* Ray by ray, the mean gain must be that of the fields which the fading is made of. */
static void test_mean_gain_is_that_of_the_fields(void)
{
    Random random = seeded(11);
    for (int kinds = 0; kinds < 9; kinds++) {
        LoneLink link =
            link_of("38.901-uma", array_of(kinds % 3, 2, 1, 0.5), array_of(kinds / 3, 1 + kinds % 2, 1, 0.5));
        link.enb.pattern = (Pattern){PATTERN_38901, 8, .tilt_deg = 6};
        link.enb.elements = 4;
        link.enb.mechanical_tilt_deg = 15;
        link.ue.mechanical_tilt_deg = -50;
        link.sight_probability = 0;
        Geometry geometry;
        lone_link_draw(&link, &random, &geometry);
        double sum = 0;
        for (const Ray *ray = geometry.rays.at; ray < geometry.rays.at + geometry.rays.count; ray++) {
            Steering from = array_steering(&geometry.enb, ray->at_enb), to = array_steering(&geometry.ue, ray->at_ue);
            for (int i = 0; i < 16; i++) /* an absent slant has no field */
                sum += ray->power * pow(to.field[i / 8][i / 2 % 2] * from.field[i / 4 % 2][i % 2], 2) *
                       (i / 2 % 2 == i % 2 ? 1 : ray->leak[i % 2]);
        }
        assert_near(rays_gain(&geometry.rays, &geometry.enb, &geometry.ue) * link.enb.panel.slants *
                        link.ue.panel.slants / sum,
                    1, 1e-9);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/array/pitfall/mechanical-and-electrical-tilt", test_mechanical_and_electrical_tilt);
    g_test_add_func("/array/column-is-the-sum-of-its-elements", test_column_is_the_sum_of_its_elements);
    g_test_add_func("/array/pitfall/polarisation-on-a-line-of-sight", test_polarisation_on_a_line_of_sight);
    g_test_add_func("/array/parallel-tilted-antennas-match", test_parallel_tilted_antennas_match);
    g_test_add_func("/array/port-order-and-phases", test_port_order_and_phases);
    g_test_add_func("/array/mean-gain-is-that-of-the-fields", test_mean_gain_is_that_of_the_fields);
    g_test_add_func("/spatial/kernels-match-their-twin", test_kernels_match_their_twin);
    g_test_add_func("/spatial/uplink-is-the-transpose", test_uplink_is_the_transpose);
    g_test_add_func("/spatial/doppler-and-ue-correlation-are-j0", test_doppler_and_ue_correlation_are_j0);
    g_test_add_func("/spatial/doppler-of-one-38901-link", test_doppler_of_one_38901_link);
    g_test_add_func("/spatial/enb-correlation-is-the-laplacian-form", test_enb_correlation_is_the_laplacian_form);
    g_test_add_func("/spatial/enb-correlation-of-scm-c", test_enb_correlation_of_scm_c);
    g_test_add_func("/spatial/draws", test_draws);
    return g_test_run();
}
