#include "phy/channel/pattern.h"

#include <math.h>

Pattern pattern_of_kind(PatternKind kind)
{
    return (Pattern){kind, kind == PATTERN_OMNI ? 0 : 14, kind == PATTERN_3GPP_3D ? 15 : 0};
}

static double parabola_db(double off_deg, double beamwidth_deg, double floor_db)
{
    return fmin(12 * (off_deg / beamwidth_deg) * (off_deg / beamwidth_deg), floor_db);
}

/* TR 36.814 Table A.2.1.1-2; the 2D pattern keeps the 20 dB floor of TR 25.814. */
double pattern_gain_dbi(const Pattern *pattern, double clockwise_deg, double down_deg)
{
    double off_deg = remainder(clockwise_deg, 360);
    switch (pattern->kind) {
    case PATTERN_3GPP_2D:
        return pattern->gain_dbi - parabola_db(off_deg, 70, 20);
    case PATTERN_3GPP_3D:
        return pattern->gain_dbi -
               fmin(parabola_db(off_deg, 70, 25) + parabola_db(down_deg - pattern->tilt_deg, 10, 20), 25);
    default:
        return pattern->gain_dbi;
    }
}
