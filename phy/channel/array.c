#include "phy/channel/array.h"

#include "core/units.h"

#define DEEPEST_NULL 1e-10F

gboolean array_equal(const Array *a, const Array *b)
{
    return panel_ports(a->panel) == panel_ports(b->panel) && a->panel.rows == b->panel.rows &&
           a->polarisation == b->polarisation && a->spacing == b->spacing && a->row_spacing == b->row_spacing &&
           a->elements == b->elements && a->element_spacing == b->element_spacing &&
           a->pattern.kind == b->pattern.kind && a->pattern.shape.data == b->pattern.shape.data &&
           a->pattern.gain_dbi == b->pattern.gain_dbi && a->pattern.tilt_deg == b->pattern.tilt_deg &&
           a->azimuth_deg == b->azimuth_deg && a->mechanical_tilt_deg == b->mechanical_tilt_deg;
}

Array array_with_ports(const Array *array, int ports)
{
    Array other = *array;
    int slants = array->polarisation != POLARISATION_VERTICAL && ports % 2 == 0 ? 2 : 1;
    int rows = ports / slants % array->panel.rows == 0 ? array->panel.rows : 1;
    other.panel = (Panel){slants, rows, ports / slants / rows};
    return other;
}

/* A direction as the array has it (TR 38.901 7.1.3). */
typedef struct {
    double clockwise_deg, down_deg;
    double twist_radians; /* of its vertical against the world's */
} Local;

static Local local_direction(const Array *array, Direction direction)
{
    double clockwise_deg = direction.bearing_deg - array->azimuth_deg;
    if (array->mechanical_tilt_deg == 0)
        return (Local){clockwise_deg, direction.down_deg, 0};
    double turn = to_radians(clockwise_deg), down = to_radians(direction.down_deg);
    double tilt = to_radians(array->mechanical_tilt_deg);
    double forward = cos(tilt) * cos(down) * cos(turn) + sin(tilt) * sin(down), right = cos(down) * sin(turn);
    double below = cos(tilt) * sin(down) - sin(tilt) * cos(down) * cos(turn);
    return (Local){to_degrees(atan2(right, forward)), to_degrees(asin(CLAMP(below, -1, 1))),
                   atan2(-sin(tilt) * sin(turn), sin(tilt) * sin(down) * cos(turn) + cos(tilt) * cos(down))};
}

/* Equal weights of unit power in all, in phase toward the tilt. Single precision, since a network has millions of
 * rays. */
static double column_gain_db(const Array *array, double down_deg)
{
    if (array->elements == 1)
        return 0;
    float turns = (float)array->element_spacing *
                  (sinf((float)to_radians(down_deg)) - sinf((float)to_radians(array->pattern.tilt_deg)));
    float half = (float)G_PI * (turns - rintf(turns)), count = (float)array->elements;
    float sum = half == 0 ? count : sinf(count * half) / sinf(half);
    return logf(MAX(sum * sum / count, DEEPEST_NULL)) * (10 / G_LN10);
}

static double local_gain_dbi(const Array *array, Local local)
{
    return pattern_gain_dbi(&array->pattern, local.clockwise_deg, local.down_deg) +
           column_gain_db(array, local.down_deg);
}

double array_gain_dbi(const Array *array, Direction direction)
{
    return local_gain_dbi(array, local_direction(array, direction));
}

static double slant_radians(const Array *array, int slant)
{
    return (array->polarisation == POLARISATION_CROSS ? G_PI / 4 : 0) - slant * G_PI / 2;
}

double array_vertical_share(const Array *array, Direction direction)
{
    if (array->panel.slants == 2)
        return 0.5;
    double angle = slant_radians(array, 0) + local_direction(array, direction).twist_radians;
    return angle == 0 ? 1 : cos(angle) * cos(angle);
}

/* Polarisation model 2 of TR 38.901 7.3.2: a slant is the same in every direction. */
Steering array_steering(const Array *array, Direction direction)
{
    Local local = local_direction(array, direction);
    double amplitude = from_db(local_gain_dbi(array, local) / 2), down = to_radians(local.down_deg);
    Steering steering = {.across_turns = array->spacing * cos(down) * sin(to_radians(local.clockwise_deg)),
                         .up_turns = -array->row_spacing * sin(down)};
    for (int slant = 0; slant < array->panel.slants; slant++) {
        steering.field[slant][0] = amplitude * cos(slant_radians(array, slant) + local.twist_radians);
        steering.field[slant][1] = amplitude * sin(slant_radians(array, slant) + local.twist_radians);
    }
    return steering;
}
