/* Path loss, patterns and shadowing. */
#include "phy/channel/path_loss.h"
#include "phy/channel/pattern.h"
#include "phy/channel/shadowing.h"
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
}

/* TR 36.814 Table A.2.1.1-2. */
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
    g_test_add_func("/path-loss/out-of-range", test_out_of_range);
    g_test_add_func("/pattern/gains", test_patterns);
    g_test_add_func("/shadowing/field", test_shadow_field);
    return g_test_run();
}
