/* The delays and angles that the spatial models draw, against their tables. It prints what it measures. */
#include <stdlib.h>

#include "core/order.h"
#include "core/units.h"
#include "phy/channel/spatial.h"
#include "phy/channel/tr38901.h"
#include "tests/numeric.h"

enum { DELAY, DEPARTURE, ARRIVAL, DEPARTURE_ZENITH, ARRIVAL_ZENITH, SPREADS };

static Situation draw_situation(Deployment deployment, Span span, Random *random)
{
    Situation situation = {deployment, 3.5, span, .bearing_deg = 360 * random_uniform(random)};
    SpreadStatistics statistics = spread_statistics(deployment, situation.frequency_ghz, span);
    double normals[LSPS];
    for (int i = 0; i < LSPS; i++)
        normals[i] = random_normal(random);
    spreads_correlate(&statistics, normals, 1, situation.spreads);
    situation.spreads[LSP_SF] = normals[LSP_SF];
    return situation;
}

/* In seconds and degrees. */
static void measure(SpatialFamily family, const Situation *situation, Random *random, double spreads[SPREADS])
{
    Rays rays;
    spatial_draw(family, situation, random, &rays);
    double power = 0;
    for (int i = 0; i < rays.count; i++)
        power += rays.at[i].power;
    assert_near(power, 1, 1e-9);
    Direction enb = rays_angle_spread(&rays, TRUE), ue = rays_angle_spread(&rays, FALSE);
    spreads[DELAY] = rays_delay_spread_ns(&rays) * 1e-9;
    spreads[DEPARTURE] = enb.bearing_deg;
    spreads[ARRIVAL] = ue.bearing_deg;
    spreads[DEPARTURE_ZENITH] = enb.down_deg;
    spreads[ARRIVAL_ZENITH] = ue.down_deg;
}

/* The means that TR 25.996 Table 5.1 states beside its inputs, as recalled. Its recipe only comes close to them. */
static void test_scm_spreads(void)
{
    enum { DRAWS = 2000 };
    static const struct {
        Deployment deployment;
        double means[3];
    } cases[] = {{SUBURBAN_MACRO, {170e-9, 5, 68}},
                 {URBAN_MACRO, {650e-9, 8, 68}},
                 {URBAN_MACRO_15, {650e-9, 15, 68}},
                 {URBAN_MICRO, {251e-9, 19, 68}}};
    Random random = seeded(1);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double means[3] = {0}, spreads[SPREADS];
        for (int draw = 0; draw < DRAWS; draw++) {
            Situation situation = draw_situation(cases[i].deployment, (Span){.ground_m = 200}, &random);
            measure(SPATIAL_SCM, &situation, &random, spreads);
            for (int k = 0; k < 3; k++)
                means[k] += spreads[k] / DRAWS;
        }
        g_test_message("%.0f ns, %.1f and %.1f degrees", means[DELAY] * 1e9, means[DEPARTURE], means[ARRIVAL]);
        for (int k = 0; k < 3; k++)
            assert_near(means[k] / cases[i].means[k], 1, 0.1);
    }
}

/* As computed from the tables of paths by a separate program. */
static void test_scme_spreads(void)
{
    static const double expected[][3] = {[SUBURBAN_MACRO] = {231, 4.7, 65.8},
                                         [URBAN_MACRO] = {839, 7.9, 62.7},
                                         [URBAN_MACRO_15] = {839, 15.7, 62.5},
                                         [URBAN_MICRO] = {295, 18.2, 68.1}};
    Random random = seeded(2);
    for (Deployment deployment = SUBURBAN_MACRO; deployment <= URBAN_MICRO; deployment++) {
        double spreads[SPREADS];
        measure(SPATIAL_SCME, &(Situation){deployment, .bearing_deg = 77}, &random, spreads);
        assert_near(spreads[DELAY] * 1e9, expected[deployment][DELAY], 1);
        assert_near(spreads[DEPARTURE], expected[deployment][DEPARTURE], 0.1);
        assert_near(spreads[ARRIVAL], expected[deployment][ARRIVAL], 0.1);
    }
}

