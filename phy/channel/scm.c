#include "phy/channel/scm.h"

#include <stdlib.h>

#include "core/units.h"

enum { PATHS = 6 };

#define PATH_SHADOW_DB 3.0
#define UE_PATH_SPREAD_DEG 35.0
#define DECORRELATION_M 50.0 /* TR 25.996 has none; this is that of TR 25.814's shadowing */

/* TR 25.996 Table 5.1. */
static const struct {
    double mu_as, eps_as, r_as, mu_ds, eps_ds, r_ds, enb_path_spread_deg, arrival_slope;
} TABLE[] = {
    [SUBURBAN_MACRO] = {0.69, 0.13, 1.2, -6.8, 0.288, 1.4, 2, 0.2175},
    [URBAN_MACRO] = {0.81, 0.34, 1.3, -6.18, 0.18, 1.7, 2, 0.2175},
    [URBAN_MACRO_15] = {1.18, 0.21, 1.3, -6.18, 0.18, 1.7, 2, 0.2175},
    [URBAN_MICRO] = {.enb_path_spread_deg = 5, .arrival_slope = 0.265},
};

SpreadStatistics scm_statistics(Deployment deployment, Span span)
{
    SpreadStatistics statistics = {
        .mean = {[LSP_DS] = TABLE[deployment].mu_ds, [LSP_ASD] = TABLE[deployment].mu_as},
        .deviation = {[LSP_SF] = 8, [LSP_DS] = TABLE[deployment].eps_ds, [LSP_ASD] = TABLE[deployment].eps_as},
        .correlation = {[LSP_SF] = {[LSP_DS] = -0.6, [LSP_ASD] = -0.6}, [LSP_DS] = {[LSP_ASD] = 0.5}},
        .site_correlation = 0.5,
    };
    for (int i = 0; i < LSPS; i++)
        statistics.decorrelation_m[i] = DECORRELATION_M;
    if (deployment == URBAN_MICRO) {
        statistics.deviation[LSP_SF] = span.line_of_sight ? 4 : 10;
        statistics.mean[LSP_K] = 13 - 0.03 * span.ground_m;
    }
    return statistics;
}

static int by_magnitude(const void *a, const void *b)
{
    double first = fabs(*(const double *)a), second = fabs(*(const double *)b);
    return (first > second) - (first < second);
}

typedef struct {
    double delay_ns[PATHS], departure_deg[PATHS];
    double decay_db_per_ns;
} Paths;

/* 5.3.1: the earliest path leaves closest to the direct line. */
static Paths macro_paths(const Situation *situation, Random *random)
{
    double ratio = TABLE[situation->deployment].r_ds, spread_ns = 1e9 * pow(10, situation->spreads[LSP_DS]);
    double deviation_deg = TABLE[situation->deployment].r_as * pow(10, situation->spreads[LSP_ASD]);
    Paths paths = {.decay_db_per_ns = 10 / G_LN10 * (ratio - 1) / (ratio * spread_ns)};
    for (int path = 0; path < PATHS; path++) {
        paths.delay_ns[path] = -ratio * spread_ns * log(random_uniform(random));
        paths.departure_deg[path] = deviation_deg * random_normal(random);
    }
    qsort(paths.departure_deg, PATHS, sizeof(double), by_magnitude);
    return paths;
}

/* 5.3.2 */
static Paths micro_paths(Random *random)
{
    Paths paths = {.decay_db_per_ns = 0.01};
    for (int path = 0; path < PATHS; path++) {
        paths.delay_ns[path] = 1200 * random_uniform(random);
        paths.departure_deg[path] = 80 * random_uniform(random) - 40;
    }
    return paths;
}

static Cluster level_cluster(const Situation *situation, double departure_deg, double arrival_deg)
{
    Ray direct = situation_direct_ray(situation);
    return (Cluster){.at_enb = {direct.at_enb.bearing_deg + departure_deg, direct.at_enb.down_deg},
                     .at_ue = {direct.at_ue.bearing_deg + arrival_deg, 0},
                     .enb_spread = {TABLE[situation->deployment].enb_path_spread_deg, 0},
                     .ue_spread = {UE_PATH_SPREAD_DEG, 0}};
}

