#include "phy/channel/spreads.h"

#include <lapacke.h>

#include "phy/channel/scm.h"
#include "phy/channel/tr38901.h"

SpreadStatistics spread_statistics(Deployment deployment, double frequency_ghz, Span span)
{
    if (deployment == DEPLOYMENT_NONE)
        return (SpreadStatistics){0};
    return deployment_is_38901(deployment) ? tr38901_statistics(deployment, frequency_ghz, span)
                                           : scm_statistics(deployment, span);
}

/* Cholesky's factor leaves the shadowing to the first normal alone, so it is the same with any model of fading. */
void spreads_correlate(const SpreadStatistics *statistics, const double normals[LSPS], double loading,
                       double values[LSPS])
{
    double factor[LSPS][LSPS];
    for (int i = 0; i < LSPS; i++)
        for (int k = 0; k <= i; k++)
            factor[i][k] = i == k ? 1 : statistics->correlation[k][i] / (k == LSP_SF ? loading : 1);
    int status = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', LSPS, &factor[0][0], LSPS);
    g_assert(status == 0);
    for (int i = LSP_K; i < LSPS; i++) {
        values[i] = statistics->mean[i];
        for (int k = 0; k <= i; k++)
            values[i] += statistics->deviation[i] * factor[i][k] * normals[k];
    }
}
