#include "phy/abstract/effective.h"

#include <math.h>

#include "core/units.h"

void effective_add(Effective *effective, const Plane *sinr, int points)
{
    Plane per_bit;
    effective->sum += points * (double)information_map(effective->information, effective->qm, sinr, points, &per_bit);
    effective->least = effective->count ? effective->least : INFINITY;
    effective->count += points;
    for (int point = 0; effective->with_sinr && point < points; point++) {
        effective->least = MIN(effective->least, sinr->at[point]);
        effective->most = MAX(effective->most, sinr->at[point]);
    }
}

/* Where the information saturates, the weakest symbol decides. */
double effective_sinr_db(const Effective *effective)
{
    double sinr = information_sinr(effective->information, effective->qm, effective_per_bit(effective));
    return to_db(MAX(CLAMP(sinr, effective->least, effective->most), 1e-10));
}

/* The generalised mutual information of Gaussian symbols at an SINR g, decoded as if it were b, is
 * ln(1 + b) + b (1 - b / g) / (1 + b). A max-log decoder is blind to a factor on all beliefs, so the best one is taken:
 * that below is exact at both low and high SINR. */
void effective_mislead(const Plane *believed, int points, Plane *sinr)
{
    const float tiny = 1e-12F;
    float weights = tiny, ratios = tiny;
    for (int point = 0; point < points; point++) {
        float belief = believed->at[point], weight = belief / (1 + belief);
        weights += weight;
        ratios += weight * belief / (sinr->at[point] + tiny);
    }
    for (int point = 0; point < points; point++) {
        float belief = believed->at[point] * (weights / ratios);
        float excess = belief / (1 + belief) * (1 - belief / (sinr->at[point] + tiny));
        sinr->at[point] = CLAMP(belief + (1 + belief) * expm1f(excess), 0, sinr->at[point]);
    }
}
