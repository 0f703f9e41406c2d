#include "mac/beams.h"

#include <math.h>
#include <string.h>

#include "core/cholesky.h"

#define TINY 1e-30F

/* The directions that a set of antennas must tell apart. */
typedef struct {
    int first, width, count;
    int layers[MAX_SHARED_LAYERS];
    float complex directions[MAX_SHARED_LAYERS][MAX_JOINT_ANTENNAS];
    double complex gram[MAX_SHARED_LAYERS * MAX_SHARED_LAYERS];
} System;

/* B^H B, plus each UE's noise over a layer's power. What is stale or left out counts as noise. */
static void pose(const Beams *beams, Mask points, Mask heeded, float layers_per_point, System *system)
{
    int each = beams->aperture.antennas, all = each * beams->aperture.points, n = 0;
    float noise[MAX_SHARED_LAYERS];
    system->first = mask_first(points) * each;
    system->width = (int)g_bit_storage(points) * each - system->first;
    FOR_EACH_BIT (t, heeded)
        for (int layer = 0; layer < beams->targets[t].layers; layer++, n++) {
            const float complex *direction = beams->targets[t].directions + layer * all;
            for (int a = system->first; a < system->first + system->width; a++)
                system->directions[n][a - system->first] = points >> (a / each) & 1 ? direction[a] : 0;
            float power = vector_power(system->directions[n], system->width), unknown = beams->targets[t].stale * power;
            FOR_EACH_BIT (point, beams->targets[t].residuals ? points : 0)
                unknown += beams->targets[t].residuals[point] / (float)beams->targets[t].direction_count;
            noise[n] = layers_per_point * (1 + unknown / (float)each) + 1e-6F * power;
            system->layers[n] = beams->first_layer[t] + layer;
        }
    for (int i = 0; i < n; i++)
        for (int k = 0; k <= i; k++)
            system->gram[i * n + k] =
                vector_product(system->directions[i], system->directions[k], system->width) + (i == k ? noise[i] : 0);
    system->count = n;
    cholesky_factor(n, system->gram, layers_per_point);
}

/* A column of B (B^H B + noise)^-1, with this power. A UE that no antenna reaches gets the first one. */
static void solve_beam(const System *system, int layer, float power, float complex weights[])
{
    double complex mix[MAX_SHARED_LAYERS], beam[MAX_JOINT_ANTENNAS] = {0};
    double length = 0;
    for (int i = 0; i < system->count; i++)
        mix[i] = system->layers[i] == layer;
    cholesky_solve_lower(system->count, system->gram, mix);
    cholesky_solve_upper(system->count, system->gram, mix);
    for (int a = 0; a < system->width; a++) {
        for (int i = 0; i < system->count; i++)
            beam[a] += system->directions[i][a] * mix[i];
        length += squared_magnitude(beam[a]);
    }
    for (int a = 0; a < system->width; a++)
        weights[system->first + a] = length > 0 ? (float complex)(beam[a] * sqrt(power / length))
                                     : a == 0   ? sqrtf(power)
                                                : 0;
}

static void aim_from(Beams *beams, Mask points, Mask aimed, Mask heeded, const int users[])
{
    int layers = 0;
    FOR_EACH_BIT (t, aimed)
        layers += beams->targets[t].layers;
    System system;
    pose(beams, points, heeded, (float)layers / (float)mask_count(points), &system);
    FOR_EACH_BIT (t, aimed)
        for (int layer = beams->first_layer[t]; layer < beams->first_layer[t + 1]; layer++)
            solve_beam(&system, layer, 1 / (float)(users[beams->targets[t].point] * beams->targets[t].layers),
                       beams->weights[layer]);
}

static void take_given(Beams *beams, int t, int users)
{
    const Target *target = &beams->targets[t];
    int each = beams->aperture.antennas;
    for (int i = 0; i < target->layers * each; i++)
        beams->weights[beams->first_layer[t] + i / each][target->point * each + i % each] =
            target->given[i] / sqrtf((float)users);
}

static void count_power(Beams *beams, Mask joint)
{
    int each = beams->aperture.antennas;
    float load[MAX_POINTS] = {0}, most = TINY;
    for (int t = 0; t < beams->count; t++)
        for (int point = 0; point < beams->aperture.points; point++) {
            beams->power[t][point] = 0;
            for (int layer = beams->first_layer[t]; layer < beams->first_layer[t + 1]; layer++)
                beams->power[t][point] += vector_power(beams->weights[layer] + point * each, each);
            load[point] += joint >> t & 1 ? beams->power[t][point] : 0;
            most = MAX(most, load[point]);
        }
    FOR_EACH_BIT (t, joint)
        for (int a = 0; a < each * beams->aperture.points; a++) {
            for (int layer = beams->first_layer[t]; layer < beams->first_layer[t + 1]; layer++)
                beams->weights[layer][a] /= sqrtf(most);
            beams->power[t][a / each] /= a % each == 0 ? most : 1;
        }
}

