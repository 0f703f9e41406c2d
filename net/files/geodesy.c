#include "net/files/geodesy.h"

#include "core/units.h"

#define SEMI_MAJOR_AXIS_M 6378137.0
#define FLATTENING (1 / 298.257223563)
#define ECCENTRICITY_SQUARED (FLATTENING * (2 - FLATTENING))

/* In the Earth's frame: z points to the north pole, and x to longitude 0. */
typedef struct {
    double x, y, z;
} Vector;

static Vector normal_at(Place place)
{
    double latitude = to_radians(place.latitude_deg), longitude = to_radians(place.longitude_deg);
    return (Vector){cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)};
}

static Vector position_m(Place place)
{
    Vector normal = normal_at(place);
    double radius_m = SEMI_MAJOR_AXIS_M / sqrt(1 - ECCENTRICITY_SQUARED * normal.z * normal.z);
    return (Vector){radius_m * normal.x, radius_m * normal.y, radius_m * (1 - ECCENTRICITY_SQUARED) * normal.z};
}

static Vector between_m(Place from, Place to)
{
    Vector a = position_m(from), b = position_m(to);
    return (Vector){b.x - a.x, b.y - a.y, b.z - a.z};
}

PlaneOffset place_offset(Place origin, Place place)
{
    Vector way = between_m(origin, place);
    double latitude = to_radians(origin.latitude_deg), longitude = to_radians(origin.longitude_deg);
    double outward_m = cos(longitude) * way.x + sin(longitude) * way.y;
    return (PlaneOffset){cos(longitude) * way.y - sin(longitude) * way.x,
                         cos(latitude) * way.z - sin(latitude) * outward_m,
                         cos(latitude) * outward_m + sin(latitude) * way.z};
}

double place_distance_m(Place a, Place b)
{
    Vector way = between_m(a, b);
    return sqrt(way.x * way.x + way.y * way.y + way.z * way.z);
}

Place place_centre(const Place places[], int count)
{
    Vector sum = {0, 0, 0};
    for (int i = 0; i < count; i++) {
        Vector normal = normal_at(places[i]);
        sum = (Vector){sum.x + normal.x, sum.y + normal.y, sum.z + normal.z};
    }
    return (Place){to_degrees(atan2(sum.z, hypot(sum.x, sum.y))), to_degrees(atan2(sum.y, sum.x))};
}
