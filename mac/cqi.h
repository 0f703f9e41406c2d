/* What each CQI means in SINR, from the error curves. UE and eNB read the same scale. */
#pragma once

#include "mac/air.h"
#include "phy/abstract/information.h"

enum { EFFICIENCY_STEPS = 512, EFFICIENCY_STEPS_PER_DB = 8, EFFICIENCY_FROM_DB = -28 };

/* Arrays count from CQI 1 at index 1; index 0 is "out of range". */
typedef struct {
    int count;
    int qm[MAX_CQI + 1];
    double efficiency[MAX_CQI + 1]; /* payload bits a symbol */
    /* The least that gives 10% errors: as SINR, as information per coded bit, and on information_best_mean's scale. */
    double sinr_db[MAX_CQI + 1], per_bit[MAX_CQI + 1], best_bits[MAX_CQI + 1];
    float efficiency_by_db[EFFICIENCY_STEPS + 1];
} CqiScale;

void cqi_scale_init(CqiScale *scale, const Air *air, const Information *information);

/* Payload bits a symbol, between the CQIs too, for an information_best_mean. It never stops rising, so that it
 * ranks precoders even beyond the highest CQI. */
double cqi_efficiency_of_bits(const CqiScale *scale, double best_bits);

/* The same for an SINR. It is always positive. */
static inline float cqi_efficiency(const CqiScale *scale, float sinr_db)
{
    float step = CLAMP((sinr_db - EFFICIENCY_FROM_DB) * EFFICIENCY_STEPS_PER_DB, 0, EFFICIENCY_STEPS - 1);
    const float *below = &scale->efficiency_by_db[(int)step];
    return below[0] + (below[1] - below[0]) * (step - (float)(int)step);
}
