#pragma once

#include <glib.h>
#include <math.h>

#define THERMAL_NOISE_DBM_HZ (-174.0)
#define LIGHT_SPEED_M_S 299792458.0

static inline double from_db(double db)
{
    return exp(db * (G_LN10 / 10));
}

static inline double to_db(double ratio)
{
    return 10 * log10(ratio);
}

static inline double to_radians(double deg)
{
    return deg * (G_PI / 180);
}

static inline double to_degrees(double radians)
{
    return radians * (180 / G_PI);
}