void beams_aim(Beams *beams, Aperture aperture, const Target targets[], int count)
{
    int users[MAX_POINTS] = {0};
    Mask around[MAX_POINTS] = {0}, joint = 0, joint_points = mask_of_first(aperture.points), all = mask_of_first(count);
    beams->aperture = aperture;
    beams->targets = targets;
    beams->count = count;
    beams->first_layer[0] = 0;
    for (int t = 0; t < count; t++) {
        beams->first_layer[t + 1] = beams->first_layer[t] + targets[t].layers;
        users[targets[t].point]++;
        around[targets[t].point] |= targets[t].aim == AIM_AROUND ? BIT(t) : 0;
        joint |= targets[t].aim == AIM_JOINTLY ? BIT(t) : 0;
        joint_points &= targets[t].aim == AIM_JOINTLY ? joint_points : ~BIT(targets[t].point);
    }
    memset(beams->weights, 0, beams->first_layer[count] * sizeof *beams->weights);
    for (int t = 0; t < count; t++)
        if (targets[t].aim == AIM_AS_GIVEN)
            take_given(beams, t, users[targets[t].point]);
        else if (targets[t].aim <= AIM_AT_UE)
            aim_from(beams, BIT(targets[t].point), BIT(t), BIT(t), users);
    for (int point = 0; point < aperture.points; point++)
        if (around[point])
            aim_from(beams, BIT(point), around[point], all, users);
    if (joint)
        aim_from(beams, joint_points, joint, all, users);
    count_power(beams, joint);
}

/* The covariance, across a target's directions, of the noise and of what arrives on no known beam. */
static void start_covariance(const Beams *beams, int own, Mask busy, double complex covariance[])
{
    const Target *target = &beams->targets[own];
    int each = beams->aperture.antennas, points = beams->aperture.points, n = target->direction_count;
    for (int i = 0; i < n * n; i++)
        covariance[i] = i % (n + 1) == 0;
    for (int point = 0; point < points; point++) {
        float sent = (float)(busy >> point & 1), scattered = sent;
        for (int t = 0; t < beams->count; t++) {
            sent += t == own ? 0 : beams->power[t][point];
            scattered +=
                t == own ? 0 : beams->power[t][point] * (beams->targets[t].aim == AIM_NOWHERE ? 1 : target->stale);
        }
        const float complex *part = target->directions + point * each;
        for (int i = 0; i < n && sent > 0; i++) {
            covariance[i * n + i] += target->residuals ? sent * target->residuals[point] / (float)(each * n) : 0;
            for (int k = 0; k <= i; k++)
                covariance[i * n + k] +=
                    scattered / (float)each * vector_product(part + i * points * each, part + k * points * each, each);
        }
    }
}

static void arrival_of(const Beams *beams, const Target *target, int layer, double complex arrival[])
{
    int all = beams->aperture.antennas * beams->aperture.points;
    for (int d = 0; d < target->direction_count; d++)
        arrival[d] = vector_product(target->directions + d * all, beams->weights[layer], all);
}

static void find_sinr(const Beams *beams, int target, Mask busy, float sinr[])
{
    const Target *own = &beams->targets[target];
    int n = own->direction_count;
    double complex covariance[MAX_ANTENNAS * MAX_ANTENNAS], arrivals[MAX_SHARED_LAYERS][MAX_ANTENNAS];
    start_covariance(beams, target, busy, covariance);
    for (int t = 0; t < beams->count; t++) {
        double known = t == target ? 1 : beams->targets[t].aim == AIM_NOWHERE ? 0 : 1 - own->stale;
        for (int layer = beams->first_layer[t]; known > 0 && layer < beams->first_layer[t + 1]; layer++) {
            arrival_of(beams, own, layer, arrivals[layer]);
            for (int i = 0; i < n; i++)
                for (int k = 0; k <= i; k++)
                    covariance[i * n + k] += known * arrivals[layer][i] * conj(arrivals[layer][k]);
        }
    }
    cholesky_factor(n, covariance, 1);
    for (int layer = 0; layer < own->layers; layer++) {
        double complex *arrival = arrivals[beams->first_layer[target] + layer];
        double caught = 0;
        cholesky_solve_lower(n, covariance, arrival);
        for (int i = 0; i < n; i++)
            caught += squared_magnitude(arrival[i]);
        sinr[layer] = (float)(caught / fmax(1 - caught, 1e-9)) + TINY;
    }
}

void beams_sinr(const Beams *beams, int target, float sinr[])
{
    find_sinr(beams, target, 0, sinr);
}

void beams_aim_as_usual(Beams *beams, Aperture aperture, Target *target, int home)
{
    target->aim = target->aim > AIM_AT_UE ? AIM_AT_UE : target->aim;
    target->point = home;
    beams_aim(beams, aperture, target, 1);
}

void beams_usual_sinr(Aperture aperture, Target target, int home, float sinr[])
{
    Beams beams;
    beams_aim_as_usual(&beams, aperture, &target, home);
    find_sinr(&beams, 0, ~BIT(home), sinr);
}
