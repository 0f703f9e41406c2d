/* From latitude and longitude on the WGS 84 ellipsoid to a plane that touches it. */
#pragma once

typedef struct {
    double latitude_deg, longitude_deg;
} Place;

/* Along the axes of the plane that touches the ellipsoid at an origin. */
typedef struct {
    double east_m, north_m, up_m;
} PlaneOffset;

PlaneOffset place_offset(Place origin, Place place);

/* In a straight line, which at 250 km is 16 m shorter than the way over the surface. */
double place_distance_m(Place a, Place b);

/* Their centre of gravity, which is right across the date line and the poles too. */
Place place_centre(const Place places[], int count);
