/* Path loss, line of sight, buildings, patterns and shadowing. */
#include "phy/channel/path_loss.h"
#include "phy/channel/pattern.h"
#include "phy/channel/shadowing.h"
#include "phy/channel/sight.h"
#include "tests/numeric.h"

static double loss_db(PathLossKind kind, Environment environment, double ghz, Span span)
{
    return path_loss_db(&(PathLoss){.kind = kind, .environment = environment, .frequency_ghz = ghz}, span);
}

static void test_hata_branches(void)
{
    static const double expected_db[] = {
        [LARGE_CITY] = 137.93, [SMALL_CITY] = 137.88, [SUBURBAN] = 128.0, [OPEN_LAND] = 109.6};
    for (int environment = LARGE_CITY; environment <= OPEN_LAND; environment++)
        assert_near(loss_db(LOSS_HATA, environment, 0.869, (Span){2000, 30, .ue_height_m = 1}),
                    expected_db[environment], 0.1);
}

/* At 100 MHz, 10 km and 100 m, all logarithms are whole: 69.55 + 52.32 - 27.64 + 31.8, less a(10 m). */
static void test_hata_mobile_height(void)
{
    Span span = {10000, 100, .ue_height_m = 10};
    assert_near(loss_db(LOSS_HATA, SMALL_CITY, 0.1, span), 126.03 - (15 - 2.32), 0.01);
    assert_near(loss_db(LOSS_HATA, LARGE_CITY, 0.1, span), 126.03 - (8.29 * 1.4102 - 1.1), 0.01);
    assert_near(loss_db(LOSS_HATA, LARGE_CITY, 1, span), 152.19 - (3.2 * 4.2851 - 4.97), 0.01);
}

/* The usual short form for 1800 MHz and heights of 30 and 1.5 m is 136.2 + 35.2 lg(km). */
static void test_cost231(void)
{
    assert_near(loss_db(LOSS_COST231, SMALL_CITY, 1.8, (Span){1000, 30, .ue_height_m = 1.5}), 136.2, 0.1);
    assert_near(loss_db(LOSS_COST231, SMALL_CITY, 1.8, (Span){10000, 30, .ue_height_m = 1.5}), 171.4, 0.1);
    assert_near(loss_db(LOSS_COST231, LARGE_CITY, 1.8, (Span){1000, 30, .ue_height_m = 1.5}), 139.2, 0.1);
}

static void test_3gpp_takes_ground_distance(void)
{
    assert_near(loss_db(LOSS_MACRO, 0, 2, (Span){1000, 32, .ue_height_m = 1.5}), 128.1, 1e-9);
    assert_near(loss_db(LOSS_MACRO, 0, 2, (Span){100, 32, .ue_height_m = 1.5}), 90.5, 1e-9);
    assert_near(loss_db(LOSS_PICO, 0, 2, (Span){1000, 10, .ue_height_m = 1.5}), 140.7, 1e-9);
    assert_near(loss_db(LOSS_PICO, 0, 2, (Span){10, 10, .ue_height_m = 1.5}), 67.3, 1e-9);
}

/* 92.45 dB at 1 km and 1 GHz. */
static void test_free_space_takes_slant_distance(void)
{
    assert_near(loss_db(LOSS_FREE_SPACE, 0, 1, (Span){800, 610, .ue_height_m = 10}), 92.45, 0.01);
    assert_near(loss_db(LOSS_FREE_SPACE, 0, 10, (Span){10000, 5, .ue_height_m = 5}), 132.45, 0.01);
}