/* With the options of 5.5.1, polarisation, and 5.5.3, a line of sight. */
void scm_draw(const Situation *situation, Random *random, Rays *rays)
{
    gboolean micro = situation->deployment == URBAN_MICRO;
    Paths paths = micro ? micro_paths(random) : macro_paths(situation, random);
    qsort(paths.delay_ns, PATHS, sizeof(double), by_magnitude);
    double power[PATHS], total = 0;
    for (int path = 0; path < PATHS; path++) {
        power[path] = from_db(-paths.decay_db_per_ns * paths.delay_ns[path] - PATH_SHADOW_DB * random_normal(random));
        total += power[path];
    }
    for (int path = 0; path < PATHS; path++) {
        double power_db = to_db(power[path] / total);
        double deviation_deg = 104.12 * (1 - exp(TABLE[situation->deployment].arrival_slope * power_db));
        Cluster cluster = level_cluster(situation, paths.departure_deg[path], deviation_deg * random_normal(random));
        cluster.delay_ns = paths.delay_ns[path] - paths.delay_ns[0];
        cluster.power = power[path] / total;
        for (int way = 0; way < 2; way++)
            cluster.xpr_db[way] = (micro ? 8 : 7.2 + 0.34 * power_db) + (micro ? 8 : 5.5) * random_normal(random);
        rays_add_cluster(rays, &cluster, NULL, random);
    }
    if (micro && situation->span.line_of_sight)
        rays_add_direct(rays, situation, 1 / (1 + from_db(-situation->spreads[LSP_K])));
}

#define SCME_XPR_DB 9.0

/* The SCME tables behind TR 25.814 A.1.3 and TR 37.977 8.2, in their published order. */
static const struct {
    double delay_ns[PATHS], power_db[PATHS], departure_deg[PATHS], arrival_deg[PATHS];
} FIXED[] = {
    [SUBURBAN_MACRO] = {{0, 140.8, 62.6, 401.5, 1382, 2828},
                        {0, -2.67, -6.21, -10.41, -16.47, -22.19},
                        {-101.3376, -100.8629, -110.9587, -112.9888, -115.5088, -118.0681},
                        {156.1507, -137.202, 39.3383, 115.1626, 91.1897, 4.6769}},
    [URBAN_MACRO] = {{0, 360, 252.7, 1038.7, 2730, 4597.7},
                     {0, -2.2, -1.7, -5.2, -9.1, -12.5},
                     {81.972, 80.5354, 79.621, 98.6319, 102.1308, 107.0643},
                     {65.7489, 45.6454, 143.1863, 32.5131, -91.0551, -19.1657}},
    [URBAN_MACRO_15] = {{0, 360, 252.7, 1038.7, 2730, 4597.7},
                        {0, -2.2, -1.7, -5.2, -9.1, -12.5},
                        {-127.2788, -129.9678, -136.8071, -96.2155, -159.5999, 173.186},
                        {76.475, -11.8704, -14.5707, 17.7089, 167.6567, 139.0774}},
    [URBAN_MICRO] = {{0, 284, 204.7, 662.3, 806.6, 922.7},
                     {0, -1.3, -2.7, -4.3, -6, -8.4},
                     {6.61, 14.136, 50.8297, 38.3972, 6.669, 40.2849},
                     {0.6966, -13.2268, 146.0669, -30.5485, -11.4412, -1.0587}},
};

static double mean_angle_deg(const double angles_deg[PATHS], const double power_db[PATHS])
{
    double complex sum = 0;
    for (int path = 0; path < PATHS; path++)
        sum += from_db(power_db[path]) * phasor(angles_deg[path] / 360);
    return to_degrees(carg(sum));
}

void scme_mean_angles(Deployment deployment, double *enb_deg, double *ue_deg)
{
    *enb_deg = mean_angle_deg(FIXED[deployment].departure_deg, FIXED[deployment].power_db);
    *ue_deg = mean_angle_deg(FIXED[deployment].arrival_deg, FIXED[deployment].power_db);
}

void scme_draw(const Situation *situation, Random *random, Rays *rays)
{
    static const Split macro = {3, "0000112210", {0, 7, 26.5}}, micro = {4, "0011233210", {0, 5.8, 13.5, 27.6}};
    Deployment deployment = situation->deployment;
    double enb_deg, ue_deg, total = 0;
    scme_mean_angles(deployment, &enb_deg, &ue_deg);
    for (int path = 0; path < PATHS; path++)
        total += from_db(FIXED[deployment].power_db[path]);
    for (int path = 0; path < PATHS; path++) {
        Cluster cluster = level_cluster(situation, FIXED[deployment].departure_deg[path] - enb_deg,
                                        FIXED[deployment].arrival_deg[path] - ue_deg);
        cluster.delay_ns = FIXED[deployment].delay_ns[path];
        cluster.power = from_db(FIXED[deployment].power_db[path]) / total;
        cluster.xpr_db[0] = cluster.xpr_db[1] = SCME_XPR_DB;
        rays_add_cluster(rays, &cluster, deployment == URBAN_MICRO ? &micro : &macro, random);
    }
}
