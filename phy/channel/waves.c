#include "phy/channel/waves.h"

#include "core/units.h"

#define FAINTEST 1e-30

Waves waves_shape(const Geometry *geometry, gboolean uplink)
{
    const Rays *rays = &geometry->rays;
    Panel enb = geometry->enb.panel, ue = geometry->ue.panel;
    Waves shape = {rays->taps, panel_ports(enb) * panel_ports(ue), .receiver = uplink ? enb : ue,
                   .transmitter = uplink ? ue : enb};
    int counts[MAX_TAPS] = {0};
    for (const Ray *ray = rays->at; ray < rays->at + rays->count; ray++) {
        counts[ray->tap]++;
        shape.rays = MAX(shape.rays, counts[ray->tap]);
    }
    return shape;
}

static int weight_count(const Waves *waves)
{
    return waves->rays * waves_set_size(waves);
}

size_t waves_floats(const Waves *shape)
{
    return weight_count(shape) + (1 + STEPS) * shape->rays * shape->taps + PLANE_STEP;
}

/* From the eNB's zenith and azimuth components, in the columns, to the UE's (TR 38.901 eq. 7.5-22 and 7.5-29). */
static void draw_coupling(const Ray *ray, Random *random, double complex coupling[2][2])
{
    uint64_t bits = random_bits(random);
    for (int i = 0; i < 4; i++, bits >>= 16) {
        float radians = (float)(bits & 0xFFFF) * (float)(2 * G_PI / 0x10000);
        double power = ray->power * (i == 1 ? ray->leak[1] : i == 2 ? ray->leak[0] : 1);
        coupling[i / 2][i % 2] = sqrt(power) * (cosf(radians) + sinf(radians) * I);
    }
    if (ray->direct)
        coupling[1][1] = -coupling[0][0];
}

static double complex couple(const double ue[2], double complex coupling[2][2], const double enb[2])
{
    return ue[0] * (coupling[0][0] * enb[0] + coupling[0][1] * enb[1]) +
           ue[1] * (coupling[1][0] * enb[0] + coupling[1][1] * enb[1]);
}

/* The arrays start at the ray's own slot and tap. Returns its power, summed over the pairs of slants. */
static double place_ray(const Geometry *geometry, const Ray *ray, gboolean uplink, Random *random, float *weights,
                        float *steps)
{
    Steering enb = array_steering(&geometry->enb, ray->at_enb), ue = array_steering(&geometry->ue, ray->at_ue);
    int taps = geometry->rays.taps, enb_slants = geometry->enb.panel.slants, ue_slants = geometry->ue.panel.slants;
    double complex coupling[2][2];
    double power = 0;
    draw_coupling(ray, random, coupling);
    for (int u = 0; u < ue_slants; u++)
        for (int e = 0; e < enb_slants; e++) {
            double complex weight = couple(ue.field[u], coupling, enb.field[e]);
            int pair = uplink ? e * ue_slants + u : u * enb_slants + e;
            weights[2 * pair * taps] = (float)creal(weight);
            weights[(2 * pair + 1) * taps] = (float)cimag(weight);
            power += squared_magnitude(weight);
        }
    const Steering *receiver = uplink ? &enb : &ue, *transmitter = uplink ? &ue : &enb;
    double turns[STEPS] = {receiver->across_turns, receiver->up_turns, transmitter->across_turns,
                           transmitter->up_turns};
    for (int step = 0; step < STEPS; step++)
        steps[step * taps] = (float)(turns[step] - rint(turns[step]));
    return power;
}

void waves_fill(Waves *waves, const Geometry *geometry, gboolean uplink, Random *random, float *storage)
{
    const Rays *rays = &geometry->rays;
    int taps = waves->taps, counts[MAX_TAPS] = {0};
    float *weights = storage, *cosines = weights + weight_count(waves), *steps = cosines + waves->rays * taps;
    double power = 0;
    for (const Ray *ray = rays->at; ray < rays->at + rays->count; ray++) {
        int slot = counts[ray->tap]++;
        cosines[slot * taps + ray->tap] = cosf((float)to_radians(ray->at_ue.bearing_deg - geometry->heading_deg)) *
                                          cosf((float)to_radians(ray->at_ue.down_deg));
        power += place_ray(geometry, ray, uplink, random, weights + slot * waves_set_size(waves) + ray->tap,
                           steps + slot * STEPS * taps + ray->tap);
    }
    float scale = (float)sqrt(waves->receiver.slants * waves->transmitter.slants / fmax(power, FAINTEST));
    for (int i = 0; i < weight_count(waves); i++)
        weights[i] *= scale;
    waves->weights = weights;
    waves->cosines = cosines;
    waves->steps = steps;
}

double waves_delay_spread(const Waves *waves, const double delay[])
{
    double mean = 0, square = 0, slant_pairs = waves->receiver.slants * waves->transmitter.slants;
    for (const float *row = waves->weights; row < waves->weights + weight_count(waves); row += waves->taps)
        for (int tap = 0; tap < waves->taps; tap++) {
            double power = row[tap] * row[tap] / slant_pairs;
            mean += power * delay[tap];
            square += power * delay[tap] * delay[tap];
        }
    return sqrt(fmax(square - mean * mean, 0));
}