/* Expected values are from the formulas as the reports write them, in a separate program. */
static void test_38901_and_scm_branches(void)
{
    static const struct {
        PathLossKind kind;
        gboolean sight;
        double ghz, ground_m, enb_m, ue_m, loss_db;
    } cases[] = {
        {LOSS_UMA, TRUE, 2, 100, 25, 1.5, 78.277},   /* before the breakpoint */
        {LOSS_UMA, TRUE, 2, 1000, 25, 1.5, 108.912}, /* beyond it */
        {LOSS_UMA, FALSE, 3.5, 400, 25, 10.5, 120.721},
        {LOSS_UMA, FALSE, 2, 15, 25, 22.5, 60.025}, /* no less than with a line of sight */
        {LOSS_UMI, TRUE, 3.5, 50, 10, 1.5, 79.090}, /* before the breakpoint */
        {LOSS_UMI, TRUE, 2, 600, 10, 1.5, 110.023}, /* beyond it */
        {LOSS_UMI, FALSE, 28, 150, 10, 7.5, 128.243},
        {LOSS_UMI, FALSE, 0.5, 5, 10, 13.5, 42.876},   /* no less than with a line of sight */
        {LOSS_RMA, TRUE, 0.8, 500, 35, 1.5, 85.792},   /* before the breakpoint */
        {LOSS_RMA, TRUE, 0.8, 4000, 35, 1.5, 117.636}, /* beyond it */
        {LOSS_RMA, FALSE, 2, 2000, 50, 3, 130.525},
        {LOSS_RMA, FALSE, 0.8, 10, 35, 10, 59.127}, /* no less than with a line of sight */
        {LOSS_INH, TRUE, 6, 20, 3, 1, 70.508},
        {LOSS_INH, FALSE, 6, 20, 3, 1, 86.588},
        {LOSS_INH, FALSE, 2, 1, 3, 1, 44.467}, /* no less than with a line of sight */
        {LOSS_SCM_SUBURBAN, FALSE, 2, 1000, 32, 1.5, 136.5},
        {LOSS_SCM_URBAN, FALSE, 2, 100, 32, 1.5, 104.5},
        {LOSS_SCM_MICRO, FALSE, 2, 100, 12.5, 1.5, 110.53},
        {LOSS_SCM_MICRO, TRUE, 2, 100, 12.5, 1.5, 82.18},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        PathLoss model = {cases[i].kind, .frequency_ghz = cases[i].ghz, .building_height_m = 5, .street_width_m = 20};
        Span span = {cases[i].ground_m, cases[i].enb_m, cases[i].ue_m, .line_of_sight = cases[i].sight};
        assert_near(path_loss_db(&model, span), cases[i].loss_db, 0.001);
    }
    PathLoss tall = {LOSS_RMA, .frequency_ghz = 2, .building_height_m = 40, .street_width_m = 10}; /* past both caps */
    assert_near(path_loss_db(&tall, (Span){800, 60, 1.5, .line_of_sight = TRUE}), 113.390, 0.001);
    assert_near(path_loss_db(&tall, (Span){800, 60, 1.5, .line_of_sight = FALSE}), 127.938, 0.001);
}

/* At 600 m and 22.5 m the environment is 1 m high with a probability of 0.1792, and else 12, 15, 18 or 21 m. */
static void test_uma_environment_height(void)
{
    Span span = {600, 25, 22.5, TRUE, .obstacle_quantile = 0.17};
    assert_near(loss_db(LOSS_UMA, 0, 0.5, span), 83.099, 0.001);
    span.obstacle_quantile = 0.7;
    assert_near(loss_db(LOSS_UMA, 0, 0.5, span), 91.305, 0.001);
    span.obstacle_quantile = 0.99;
    assert_near(loss_db(LOSS_UMA, 0, 0.5, span), 104.253, 0.001);
}