/* TR 38.901 Tables 7.5-6 to 7.5-10, at 3.5 GHz and 100 m: the means of the spreads' logarithms. */
static const struct {
    const char *name;
    Deployment deployment;
    gboolean sight, indoor;
    double means[SPREADS], delay_deviation;
} COLUMNS[] = {
    {"UMa LOS", UMA, TRUE, FALSE, {-7.030, 1.147, 1.810, 0.540, 0.950}, 0.660},
    {"UMa NLOS", UMA, FALSE, FALSE, {-6.439, 1.411, 1.870, 0.690, 1.260}, 0.390},
    {"UMa O2I", UMA, FALSE, TRUE, {-6.620, 1.250, 1.760, 0.690, 1.010}, 0.320},
    {"UMi LOS", UMI, TRUE, FALSE, {-7.297, 1.177, 1.678, -0.210, 0.665}, 0.380},
    {"UMi NLOS", UMI, FALSE, FALSE, {-6.987, 1.380, 1.758, -0.110, 0.894}, 0.385},
    {"UMi O2I", UMI, FALSE, TRUE, {-6.620, 1.250, 1.760, -0.110, 1.010}, 0.320},
    {"RMa LOS", RMA, TRUE, FALSE, {-7.490, 0.900, 1.520, 0.203, 0.470}, 0.550},
    {"RMa NLOS", RMA, FALSE, FALSE, {-7.430, 0.950, 1.520, 0.261, 0.580}, 0.480},
    {"RMa O2I", RMA, FALSE, TRUE, {-7.470, 0.670, 1.660, 0.261, 0.930}, 0.240},
    {"InH LOS", INH, TRUE, FALSE, {-7.700, 1.600, 1.620, 1.020, 1.220}, 0.180},
    {"InH NLOS", INH, FALSE, FALSE, {-7.410, 1.620, 1.770, 1.080, 1.260}, 0.140},
};

static Span span_of(size_t column)
{
    static const double heights_m[] = {[UMA] = 25, [UMI] = 10, [RMA] = 35, [INH] = 3};
    return (Span){100, heights_m[COLUMNS[column].deployment], 1.5, COLUMNS[column].sight, COLUMNS[column].indoor, 0};
}

static void test_38901_parameters(void)
{
    enum { DRAWS = 10000 };
    Random random = seeded(3);
    for (size_t i = 0; i < G_N_ELEMENTS(COLUMNS); i++) {
        double means[SPREADS] = {0}, variance = 0;
        for (int draw = 0; draw < DRAWS; draw++) {
            Situation situation = draw_situation(COLUMNS[i].deployment, span_of(i), &random);
            for (int k = 0; k < SPREADS; k++)
                means[k] += situation.spreads[LSP_DS + k] / DRAWS;
            variance += pow(situation.spreads[LSP_DS] - COLUMNS[i].means[DELAY], 2) / DRAWS;
        }
        for (int k = 0; k < SPREADS; k++)
            assert_near(means[k], COLUMNS[i].means[k], SIGMAS * 0.66 / sqrt(DRAWS));
        assert_near(sqrt(variance) / COLUMNS[i].delay_deviation, 1, SIGMAS / sqrt(2 * DRAWS));
    }
}

/* The report's recipe only approximates the spreads that it is given, and the rays of a cluster add their own. */
static void test_38901_spreads(void)
{
    enum { DRAWS = 601 };
    Random random = seeded(4);
    for (size_t i = 0; i < G_N_ELEMENTS(COLUMNS); i++) {
        double ratios[SPREADS][DRAWS], spreads[SPREADS], medians[SPREADS];
        for (int draw = 0; draw < DRAWS; draw++) {
            Situation situation = draw_situation(COLUMNS[i].deployment, span_of(i), &random);
            measure(SPATIAL_38901, &situation, &random, spreads);
            for (int k = 0; k < SPREADS; k++)
                ratios[k][draw] = spreads[k] / pow(10, situation.spreads[LSP_DS + k]);
        }
        for (int k = 0; k < SPREADS; k++) {
            qsort(ratios[k], DRAWS, sizeof(double), compare_doubles);
            medians[k] = ratios[k][DRAWS / 2];
        }
        g_test_message("%-8s %.2f %.2f %.2f %.2f %.2f", COLUMNS[i].name, medians[0], medians[1], medians[2], medians[3],
                       medians[4]);
        assert_near(medians[DELAY], 1, 0.15);
        assert_near(medians[DEPARTURE], 1, 0.2);
        assert_near(medians[DEPARTURE_ZENITH], 1, 0.2);
        /* A direct ray with 89% of the power leaves no room on the circle for the widest spreads. */
        g_assert_true(medians[ARRIVAL] < 1.15 && medians[ARRIVAL] > (COLUMNS[i].sight ? 0.5 : 0.85));
        ClusterStatistics within = tr38901_cluster_statistics(COLUMNS[i].deployment, 3.5, span_of(i));
        double own = COLUMNS[i].sight ? 0 : within.ue_spread.down_deg / pow(10, COLUMNS[i].means[ARRIVAL_ZENITH]);
        assert_near(medians[ARRIVAL_ZENITH] / hypot(1, own), 1, 0.2);
    }
}

