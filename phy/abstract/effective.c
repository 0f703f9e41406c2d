#include "phy/abstract/effective.h"

#include "core/units.h"

void effective_add(Effective *effective, const Plane *sinr, int points)
{
    Plane per_bit;
    information_map(effective->information, effective->qm, sinr, points, &per_bit);
    effective->sum += effective->kernels->total(&per_bit, points);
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
