/* Tables 7.5-6 to 7.5-10 of TR 38.901 V16.1.0. */
#include "core/units.h"
#include "phy/channel/path_loss.h"
#include "phy/channel/tr38901.h"

enum { UMA_LOS, UMA_NLOS, UMA_O2I, UMI_LOS, UMI_NLOS, UMI_O2I, RMA_LOS, RMA_NLOS, RMA_O2I, INH_LOS, INH_NLOS };

/* a + b lg(added_ghz + max(frequency, least_ghz)) */
typedef struct {
    double a, b;
} Trend;

/* In the order of LSP_SF and the rest; the correlations row by row, above the diagonal. What depends on distance and
 * heights is zero here. */
typedef struct {
    double least_ghz, added_ghz;
    Trend mean[LSPS], deviation[LSPS];
    double decorrelation_m[LSPS], correlation[LSPS * (LSPS - 1) / 2];
    Trend cluster_delay_ns;
    ClusterStatistics clusters;
} Column;

static const Column COLUMNS[] = {
    [UMA_LOS] = {.least_ghz = 6,
                 .added_ghz = 0,
                 .mean = {{0, 0}, {9, 0}, {-6.955, -0.0963}, {1.06, 0.1114}, {1.81, 0}, {0, 0}, {0.95, 0}},
                 .deviation = {{4, 0}, {3.5, 0}, {0.66, 0}, {0.28, 0}, {0.2, 0}, {0, 0}, {0.16, 0}},
                 .decorrelation_m = {37, 12, 30, 18, 15, 15, 15},
                 .correlation = {0,   -0.4, -0.5, -0.5, 0, -0.8, -0.4, 0,    -0.2, 0, 0,
                                 0.4, 0.8,  -0.2, 0,    0, 0.5,  0,    -0.3, 0.4,  0},
                 .cluster_delay_ns = {6.5622, -3.4084},
                 .clusters = {12, 1.146, 1.104, 2.5, 3, 8, 4, 0, {5, 0}, {11, 7}, 0}},
    [UMA_NLOS] = {.least_ghz = 6,
                  .added_ghz = 0,
                  .mean = {{0, 0}, {0, 0}, {-6.28, -0.204}, {1.5, -0.1144}, {2.08, -0.27}, {0, 0}, {1.512, -0.3236}},
                  .deviation = {{6, 0}, {0, 0}, {0.39, 0}, {0.28, 0}, {0.11, 0}, {0, 0}, {0.16, 0}},
                  .decorrelation_m = {50, 0, 40, 50, 50, 50, 50},
                  .correlation = {0, -0.4, -0.6, 0, 0, -0.4, 0, 0, 0, 0, 0, 0.4, 0.6, -0.5, 0, 0.4, 0.5, -0.1, 0, 0, 0},
                  .cluster_delay_ns = {6.5622, -3.4084},
                  .clusters = {20, 1.289, 1.178, 2.3, 3, 7, 3, 0, {2, 0}, {15, 7}, 0}},
    [UMA_O2I] = {.least_ghz = 6,
                 .added_ghz = 0,
                 .mean = {{0, 0}, {0, 0}, {-6.62, 0}, {1.25, 0}, {1.76, 0}, {0, 0}, {1.01, 0}},
                 .deviation = {{7, 0}, {0, 0}, {0.32, 0}, {0.42, 0}, {0.16, 0}, {0, 0}, {0.43, 0}},
                 .decorrelation_m = {7, 0, 10, 11, 17, 25, 25},
                 .correlation = {0, -0.5, 0.2, 0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0.4, -0.6, -0.2, 0, -0.2, 0, 0, 0.5, 0.5},
                 .cluster_delay_ns = {11, 0},
                 .clusters = {12, 1.146, 1.104, 2.2, 4, 9, 5, 0, {5, 0}, {8, 3}, 0}},
    [UMI_LOS] = {.least_ghz = 2,
                 .added_ghz = 1,
                 .mean = {{0, 0}, {9, 0}, {-7.14, -0.24}, {1.21, -0.05}, {1.73, -0.08}, {0, 0}, {0.73, -0.1}},
                 .deviation = {{4, 0}, {5, 0}, {0.38, 0}, {0.41, 0}, {0.28, 0.014}, {0, 0}, {0.34, -0.04}},
                 .decorrelation_m = {10, 15, 7, 8, 8, 12, 12},
                 .correlation = {0.5, -0.4, -0.5, -0.4, 0,   0,   -0.7, -0.2, -0.3, 0, 0,
                                 0.5, 0.8,  0,    0.2,  0.4, 0.5, 0.3,  0,    0,    0},
                 .cluster_delay_ns = {5, 0},
                 .clusters = {12, 1.146, 1.104, 3, 3, 9, 3, 0, {3, 0}, {17, 7}, 0}},
    [UMI_NLOS] = {.least_ghz = 2,
                  .added_ghz = 1,
                  .mean = {{0, 0}, {0, 0}, {-6.83, -0.24}, {1.53, -0.23}, {1.81, -0.08}, {0, 0}, {0.92, -0.04}},
                  .deviation = {{7.82, 0}, {0, 0}, {0.28, 0.16}, {0.33, 0.11}, {0.3, 0.05}, {0, 0}, {0.41, -0.07}},
                  .decorrelation_m = {13, 0, 10, 10, 9, 10, 10},
                  .correlation = {0, -0.7, 0, -0.4, 0, 0, 0, 0, 0, 0, 0, 0, 0.4, -0.5, 0, 0, 0.5, 0.5, 0, 0.2, 0},
                  .cluster_delay_ns = {11, 0},
                  .clusters = {19, 1.273, 1.184, 2.1, 3, 8, 3, 0, {10, 0}, {22, 7}, 0}},
    [UMI_O2I] = {.least_ghz = 2,
                 .added_ghz = 1,
                 .mean = {{0, 0}, {0, 0}, {-6.62, 0}, {1.25, 0}, {1.76, 0}, {0, 0}, {1.01, 0}},
                 .deviation = {{7, 0}, {0, 0}, {0.32, 0}, {0.42, 0}, {0.16, 0}, {0, 0}, {0.43, 0}},
                 .decorrelation_m = {7, 0, 10, 11, 17, 25, 25},
                 .correlation = {0, -0.5, 0.2, 0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0.4, -0.6, -0.2, 0, -0.2, 0, 0, 0.5, 0.5},
                 .cluster_delay_ns = {11, 0},
                 .clusters = {12, 1.146, 1.104, 2.2, 4, 9, 5, 0, {5, 0}, {8, 3}, 0}},
    [RMA_LOS] = {.least_ghz = 0,
                 .added_ghz = 0,
                 .mean = {{0, 0}, {7, 0}, {-7.49, 0}, {0.9, 0}, {1.52, 0}, {0, 0}, {0.47, 0}},
                 .deviation = {{4, 0}, {4, 0}, {0.55, 0}, {0.38, 0}, {0.24, 0}, {0, 0}, {0.4, 0}},
                 .decorrelation_m = {37, 40, 50, 25, 35, 15, 15},
                 .correlation = {0, -0.5, 0,     0,    0.01, -0.17, 0,     0,    0,    0,    -0.02,
                                 0, 0,    -0.05, 0.27, 0,    0.73,  -0.14, -0.2, 0.24, -0.07},
                 .cluster_delay_ns = {3.91, 0},
                 .clusters = {11, 1.123, 1.031, 3.8, 3, 12, 4, 0, {2, 0}, {3, 3}, 0}},
    [RMA_NLOS] = {.least_ghz = 0,
                  .added_ghz = 0,
                  .mean = {{0, 0}, {0, 0}, {-7.43, 0}, {0.95, 0}, {1.52, 0}, {0, 0}, {0.58, 0}},
                  .deviation = {{8, 0}, {0, 0}, {0.48, 0}, {0.45, 0}, {0.13, 0}, {0, 0}, {0.37, 0}},
                  .decorrelation_m = {120, 0, 36, 30, 40, 50, 50},
                  .correlation = {0,    -0.5, 0.6,  0,    -0.04, -0.25, 0,     0,     0,    0,    0,
                                  -0.4, 0,    -0.1, -0.4, 0,     0.42,  -0.27, -0.18, 0.26, -0.27},
                  .cluster_delay_ns = {3.91, 0},
                  .clusters = {10, 1.09, 0.957, 1.7, 3, 7, 3, 0, {2, 0}, {3, 3}, 0}},
    [RMA_O2I] = {.least_ghz = 0,
                 .added_ghz = 0,
                 .mean = {{0, 0}, {0, 0}, {-7.47, 0}, {0.67, 0}, {1.66, 0}, {0, 0}, {0.93, 0}},
                 .deviation = {{8, 0}, {0, 0}, {0.24, 0}, {0.18, 0}, {0.21, 0}, {0, 0}, {0.22, 0}},
                 .decorrelation_m = {120, 0, 36, 30, 40, 50, 50},
                 .correlation = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.7, 0.66, 0.47, -0.55, -0.22, 0},
                 .cluster_delay_ns = {3.91, 0},
                 .clusters = {10, 1.09, 0.957, 1.7, 3, 7, 3, 0, {2, 0}, {3, 3}, 0}},
    [INH_LOS] = {.least_ghz = 6,
                 .added_ghz = 1,
                 .mean = {{0, 0}, {7, 0}, {-7.692, -0.01}, {1.6, 0}, {1.781, -0.19}, {0, 0}, {1.44, -0.26}},
                 .deviation = {{3, 0}, {4, 0}, {0.18, 0}, {0.18, 0}, {0.119, 0.12}, {0, 0}, {0.264, -0.04}},
                 .decorrelation_m = {10, 4, 8, 7, 5, 4, 4},
                 .correlation = {0.5, -0.8, -0.4, -0.5, 0.2, 0.3, -0.5, 0, 0,   0, 0.1,
                                 0.6, 0.8,  0.1,  0.2,  0.4, 0.5, 0,    0, 0.5, 0},
                 .cluster_delay_ns = {3.91, 0},
                 .clusters = {15, 1.211, 1.1088, 3.6, 6, 11, 4, 0, {5, 0}, {8, 9}, 0}},
    [INH_NLOS] = {.least_ghz = 6,
                  .added_ghz = 1,
                  .mean = {{0, 0}, {0, 0}, {-7.173, -0.28}, {1.62, 0}, {1.863, -0.11}, {0, 0}, {1.387, -0.15}},
                  .deviation = {{8.03, 0}, {0, 0}, {0.055, 0.1}, {0.25, 0}, {0.059, 0.12}, {0, 0}, {0.746, -0.09}},
                  .decorrelation_m = {6, 0, 5, 3, 3, 4, 4},
                  .correlation = {0,   -0.5, 0,     -0.4,  0, 0,    0,    0,     0,    0,   0,
                                  0.4, 0,    -0.27, -0.06, 0, 0.35, 0.23, -0.08, 0.43, 0.42},
                  .cluster_delay_ns = {3.91, 0},
                  .clusters = {19, 1.273, 1.184, 3, 3, 10, 4, 0, {5, 0}, {11, 9}, 0}},
};

