#include "phy/channel/pattern.h"

#include <math.h>

Pattern pattern_of_kind(PatternKind kind)
{
    return (Pattern){kind,
                     kind == PATTERN_OMNI    ? 0
                     : kind == PATTERN_38901 ? 8
                                             : 14,
                     .tilt_deg = kind == PATTERN_3GPP_3D ? 15 : 0};
}

static double parabola_db(double off_deg, double beamwidth_deg, double floor_db)
{
    double db = 12 * (off_deg / beamwidth_deg) * (off_deg / beamwidth_deg);
    return db < floor_db ? db : floor_db;
}

/* TR 36.814 Table A.2.1.1-2; the 2D pattern keeps the 20 dB floor of TR 25.814. TR 38.901 Table 7.3-1. */
double pattern_gain_dbi(const Pattern *pattern, double clockwise_deg, double down_deg)
{
    double off_deg = clockwise_deg - 360 * rint(clockwise_deg / 360);
    switch (pattern->kind) {
    case PATTERN_3GPP_2D:
        return pattern->gain_dbi - parabola_db(off_deg, 70, 20);
    case PATTERN_3GPP_3D:
        return pattern->gain_dbi -
               fmin(parabola_db(off_deg, 70, 25) + parabola_db(down_deg - pattern->tilt_deg, 10, 20), 25);
    case PATTERN_38901:
        return pattern->gain_dbi - fmin(parabola_db(off_deg, 65, 30) + parabola_db(down_deg, 65, 30), 30);
    case PATTERN_MEASURED:
        return pattern->gain_dbi + pattern->shape.gain_db(pattern->shape.data, off_deg, down_deg - pattern->tilt_deg);
    default:
        return pattern->gain_dbi;
    }
}