static void test_sight_probabilities(void)
{
    static const struct {
        Deployment deployment;
        Office office;
        double outdoor_m, ue_m, probability;
    } cases[] = {
        {UMA, 0, 100, 1.5, 0.3477},
        {UMA, 0, 100, 22.5, 0.5543},
        {UMA, 0, 18, 22.5, 1},
        {UMI, 0, 100, 1.5, 0.2310},
        {UMI, 0, -5, 1.5, 1},
        {RMA, 0, 1010, 1.5, 0.3679},
        {RMA, 0, 5, 1.5, 1},
        {INH, OFFICE_OPEN, 4, 1, 1},
        {INH, OFFICE_OPEN, 30, 1, 0.7025},
        {INH, OFFICE_OPEN, 80, 1, 0.4664},
        {INH, OFFICE_MIXED, 1, 1, 1},
        {INH, OFFICE_MIXED, 5.9, 1, 0.3679},
        {INH, OFFICE_MIXED, 39.1, 1, 0.1177},
        {URBAN_MICRO, 0, 75, 1.5, 0.75},
        {URBAN_MICRO, 0, 400, 1.5, 0},
        {URBAN_MACRO, 0, 1, 1.5, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Sight sight = {cases[i].deployment, SIGHT_RANDOM, cases[i].office};
        assert_near(sight_probability(&sight, cases[i].outdoor_m, cases[i].ue_m), cases[i].probability, 1e-4);
    }
}

/* The lesser of two uniform depths has a mean of a third of the range, and a variance of an 18th of its square. */
static void test_shelters(void)
{
    enum { DRAWS = 20000 };
    static const struct {
        Buildings buildings;
        double indoor_share, mean_db, variance, floor;
    } cases[] = {
        {{UMA, 6, 0, 0}, 1, 13.402 + 25 / 6.0, 4.4 * 4.4 + 625 / 72.0, 2.5},
        {{UMI, 28, 1, 0}, 1, 37.949 + 25 / 6.0, 6.5 * 6.5 + 625 / 72.0, 2.5},
        {{RMA, 0.7, 0, 1}, 1, 10.237 + 10 / 6.0, 4.4 * 4.4 + 100 / 72.0, 0},
        {{RMA, 0.7, 0, 1}, 0, 9, 25, 0},
    };
    Random random = seeded(2);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double mean_db = 0, variance = 0, floor = 0;
        for (int draw = 0; draw < DRAWS; draw++) {
            Shelter shelter = shelter_draw(&cases[i].buildings, cases[i].indoor_share, &random);
            mean_db += shelter.loss_db / DRAWS;
            variance += pow(shelter.loss_db - cases[i].mean_db, 2) / DRAWS;
            floor += (double)shelter.floor / DRAWS;
        }
        assert_near(mean_db, cases[i].mean_db, SIGMAS * sqrt(cases[i].variance / DRAWS));
        assert_near(variance / cases[i].variance, 1, SIGMAS * sqrt(2.0 / DRAWS));
        assert_near(floor, cases[i].floor, SIGMAS * 2 / sqrt(DRAWS));
    }
}

static void test_out_of_range(void)
{
    for (int kind = LOSS_MACRO; kind <= LOSS_COST231; kind++) {
        PathLoss model = {.kind = kind, .frequency_ghz = kind == LOSS_HATA ? 0.9 : 1.9};
        double at_zero = path_loss_db(&model, (Span){0, 0, .ue_height_m = 0});
        g_assert_true(isfinite(at_zero) && at_zero >= 0);
        g_autofree char *misuse = path_loss_misuse(&model, (Span){0, 0, .ue_height_m = 0});
        g_assert_nonnull(misuse);
        g_assert_null(path_loss_misuse(&model, (Span){2000, 30, .ue_height_m = 1.5}));
    }
    for (int kind = LOSS_SCM_SUBURBAN; kind <= LOSS_INH; kind++) {
        PathLoss model = {kind, .frequency_ghz = 2, .building_height_m = 5, .street_width_m = 20};
        double enb_m = kind == LOSS_UMI ? 10 : 25;
        g_assert_true(isfinite(path_loss_db(&model, (Span){0})));
        g_autofree char *misuse = path_loss_misuse(&model, (Span){6000, enb_m, .ue_height_m = 1.5});
        g_assert_nonnull(misuse);
        g_assert_null(path_loss_misuse(&model, (Span){100, enb_m, .ue_height_m = 1.5}));
    }
}