static int outdoor_column(Deployment deployment, Span span)
{
    return UMA_LOS + (int)(deployment - UMA) * (UMI_LOS - UMA_LOS) + !span.line_of_sight;
}

static int column_of(Deployment deployment, Span span)
{
    return span.indoor && deployment != INH ? UMA_O2I + (int)(deployment - UMA) * (UMI_O2I - UMA_O2I)
                                            : outdoor_column(deployment, span);
}

/* From a town's streets, the zenith of departure is the same whether or not the UE is indoors. */
static int zenith_column(Deployment deployment, Span span)
{
    return deployment == RMA ? column_of(deployment, span) : outdoor_column(deployment, span);
}

static double lg_frequency(const Column *column, double frequency_ghz)
{
    return log10(column->added_ghz + fmax(frequency_ghz, column->least_ghz));
}

/* The mean and deviation of lg ZSD. */
typedef struct {
    double mean, deviation;
} Normal;

static Normal zenith_spread(int column, double lg_ghz, Span span)
{
    double km = span.ground_m / 1000, lift_m = span.ue_height_m - 1.5, above_m = span.ue_height_m - span.enb_height_m;
    switch (column) {
    case UMA_LOS:
        return (Normal){fmax(-0.5, 0.75 - 2.1 * km - 0.01 * lift_m), 0.4};
    case UMA_NLOS:
        return (Normal){fmax(-0.5, 0.9 - 2.1 * km - 0.01 * lift_m), 0.49};
    case UMI_LOS:
        return (Normal){fmax(-0.21, 0.83 - 14.8 * km + 0.01 * fabs(above_m)), 0.35};
    case UMI_NLOS:
        return (Normal){fmax(-0.5, 0.2 - 3.1 * km + 0.01 * fmax(above_m, 0)), 0.35};
    case RMA_LOS:
        return (Normal){fmax(-1, 0.22 - 0.17 * km - 0.01 * lift_m), 0.34};
    case INH_LOS:
        return (Normal){2.228 - 1.43 * lg_ghz, 0.3 + 0.13 * lg_ghz};
    case INH_NLOS:
        return (Normal){1.08, 0.36};
    default:
        return (Normal){fmax(-1, 0.28 - 0.19 * km - 0.01 * lift_m), 0.3};
    }
}

