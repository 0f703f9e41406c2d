/* Large-scale parameters: the shadowing, Ricean K factor and spreads of a link, which are jointly Gaussian. */
#pragma once

#include "phy/channel/deployment.h"

/* Shadowing is a gain in dB and K is in dB. The spreads are common logarithms, of seconds or degrees: of delay, of
 * azimuth at the eNB (departure) and the UE (arrival), and of zenith at both. */
enum { LSP_SF, LSP_K, LSP_DS, LSP_ASD, LSP_ASA, LSP_ZSD, LSP_ZSA, LSPS };

typedef struct {
    double mean[LSPS], deviation[LSPS], decorrelation_m[LSPS];
    double correlation[LSPS][LSPS]; /* above the diagonal */
    double site_correlation;        /* of the shadowing */
} SpreadStatistics;

/* All zero where the deployment lacks a parameter. */
SpreadStatistics spread_statistics(Deployment deployment, double frequency_ghz, Span span);

/* Fills `values` from LSP_K on, given independent unit normals. The first normal stands for the shadowing, with which
 * its correlation is `loading`. */
void spreads_correlate(const SpreadStatistics *statistics, const double normals[LSPS], double loading,
                       double values[LSPS]);