static void check_correlations(Deployment deployment, Span span, int count, const int pairs[][2],
                               const double expected[])
{
    enum { DRAWS = 10000 };
    Random random = seeded(5);
    double sums[LSPS] = {0}, products[LSPS][LSPS] = {{0}};
    for (int draw = 0; draw < DRAWS; draw++) {
        Situation situation = draw_situation(deployment, span, &random);
        for (int i = 0; i < LSPS; i++) {
            sums[i] += situation.spreads[i] / DRAWS;
            for (int k = 0; k < LSPS; k++)
                products[i][k] += situation.spreads[i] * situation.spreads[k] / DRAWS;
        }
    }
    for (int pair = 0; pair < count; pair++) {
        int i = pairs[pair][0], k = pairs[pair][1];
        double scale = sqrt((products[i][i] - sums[i] * sums[i]) * (products[k][k] - sums[k] * sums[k]));
        assert_near((products[i][k] - sums[i] * sums[k]) / scale, expected[pair], SIGMAS / sqrt(DRAWS));
    }
}

static void test_cross_correlations(void)
{
    static const int pairs[][2] = {{LSP_SF, LSP_DS},  {LSP_SF, LSP_ASD},  {LSP_DS, LSP_ASD},  {LSP_DS, LSP_ASA},
                                   {LSP_SF, LSP_ZSA}, {LSP_ASD, LSP_ZSD}, {LSP_ZSD, LSP_ZSA}, {LSP_K, LSP_DS}};
    check_correlations(URBAN_MACRO, (Span){.ground_m = 100}, 3, pairs, (double[]){-0.6, -0.6, 0.5});
    check_correlations(UMA, span_of(0), 8, pairs, (double[]){-0.4, -0.5, 0.4, 0.8, -0.8, 0.5, 0, -0.4});
    check_correlations(UMI, span_of(5), 7, pairs, (double[]){-0.5, 0.2, 0.4, 0.4, 0, -0.2, 0.5});
    check_correlations(RMA, span_of(7), 7, pairs, (double[]){-0.5, 0.6, -0.4, 0, -0.25, 0.42, -0.27});
    check_correlations(INH, span_of(9), 8, pairs, (double[]){-0.8, -0.4, 0.6, 0.8, 0.3, 0.5, 0, -0.5});
}

static void test_direct_ray_has_its_k_factor(void)
{
    Random random = seeded(6);
    Rays rays;
    Situation micro = draw_situation(URBAN_MICRO, (Span){100, 101.5, 1.5, .line_of_sight = TRUE}, &random);
    spatial_draw(SPATIAL_SCM, &micro, &random, &rays);
    const Ray *direct = &rays.at[rays.count - 1];
    g_assert_true(direct->direct && rays.delay_ns[direct->tap] == 0);
    assert_near(direct->power, 10 / 11.0, 1e-12);
    assert_near(direct->at_enb.down_deg, 45, 1e-12);

    Situation macro = draw_situation(UMA, span_of(0), &random);
    spatial_draw(SPATIAL_38901, &macro, &random, &rays);
    direct = &rays.at[rays.count - 1];
    assert_near(to_db(direct->power / (1 - direct->power)), macro.spreads[LSP_K], 1e-9);
    double bearing_deg = 0;
    for (int i = 0; i < CLUSTER_RAYS; i++)
        bearing_deg += rays.at[i].at_enb.bearing_deg / CLUSTER_RAYS;
    assert_near(bearing_deg, macro.bearing_deg, 1e-9);

    macro.span.indoor = TRUE;
    spatial_draw(SPATIAL_38901, &macro, &random, &rays);
    g_assert_false(rays.at[rays.count - 1].direct);
}

/* Out of sight, UMi's rays leave 10^(3.3 - 1.5 lg 100) = 2 degrees above the direct line. Indoors they arrive level. */
static void test_38901_mean_elevations(void)
{
    enum { DRAWS = 500 };
    Random random = seeded(7);
    double departure_deg = 0, arrival_deg = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        Rays rays;
        Situation situation = draw_situation(UMI, span_of(5), &random);
        spatial_draw(SPATIAL_38901, &situation, &random, &rays);
        for (const Ray *ray = rays.at; ray < rays.at + rays.count; ray++) {
            departure_deg += ray->power * ray->at_enb.down_deg / DRAWS;
            arrival_deg += ray->power * ray->at_ue.down_deg / DRAWS;
        }
    }
    assert_near(departure_deg, to_degrees(atan(0.085)) - 2, SIGMAS * 0.5 / sqrt(DRAWS));
    assert_near(arrival_deg, 0, SIGMAS * 6 / sqrt(DRAWS));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/rays/38901-spreads", test_38901_spreads);
    g_test_add_func("/rays/scme-spreads", test_scme_spreads);
    g_test_add_func("/rays/38901-parameters", test_38901_parameters);
    g_test_add_func("/rays/cross-correlations", test_cross_correlations);
    g_test_add_func("/rays/direct-ray-has-its-k-factor", test_direct_ray_has_its_k_factor);
    g_test_add_func("/rays/38901-mean-elevations", test_38901_mean_elevations);
    g_test_add_func("/rays/scm-spreads", test_scm_spreads);
    return g_test_run();
}
