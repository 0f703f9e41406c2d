#include "phy/channel/rays.h"

#include <stdlib.h>

#include "core/order.h"
#include "core/units.h"

Ray situation_direct_ray(const Situation *situation)
{
    Span span = situation->span;
    double down_deg = to_degrees(atan2(span.enb_height_m - span.ue_height_m, span.ground_m));
    return (Ray){{situation->bearing_deg, down_deg}, {situation->bearing_deg + 180, -down_deg}, .direct = TRUE};
}

/* TR 38.901 Table 7.5-3, which is also TR 25.996 Table 5.2 for a spread of 1. */
static double ray_offset(int ray)
{
    static const double offsets[] = {0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551};
    return ray % 2 ? -offsets[ray / 2] : offsets[ray / 2];
}

static void shuffle(double values[], int count, Random *random)
{
    for (int i = count - 1; i > 0; i--) {
        int other = (int)((random_bits(random) >> 32) * (uint64_t)(i + 1) >> 32);
        double kept = values[i];
        values[i] = values[other];
        values[other] = kept;
    }
}

/* An elevation past a pole is folded back, as in step 7 of TR 38.901 7.5. */
static Direction offset_from(Direction centre, Direction spread, double across, double down)
{
    double down_deg = centre.down_deg + spread.down_deg * down;
    return (Direction){centre.bearing_deg + spread.bearing_deg * across,
                       fabs(down_deg) > 90 ? fabs(remainder(down_deg + 90, 360)) - 90 : down_deg};
}

static void add_tap(Rays *rays, const Cluster *cluster, const Split *split, int part, Random *random)
{
    double offsets[4][CLUSTER_RAYS], leak[2] = {from_db(-cluster->xpr_db[0]), from_db(-cluster->xpr_db[1])};
    int count = 0;
    for (int ray = 0; ray < CLUSTER_RAYS; ray++)
        if (split->part_of[ray / 2] == '0' + part) {
            offsets[0][count] = offsets[1][count] = offsets[2][count] = offsets[3][count] = ray_offset(ray);
            count++;
        }
    for (int angle = 1; angle < (cluster->ue_spread.down_deg > 0 ? 4 : 2); angle++)
        shuffle(offsets[angle], count, random);
    double complex normals = 0;
    for (int i = 0; i < count; i++) {
        if (i % 2 == 0 && cluster->xpr_deviation_db > 0)
            normals = G_SQRT2 * random_complex_normal(random);
        double varied = from_db(cluster->xpr_deviation_db * (i % 2 ? cimag(normals) : creal(normals)));
        rays->at[rays->count++] = (Ray){offset_from(cluster->at_enb, cluster->enb_spread, offsets[0][i], offsets[2][i]),
                                        offset_from(cluster->at_ue, cluster->ue_spread, offsets[1][i], offsets[3][i]),
                                        cluster->power / CLUSTER_RAYS,
                                        {leak[0] * varied, leak[1] * varied},
                                        .tap = rays->taps};
    }
    rays->delay_ns[rays->taps++] = cluster->delay_ns + split->delay_ns[part];
}

void rays_add_cluster(Rays *rays, const Cluster *cluster, const Split *split, Random *random)
{
    static const Split whole = {1, "0000000000", {0}};
    split = split ? split : &whole;
    g_assert(rays->taps + split->parts <= MAX_TAPS && rays->count < MAX_CLUSTERS * CLUSTER_RAYS);
    for (int part = 0; part < split->parts; part++)
        add_tap(rays, cluster, split, part, random);
}

void rays_add_direct(Rays *rays, const Situation *situation, double share)
{
    for (int i = 0; i < rays->count; i++)
        rays->at[i].power *= 1 - share;
    if (rays->taps == 0)
        rays->delay_ns[rays->taps++] = 0;
    rays->at[rays->count] = situation_direct_ray(situation);
    rays->at[rays->count++].power = share;
}

/* Seen from the two ends, the azimuth components point opposite ways. */
static double direct_gain(const Ray *ray, const Array *enb, const Array *ue)
{
    Steering from = array_steering(enb, ray->at_enb), to = array_steering(ue, ray->at_ue);
    double sum = 0;
    for (int t = 0; t < enb->panel.slants; t++)
        for (int r = 0; r < ue->panel.slants; r++)
            sum += pow(to.field[r][0] * from.field[t][0] - to.field[r][1] * from.field[t][1], 2);
    return sum / (enb->panel.slants * ue->panel.slants);
}

static double scattered_gain(const Ray *ray, const Array *enb, const Array *ue)
{
    double from = array_vertical_share(enb, ray->at_enb), to = array_vertical_share(ue, ray->at_ue);
    return from_db(array_gain_dbi(enb, ray->at_enb) + array_gain_dbi(ue, ray->at_ue)) *
           (from * (to + (1 - to) * ray->leak[0]) + (1 - from) * (1 - to + to * ray->leak[1]));
}

double rays_gain(const Rays *rays, const Array *enb, const Array *ue)
{
    double sum = 0;
    for (const Ray *ray = rays->at; ray < rays->at + rays->count; ray++)
        sum += ray->power * (ray->direct ? direct_gain : scattered_gain)(ray, enb, ue);
    return sum;
}

typedef struct {
    double first, second;
} Moments;

static void weigh(Moments *moments, double power, double value)
{
    moments->first += power * value;
    moments->second += power * value * value;
}

static double deviation_of(Moments moments)
{
    return sqrt(fmax(moments.second - moments.first * moments.first, 0));
}

double rays_delay_spread_ns(const Rays *rays)
{
    Moments moments = {0};
    for (const Ray *ray = rays->at; ray < rays->at + rays->count; ray++)
        weigh(&moments, ray->power, rays->delay_ns[ray->tap]);
    return deviation_of(moments);
}

/* Each ray in turn goes once around, which moves the cut past it. */
Direction rays_angle_spread(const Rays *rays, gboolean at_enb)
{
    struct {
        double bearing_deg, power;
    } sorted[G_N_ELEMENTS(rays->at)];
    Moments across = {0}, down = {0};
    for (int i = 0; i < rays->count; i++) {
        Direction direction = at_enb ? rays->at[i].at_enb : rays->at[i].at_ue;
        sorted[i].bearing_deg = remainder(direction.bearing_deg, 360);
        sorted[i].power = rays->at[i].power;
        weigh(&across, sorted[i].power, sorted[i].bearing_deg);
        weigh(&down, sorted[i].power, direction.down_deg);
    }
    qsort(sorted, rays->count, sizeof *sorted, compare_doubles);
    double least = INFINITY;
    for (int i = 0; i < rays->count; i++) {
        weigh(&across, -sorted[i].power, sorted[i].bearing_deg);
        weigh(&across, sorted[i].power, sorted[i].bearing_deg + 360);
        least = fmin(least, deviation_of(across));
    }
    return (Direction){least, deviation_of(down)};
}
