#include "net/layout.h"

#include "core/units.h"

static Point toward(double distance_m, int sixths)
{
    static const double east[] = {0, 1, 1, 0, -1, -1}, north[] = {1, 0.5, -0.5, -1, -0.5, 0.5};
    return (Point){distance_m * east[sixths % 6] * sqrt(0.75), distance_m * north[sixths % 6]};
}

static Point sum(Point a, Point b)
{
    return (Point){a.x_m + b.x_m, a.y_m + b.y_m};
}

static double dot(Point a, Point b)
{
    return a.x_m * b.x_m + a.y_m * b.y_m;
}

int hex_site_count(const HexGrid *grid)
{
    return 1 + 3 * grid->rings * (grid->rings + 1);
}

Point hex_site(const HexGrid *grid, int index)
{
    if (index == 0)
        return (Point){0, 0};
    int ring = 1, place = index - 1;
    for (; place >= 6 * ring; ring++)
        place -= 6 * ring;
    return sum(toward(ring * grid->isd_m, place / ring), toward(place % ring * grid->isd_m, place / ring + 2));
}

static gboolean within_hexagon(const HexGrid *grid, Point offset)
{
    for (int side = 0; side < 3; side++)
        if (fabs(dot(offset, toward(1, side))) > grid->isd_m / 2)
            return FALSE;
    return TRUE;
}

Point hex_drop(const HexGrid *grid, Random *random)
{
    Point site = hex_site(grid, (int)(random_uniform(random) * hex_site_count(grid))), offset;
    do {
        offset.x_m = (2 * random_uniform(random) - 1) * grid->isd_m / sqrt(3);
        offset.y_m = (2 * random_uniform(random) - 1) * grid->isd_m / 2;
    } while (!within_hexagon(grid, offset) || hypot(offset.x_m, offset.y_m) < grid->min_distance_m);
    return sum(site, offset);
}

/* The copies of the grid lie on a hexagonal lattice, and the nearest is at a corner of the lattice's cell around the
 * point. */
Point hex_displacement(const HexGrid *grid, Point from, Point to)
{
    Point direct = {to.x_m - from.x_m, to.y_m - from.y_m}, nearest = direct;
    if (!grid->wraps)
        return direct;
    Point a = sum(toward((grid->rings + 1) * grid->isd_m, 0), toward(grid->rings * grid->isd_m, 1));
    Point b = sum(toward((grid->rings + 1) * grid->isd_m, 1), toward(grid->rings * grid->isd_m, 2));
    double area = a.x_m * b.y_m - a.y_m * b.x_m;
    double i = floor((direct.x_m * b.y_m - direct.y_m * b.x_m) / area);
    double k = floor((a.x_m * direct.y_m - a.y_m * direct.x_m) / area);
    for (int corner = 0; corner < 4; corner++) {
        double along_a = i + (corner & 1), along_b = k + (corner >> 1);
        Point copy = {direct.x_m - along_a * a.x_m - along_b * b.x_m, direct.y_m - along_a * a.y_m - along_b * b.y_m};
        nearest = dot(copy, copy) < dot(nearest, nearest) ? copy : nearest;
    }
    return nearest;
}

gboolean hex_folds(const HexGrid *grid, Point point)
{
    return grid->wraps && hypot(point.x_m, point.y_m) > (grid->rings + 0.6) * grid->isd_m;
}

Point hex_fold(const HexGrid *grid, Point point)
{
    Point folded = point;
    double least = INFINITY;
    for (int index = 0; grid->wraps && index < hex_site_count(grid); index++) {
        Point site = hex_site(grid, index), way = hex_displacement(grid, site, point);
        if (dot(way, way) < least) {
            least = dot(way, way);
            folded = sum(site, way);
        }
    }
    return hypot(folded.x_m - point.x_m, folded.y_m - point.y_m) < grid->isd_m / 2 ? point : folded;
}

enum { HALL_COLUMNS = 6, HALL_SITES = 2 * HALL_COLUMNS };

static int hall_site_count(const HexGrid *grid G_GNUC_UNUSED)
{
    return HALL_SITES;
}

static Point hall_site(const HexGrid *grid, int index)
{
    return (Point){(index % HALL_COLUMNS - 2.5) * grid->isd_m, (index < HALL_COLUMNS ? 0.5 : -0.5) * grid->isd_m};
}

static gboolean near_hall_site(const HexGrid *grid, Point point)
{
    for (int index = 0; index < HALL_SITES; index++)
        if (hypot(point.x_m - hall_site(grid, index).x_m, point.y_m - hall_site(grid, index).y_m) <
            grid->min_distance_m)
            return TRUE;
    return FALSE;
}

static Point hall_drop(const HexGrid *grid, Random *random)
{
    Point point;
    do {
        point.x_m = (random_uniform(random) - 0.5) * HALL_COLUMNS * grid->isd_m;
        point.y_m = (random_uniform(random) - 0.5) * 2.5 * grid->isd_m;
    } while (near_hall_site(grid, point));
    return point;
}

const LayoutShape *layout_shape(int kind)
{
    static const LayoutShape hex = {hex_site_count, hex_site, hex_drop}, hall = {hall_site_count, hall_site, hall_drop};
    return kind == LAYOUT_HEX ? &hex : kind == LAYOUT_HALL ? &hall : NULL;
}
