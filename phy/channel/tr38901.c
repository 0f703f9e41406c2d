/* Steps 5 to 9 and 11 of TR 38.901 7.5. */
#include "phy/channel/tr38901.h"

#include <stdlib.h>

#include "core/order.h"
#include "core/units.h"

#define WEAKEST_DB (-25.0)
#define LEAST_FITTED_K_DB (-8.0) /* the polynomials in K change sign just below it */

typedef struct {
    ClusterStatistics statistics;
    double direct_share;
    double delay_stretch, azimuth_scaling, zenith_scaling; /* with a line of sight's corrections */
    double delay_ns[MAX_CLUSTERS], power[MAX_CLUSTERS];
    double depth[MAX_CLUSTERS]; /* ln(greatest power / power), with the direct ray in the first cluster */
} Draft;

static double cubic(double x, double a, double b, double c, double d)
{
    return a + x * (b + x * (c + x * d));
}

static Draft start(const Situation *situation)
{
    ClusterStatistics statistics =
        tr38901_cluster_statistics(situation->deployment, situation->frequency_ghz, situation->span);
    Draft draft = {statistics, .delay_stretch = 1, statistics.azimuth_scaling, statistics.zenith_scaling};
    if (!situation->span.line_of_sight || situation->span.indoor)
        return draft;
    double k_db = fmax(situation->spreads[LSP_K], LEAST_FITTED_K_DB);
    draft.direct_share = 1 / (1 + from_db(-situation->spreads[LSP_K]));
    draft.delay_stretch = 1 / cubic(k_db, 0.7705, -0.0433, 0.0002, 0.000017);
    draft.azimuth_scaling *= cubic(k_db, 1.1035, -0.028, -0.002, 0.0001);
    draft.zenith_scaling *= cubic(k_db, 1.3086, 0.0339, -0.0077, 0.0002);
    return draft;
}

static void draw_delays(Draft *draft, double spread_ns, Random *random)
{
    int count = draft->statistics.clusters;
    double ratio = draft->statistics.delay_scaling;
    for (int n = 0; n < count; n++)
        draft->delay_ns[n] = -ratio * spread_ns * log(random_uniform(random));
    qsort(draft->delay_ns, count, sizeof(double), compare_doubles);
    for (int n = count - 1; n >= 0; n--) {
        draft->delay_ns[n] -= draft->delay_ns[0];
        draft->power[n] = exp(-draft->delay_ns[n] * (ratio - 1) / (ratio * spread_ns)) *
                          from_db(-draft->statistics.shadow_db * random_normal(random));
    }
}

/* The place of the greatest value, leaving one out. */
static int greatest(const double values[], int count, int except)
{
    int best = except == 0;
    for (int n = 0; n < count; n++)
        best = n != except && values[n] > values[best] ? n : best;
    return best;
}

/* A cluster that is dropped gets a power of zero. The first stays, since it carries the direct ray. */
static void share_power(Draft *draft)
{
    int count = draft->statistics.clusters;
    double least = draft->power[greatest(draft->power, count, -1)] * from_db(WEAKEST_DB), total = 0;
    double with_direct[MAX_CLUSTERS] = {draft->direct_share};
    for (int n = 0; n < count; n++)
        total += draft->power[n] = n == 0 || draft->power[n] >= least ? draft->power[n] : 0;
    for (int n = 0; n < count; n++) {
        draft->power[n] /= total;
        with_direct[n] += draft->power[n] * (1 - draft->direct_share);
    }
    double most = with_direct[greatest(with_direct, count, -1)];
    for (int n = 0; n < count; n++)
        draft->depth[n] = with_direct[n] > 0 ? log(most / with_direct[n]) : 0;
}

/* Of a cluster from the centre at one end. */
static Direction draw_offset(const Draft *draft, int n, Direction spread, Random *random)
{
    uint64_t signs = random_bits(random);
    double complex jitter = G_SQRT2 * random_complex_normal(random) / 7;
    double across = 2 / 1.4 * sqrt(draft->depth[n]) / draft->azimuth_scaling;
    double down = draft->depth[n] / draft->zenith_scaling;
    return (Direction){spread.bearing_deg * ((signs & 1 ? across : -across) + creal(jitter)),
                       spread.down_deg * ((signs & 2 ? down : -down) + cimag(jitter))};
}

/* With a line of sight, the first cluster lies on it. */
static void draw_angles(const Draft *draft, Direction centre, double lg_azimuth, double lg_zenith, Random *random,
                        Direction angles[])
{
    Direction spread = {fmin(pow(10, lg_azimuth), 104), fmin(pow(10, lg_zenith), 52)};
    for (int n = 0; n < draft->statistics.clusters; n++) {
        Direction offset = draw_offset(draft, n, spread, random);
        if (n == 0 && draft->direct_share > 0)
            centre = (Direction){centre.bearing_deg - offset.bearing_deg, centre.down_deg - offset.down_deg};
        angles[n] = (Direction){centre.bearing_deg + offset.bearing_deg, centre.down_deg + offset.down_deg};
    }
}

void tr38901_draw(const Situation *situation, Random *random, Rays *rays)
{
    Draft draft = start(situation);
    const ClusterStatistics *statistics = &draft.statistics;
    const double *spreads = situation->spreads;
    draw_delays(&draft, 1e9 * pow(10, spreads[LSP_DS]), random);
    share_power(&draft);

    Ray centre = situation_direct_ray(situation);
    centre.at_enb.down_deg += statistics->down_offset_deg;
    centre.at_ue.down_deg = situation->span.indoor ? 0 : centre.at_ue.down_deg;
    Direction at_enb[MAX_CLUSTERS], at_ue[MAX_CLUSTERS];
    draw_angles(&draft, centre.at_enb, spreads[LSP_ASD], spreads[LSP_ZSD], random, at_enb);
    draw_angles(&draft, centre.at_ue, spreads[LSP_ASA], spreads[LSP_ZSA], random, at_ue);

    /* Table 7.5-5 */
    Split split = {3, "0000112210", {0, 1.28 * statistics->delay_spread_ns, 2.56 * statistics->delay_spread_ns}};
    int strongest = greatest(draft.power, statistics->clusters, -1);
    int second = greatest(draft.power, statistics->clusters, strongest);
    for (int n = 0; n < statistics->clusters; n++) {
        Cluster cluster = {draft.delay_ns[n] * draft.delay_stretch,
                           draft.power[n],
                           at_enb[n],
                           at_ue[n],
                           statistics->enb_spread,
                           statistics->ue_spread,
                           {statistics->xpr_db, statistics->xpr_db},
                           statistics->xpr_deviation_db};
        if (cluster.power > 0)
            rays_add_cluster(rays, &cluster, n == strongest || n == second ? &split : NULL, random);
    }
    if (draft.direct_share > 0)
        rays_add_direct(rays, situation, draft.direct_share);
}