/* TR 36.814 Table A.2.1.1-2 and TR 38.901 Table 7.3-1. */
static void test_patterns(void)
{
    static const struct {
        PatternKind kind;
        double clockwise_deg, down_deg, gain_dbi;
    } cases[] = {
        {PATTERN_OMNI, 123, 45, 0},    {PATTERN_3GPP_2D, 0, 60, 14},    {PATTERN_3GPP_2D, 35, 0, 11},
        {PATTERN_3GPP_2D, 325, 0, 11}, {PATTERN_3GPP_2D, -430, 0, 2},   {PATTERN_3GPP_2D, 180, 0, -6},
        {PATTERN_3GPP_3D, 0, 15, 14},  {PATTERN_3GPP_3D, 0, 10, 11},    {PATTERN_3GPP_3D, -35, 20, 8},
        {PATTERN_3GPP_3D, 0, -15, -6}, {PATTERN_3GPP_3D, 180, 15, -11}, {PATTERN_3GPP_3D, 70, 0, -11},
        {PATTERN_38901, 0, 0, 8},      {PATTERN_38901, 32.5, -32.5, 2}, {PATTERN_38901, -65, 0, -4},
        {PATTERN_38901, 90, 65, -22},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Pattern pattern = pattern_of_kind(cases[i].kind);
        assert_near(pattern_gain_dbi(&pattern, cases[i].clockwise_deg, cases[i].down_deg), cases[i].gain_dbi, 1e-9);
    }
}

static void test_shadow_field(void)
{
    enum { FIELDS = 10000, PLACES = 6 };
    static const double offsets_m[PLACES][2] = {{0, 0}, {10, 0}, {0, 50}, {-30, 40}, {100, 0}, {400, 300}};
    Random random = seeded(1);
    double products[PLACES] = {0}, mean = 0, above = 0;
    for (int i = 0; i < FIELDS; i++) {
        ShadowField field;
        shadow_field_init(&field, 50, &random);
        double here = shadow_field_at(&field, -700, 2000);
        mean += here / FIELDS;
        above += here > 1.6449;
        for (int p = 0; p < PLACES; p++)
            products[p] += here * shadow_field_at(&field, offsets_m[p][0] - 700, offsets_m[p][1] + 2000) / FIELDS;
    }
    assert_near(mean, 0, SIGMAS / sqrt(FIELDS));
    assert_near(above / FIELDS, 0.05, SIGMAS * sqrt(0.05 * 0.95 / FIELDS));
    for (int p = 0; p < PLACES; p++) {
        double expected = exp(-hypot(offsets_m[p][0], offsets_m[p][1]) / 50);
        assert_near(products[p], expected, SIGMAS * sqrt((1 + expected * expected) / FIELDS));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/path-loss/pitfall/hata-branches", test_hata_branches);
    g_test_add_func("/path-loss/hata-mobile-height", test_hata_mobile_height);
    g_test_add_func("/path-loss/cost231", test_cost231);
    g_test_add_func("/path-loss/3gpp-takes-ground-distance", test_3gpp_takes_ground_distance);
    g_test_add_func("/path-loss/free-space-takes-slant-distance", test_free_space_takes_slant_distance);
    g_test_add_func("/path-loss/38901-and-scm-branches", test_38901_and_scm_branches);
    g_test_add_func("/path-loss/uma-environment-height", test_uma_environment_height);
    g_test_add_func("/sight/probabilities", test_sight_probabilities);
    g_test_add_func("/sight/shelters", test_shelters);
    g_test_add_func("/path-loss/out-of-range", test_out_of_range);
    g_test_add_func("/pattern/gains", test_patterns);
    g_test_add_func("/shadowing/field", test_shadow_field);
    return g_test_run();
}