static double down_offset_deg(int column, double lg_ghz, Span span)
{
    switch (column) {
    case UMA_NLOS:
        return 7.66 * lg_ghz - 5.96 -
               pow(10, (0.208 * lg_ghz - 0.782) * log10(fmax(25, span.ground_m)) + 2.03 - 0.13 * lg_ghz -
                           0.07 * (span.ue_height_m - 1.5));
    case UMI_NLOS:
        return -pow(10, 3.3 - 1.5 * log10(fmax(10, span.ground_m)));
    case RMA_NLOS:
    case RMA_O2I:
        return to_degrees(atan2(31.5, span.ground_m) - atan2(33.5, span.ground_m));
    default:
        return 0;
    }
}

/* Far above the heights of the model, its formula would overflow. */
static Normal bounded_zenith_spread(Deployment deployment, double lg_ghz, Span span)
{
    Normal normal = zenith_spread(zenith_column(deployment, span), lg_ghz, span);
    return (Normal){fmin(normal.mean, log10(360)), normal.deviation};
}

SpreadStatistics tr38901_statistics(Deployment deployment, double frequency_ghz, Span span)
{
    const Column *column = &COLUMNS[column_of(deployment, span)];
    double lg_ghz = lg_frequency(column, frequency_ghz);
    SpreadStatistics statistics = {0};
    for (int i = 0, pair = 0; i < LSPS; i++) {
        statistics.mean[i] = column->mean[i].a + column->mean[i].b * lg_ghz;
        statistics.deviation[i] = column->deviation[i].a + column->deviation[i].b * lg_ghz;
        statistics.decorrelation_m[i] = column->decorrelation_m[i];
        for (int k = i + 1; k < LSPS; k++)
            statistics.correlation[i][k] = column->correlation[pair++];
    }
    Normal zenith = bounded_zenith_spread(deployment, lg_ghz, span);
    statistics.mean[LSP_ZSD] = zenith.mean;
    statistics.deviation[LSP_ZSD] = zenith.deviation;
    if (column == &COLUMNS[RMA_LOS] && span.ground_m > path_loss_rural_breakpoint_m(frequency_ghz, span))
        statistics.deviation[LSP_SF] = 6;
    return statistics;
}

ClusterStatistics tr38901_cluster_statistics(Deployment deployment, double frequency_ghz, Span span)
{
    const Column *column = &COLUMNS[column_of(deployment, span)];
    double lg_ghz = lg_frequency(column, frequency_ghz);
    ClusterStatistics statistics = column->clusters;
    statistics.delay_spread_ns = fmax(0.25, column->cluster_delay_ns.a + column->cluster_delay_ns.b * lg_ghz);
    statistics.enb_spread.down_deg = 0.375 * pow(10, bounded_zenith_spread(deployment, lg_ghz, span).mean);
    statistics.down_offset_deg = down_offset_deg(zenith_column(deployment, span), lg_ghz, span);
    return statistics;
}
