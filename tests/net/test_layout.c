#include "net/layout.h"
#include "tests/numeric.h"

#define ISD_M 500.0

static double distance_m(const HexGrid *grid, Point from, Point to)
{
    Point way = hex_displacement(grid, from, to);
    return hypot(way.x_m, way.y_m);
}

static void test_sites(void)
{
    HexGrid grid = {.rings = 2, .isd_m = ISD_M};
    g_assert_cmpint(hex_site_count(&grid), ==, 19);
    for (int site = 1; site < 19; site++) {
        double bearing = site < 7 ? (site - 1) * M_PI / 3 : (site - 7) * M_PI / 6;
        double radius = ISD_M * (site < 7 ? 1 : site % 2 ? 2 : sqrt(3));
        assert_near(hex_site(&grid, site).x_m, radius * sin(bearing), 1e-9);
        assert_near(hex_site(&grid, site).y_m, radius * cos(bearing), 1e-9);
    }
}

static void test_every_site_is_central(void)
{
    for (int rings = 1; rings <= 4; rings++) {
        HexGrid grid = {.rings = rings, .isd_m = ISD_M, .wraps = TRUE}, flat = {.rings = rings, .isd_m = ISD_M};
        for (int site = 0; site < hex_site_count(&grid); site++) {
            double sum = 0, central = 0;
            for (int other = 0; other < hex_site_count(&grid); other++) {
                sum += distance_m(&grid, hex_site(&grid, site), hex_site(&grid, other));
                central += distance_m(&flat, (Point){0, 0}, hex_site(&grid, other));
            }
            assert_near(sum, central, 1e-6);
        }
    }
}

/* The copies lie at whole combinations of one shift and that shift turned by 60 degrees. */
static void test_wrap_against_search(void)
{
    Random random = seeded(1);
    for (int trial = 0; trial < 4000; trial++) {
        HexGrid grid = {.rings = trial % 4, .isd_m = ISD_M, .wraps = TRUE};
        double complex shift = ISD_M * ((grid.rings + 1) * I + grid.rings * cexp(I * M_PI / 6));
        Point from = hex_drop(&grid, &random), to = hex_drop(&grid, &random), way = hex_displacement(&grid, from, to);
        double complex direct = to.x_m - from.x_m + (to.y_m - from.y_m) * I, nearest = direct;
        for (int i = -3; i <= 3; i++)
            for (int k = -3; k <= 3; k++) {
                double complex copy = direct + shift * (i + k * cexp(I * M_PI / 3));
                nearest = cabs(copy) < cabs(nearest) ? copy : nearest;
            }
        assert_complex_near(way.x_m + way.y_m * I, nearest, 1e-6);
        g_assert_false(hex_folds(&grid, to));
    }
}

static void test_drop_is_uniform(void)
{
    enum { DROPS = 70000, SITES = 7 };
    HexGrid grid = {.rings = 1, .isd_m = ISD_M, .min_distance_m = 100};
    Random random = seeded(2);
    double counts[SITES] = {0}, in_circle = 0;
    for (int i = 0; i < DROPS; i++) {
        Point ue = hex_drop(&grid, &random);
        int nearest = 0;
        for (int site = 1; site < SITES; site++)
            if (distance_m(&grid, hex_site(&grid, site), ue) < distance_m(&grid, hex_site(&grid, nearest), ue))
                nearest = site;
        double away_m = distance_m(&grid, hex_site(&grid, nearest), ue);
        g_assert_true(away_m >= 100 && away_m <= ISD_M / sqrt(3));
        counts[nearest]++;
        in_circle += away_m < ISD_M / 2;
    }
    for (int site = 0; site < SITES; site++)
        assert_near(counts[site], (double)DROPS / SITES, SIGMAS * sqrt((double)DROPS / SITES));
    double hole = M_PI * 100 * 100, share = (M_PI * ISD_M * ISD_M / 4 - hole) / (sqrt(0.75) * ISD_M * ISD_M - hole);
    assert_near(in_circle / DROPS, share, SIGMAS * sqrt(share * (1 - share) / DROPS));
}

/* 120 by 50 m, with 10 m from the walls to the first site of each row, and 15 m to the rows. */
static void test_hall(void)
{
    enum { DROPS = 20000 };
    const LayoutShape *hall = layout_shape(LAYOUT_HALL);
    HexGrid grid = {.isd_m = 20, .min_distance_m = 4};
    g_assert_cmpint(hall->site_count(&grid), ==, 12);
    g_assert_true(hall->site(&grid, 0).x_m == -50 && hall->site(&grid, 0).y_m == 10);
    g_assert_true(hall->site(&grid, 11).x_m == 50 && hall->site(&grid, 11).y_m == -10);
    Random random = seeded(3);
    double by_the_walls = 0, share = 120 * 10 / (120 * 50 - 12 * M_PI * 16);
    for (int drop = 0; drop < DROPS; drop++) {
        Point place = hall->drop(&grid, &random);
        g_assert_true(fabs(place.x_m) < 60 && fabs(place.y_m) < 25 && hypot(place.x_m - 30, place.y_m + 10) >= 4);
        by_the_walls += fabs(place.y_m) > 20;
    }
    assert_near(by_the_walls / DROPS, share, SIGMAS * sqrt(share * (1 - share) / DROPS));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/layout/sites", test_sites);
    g_test_add_func("/layout/with-wrap-around-every-site-is-central", test_every_site_is_central);
    g_test_add_func("/layout/wrap-around-against-search", test_wrap_against_search);
    g_test_add_func("/layout/drop-is-uniform", test_drop_is_uniform);
    g_test_add_func("/layout/hall", test_hall);
    return g_test_run();
}
