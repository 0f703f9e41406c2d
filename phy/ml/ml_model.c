#include "phy/ml/ml_model.h"

#include "phy/ml/ml_detector.h"

/* A symbol gains what the others hide from it, in so far as they can be decided. */
void ml_model_information(const Information *information, int symbols, const int qm[], const Plane *const mmse_sinr[],
                          const Plane *const alone_sinr[], int points, Plane *const per_bit[])
{
    Plane low[ML_MAX_SYMBOLS], high[ML_MAX_SYMBOLS];
    for (int k = 0; k < symbols; k++) {
        information_map(information, qm[k], mmse_sinr[k], points, &low[k]);
        information_map(information, qm[k], alone_sinr[k], points, &high[k]);
    }
    for (int k = 0; k < symbols; k++)
        for (int point = 0; point < points; point++) {
            float share = 1;
            for (int other = 0; other < symbols; other++)
                share *= other == k ? 1 : low[other].at[point] * high[other].at[point];
            per_bit[k]->at[point] = low[k].at[point] + share * (high[k].at[point] - low[k].at[point]);
        }
}
