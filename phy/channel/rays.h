/* The rays between a site and a UE, whatever their antennas. Every spatial model ends in this form. */
#pragma once

#include "core/random.h"
#include "phy/channel/array.h"
#include "phy/channel/profiles.h"
#include "phy/channel/spreads.h"

enum { CLUSTER_RAYS = 20, MAX_CLUSTERS = 20 };

typedef struct {
    Direction at_enb, at_ue;
    double power;
    double leak[2]; /* power that arrives horizontal from vertical and vertical from horizontal, over `power` */
    int tap;
    gboolean direct; /* it keeps its polarisation */
} Ray;

/* The powers sum to 1. */
typedef struct {
    int taps, count;
    double delay_ns[MAX_TAPS];
    Ray at[MAX_CLUSTERS * CLUSTER_RAYS + 1];
} Rays;

/* What a model draws its rays for. */
typedef struct {
    Deployment deployment;
    double frequency_ghz;
    Span span;
    double bearing_deg;   /* of the UE from the site */
    double spreads[LSPS]; /* from LSP_K on */
} Situation;

/* The direct line, with no power yet. */
Ray situation_direct_ray(const Situation *situation);

typedef struct {
    double delay_ns, power;
    Direction at_enb, at_ue;
    Direction enb_spread, ue_spread;    /* of its rays about those */
    double xpr_db[2], xpr_deviation_db; /* one over Ray.leak, and how it varies from ray to ray */
} Cluster;

/* How a cluster's rays are shared out among several taps. */
typedef struct {
    int parts;
    const char *part_of; /* a digit for each pair of opposite rays, from the innermost */
    double delay_ns[4];
} Split;

/* Adds 20 rays of equal power, whose angles are paired at random within each tap. `split` is NULL for one tap. */
void rays_add_cluster(Rays *rays, const Cluster *cluster, const Split *split, Random *random);

/* Gives the direct line this share of the power, on the first tap. */
void rays_add_direct(Rays *rays, const Situation *situation, double share);

/* The mean power gain from a port of one array to a port of the other, over all pairs of ports. */
double rays_gain(const Rays *rays, const Array *enb, const Array *ue);

/* Root mean square spreads, the angles' as in TR 25.996 Annex A: the least over all ways to cut the circle. */
double rays_delay_spread_ns(const Rays *rays);
Direction rays_angle_spread(const Rays *rays, gboolean at_enb);
