/* The fast fading of TR 38.901 V16.1.0, clause 7.5. */
#pragma once

#include "phy/channel/rays.h"

SpreadStatistics tr38901_statistics(Deployment deployment, double frequency_ghz, Span span);

/* The rest of Tables 7.5-6 to 7.5-10, for one link. */
typedef struct {
    int clusters;
    double azimuth_scaling, zenith_scaling; /* Tables 7.5-2 and 7.5-4 */
    double delay_scaling, shadow_db, xpr_db, xpr_deviation_db;
    double delay_spread_ns;          /* within a cluster */
    Direction enb_spread, ue_spread; /* within a cluster */
    double down_offset_deg;          /* of the departures from the direct line */
} ClusterStatistics;

ClusterStatistics tr38901_cluster_statistics(Deployment deployment, double frequency_ghz, Span span);

void tr38901_draw(const Situation *situation, Random *random, Rays *rays);
