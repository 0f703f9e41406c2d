#include "mac/cqi.h"

#include "core/units.h"

#define CQI_BLER 0.1 /* TS 36.213 7.2.3 */

static double best_bits_at(const Information *information, int max_qm, double sinr)
{
    double best = 0;
    for (int qm = 2; qm <= max_qm; qm += 2)
        best = MAX(best, qm * information_per_bit(information, qm, sinr));
    return best;
}

static double interpolate(const CqiScale *scale, const double axis[], double x)
{
    int above = 1;
    for (int stride = (MAX_CQI + 1) / 2; stride > 0; stride /= 2)
        above += axis[MIN(above + stride, scale->count) - 1] < x ? MIN(stride, scale->count - above) : 0;
    double share = (x - axis[above - 1]) / (axis[above] - axis[above - 1]);
    return scale->efficiency[above - 1] + share * (scale->efficiency[above] - scale->efficiency[above - 1]);
}

/* Below the first CQI the rate is in proportion to the SINR. */
static double efficiency_at(const CqiScale *scale, double sinr_db)
{
    if (sinr_db < scale->sinr_db[1])
        return scale->efficiency[1] * from_db(sinr_db - scale->sinr_db[1]);
    return interpolate(scale, scale->sinr_db, MIN(sinr_db, scale->sinr_db[scale->count]));
}

/* The reference resource is one layer on the whole carrier, in an ordinary subframe with two pilot ports. */
void cqi_scale_init(CqiScale *scale, const Air *air, const Information *information)
{
    int elements = air->grid.prbs * air_prb_elements(air, 2, PILOTS_OF_CELL);
    *scale = (CqiScale){.count = air->cqi_count, .qm = {air->cqi[0].qm}};
    for (int cqi = 1; cqi <= scale->count; cqi++) {
        int qm = scale->qm[cqi] = air->cqi[cqi - 1].qm;
        scale->efficiency[cqi] = qm * air->cqi[cqi - 1].rate_x1024 / 1024.0;
        BlockFormat format = {(int)(scale->efficiency[cqi] * elements) / 8 * 8, qm, 1, qm * elements,
                              .code = air->code};
        while (air->code_rate(format.tbs, format.coded_bits) > air->max_code_rate)
            format.tbs -= 8;
        scale->per_bit[cqi] = block_model_required(information, &format, CQI_BLER);
        double sinr = information_sinr(information, qm, scale->per_bit[cqi]);
        scale->sinr_db[cqi] = to_db(sinr);
        scale->best_bits[cqi] = best_bits_at(information, air_max_qm(air), sinr);
    }
    scale->sinr_db[0] = 2 * scale->sinr_db[1] - scale->sinr_db[2];
    for (int step = 0; step <= EFFICIENCY_STEPS; step++)
        scale->efficiency_by_db[step] =
            (float)efficiency_at(scale, EFFICIENCY_FROM_DB + (double)step / EFFICIENCY_STEPS_PER_DB);
}

double cqi_efficiency_of_bits(const CqiScale *scale, double best_bits)
{
    double top = scale->best_bits[scale->count];
    return interpolate(scale, scale->best_bits, MIN(best_bits, top)) + 1e-3 * MAX(best_bits - top, 0);
}
