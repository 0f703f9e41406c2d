#include "phy/emission.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int plane_count(const Emission *emission)
{
    return emission->antennas * emission->antennas + emission->points;
}

Emission *emission_new(int points, const int cells[], const int antennas[])
{
    Emission *emission = g_new0(Emission, 1);
    emission->points = points;
    for (int point = 0; point < points; point++) {
        emission->cells[point] = cells[point];
        emission->first_antennas[point + 1] = emission->antennas += antennas[point];
    }
    emission->covariance = planes_new(plane_count(emission));
    emission->power = &emission->covariance[emission->antennas * emission->antennas];
    emission->transmissions = g_ptr_array_new();
    return emission;
}

void emission_free(Emission *emission)
{
    if (!emission)
        return;
    free(emission->covariance);
    g_ptr_array_unref(emission->transmissions);
    g_free(emission);
}

void emission_clear(Emission *emission)
{
    if (emission->active)
        memset(emission->covariance, 0, plane_count(emission) * sizeof(Plane));
    emission->active = emission->shared = emission->coherent = FALSE;
    g_ptr_array_set_size(emission->transmissions, 0);
}

static void add_covariance(Emission *emission, int prb, int first_point, int n, const float covariance[])
{
    int first = emission->first_antennas[first_point];
    for (int a = 0, point = first_point; a < n; a++) {
        Plane *row = &emission->covariance[(first + a) * emission->antennas + first];
        for (int b = 0; b < n; b++)
            row[b].at[prb] += covariance[a * n + b];
        point += first + a == emission->first_antennas[point + 1];
        emission->power[point].at[prb] += covariance[a * n + a];
    }
}

void emission_add(Emission *emission, const Transmission *transmission)
{
    int n = transmission->schemes[0]->antennas;
    for (int i = 0; i < transmission->prb_count; i++) {
        int prb = transmission->prbs[i];
        for (int point = 0; point < emission->points; point++)
            emission->shared |= emission->power[point].at[prb] > 0;
        FOR_EACH_BIT (codeword, transmission->sent)
            add_covariance(emission, prb, transmission->first_point, n,
                           transmission->schemes[i]->covariances + codeword * n * n);
    }
    emission->coherent |= n > emission_point_antennas(emission, transmission->first_point);
    g_ptr_array_add(emission->transmissions, (void *)transmission);
    emission->active = TRUE;
}

void emission_fill(Emission *emission)
{
    emission_clear(emission);
    for (int point = 0; point < emission->points; point++)
        for (int prb = 0; prb < MAX_PRBS; prb++) {
            for (int a = emission->first_antennas[point]; a < emission->first_antennas[point + 1]; a++)
                emission->covariance[a * emission->antennas + a].at[prb] =
                    1.0F / (float)emission_point_antennas(emission, point);
            emission->power[point].at[prb] = 1;
        }
    emission->active = TRUE;
}

static void follow(float *restrict average, const float *restrict latest, float weight)
{
    for (int prb = 0; prb < PLANE_POINTS; prb++) {
        float moved = average[prb] + weight * (latest[prb] - average[prb]);
        /* Left to decay, it would become subnormal, which is slow to compute with. */
        average[prb] = fabsf(moved) < 1e-12F ? 0 : moved;
    }
}

void emission_follow(Emission *average, const Emission *latest, float weight)
{
    for (int plane = 0; plane < plane_count(average); plane++)
        follow(average->covariance[plane].at, latest->covariance[plane].at, weight);
    average->active = TRUE;
    average->coherent |= latest->coherent;
}
