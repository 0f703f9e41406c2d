#include "phy/emission.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int plane_count(const Emission *emission)
{
    return emission->antennas * emission->antennas + 1;
}

Emission *emission_new(int antennas)
{
    Emission *emission = g_new0(Emission, 1);
    emission->antennas = antennas;
    emission->covariance = planes_new(plane_count(emission));
    emission->power = &emission->covariance[antennas * antennas];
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
    emission->active = FALSE;
    g_ptr_array_set_size(emission->transmissions, 0);
}

void emission_add(Emission *emission, const Transmission *transmission)
{
    int n = emission->antennas;
    FOR_EACH_BIT (codeword, transmission->sent)
        for (int i = 0; i < transmission->prb_count; i++) {
            const float *covariance = transmission->schemes[i]->covariances + codeword * n * n;
            int prb = transmission->prbs[i];
            for (int element = 0; element < n * n; element++)
                emission->covariance[element].at[prb] += covariance[element];
            for (int a = 0; a < n; a++)
                emission->power->at[prb] += covariance[a * n + a];
        }
    g_ptr_array_add(emission->transmissions, (void *)transmission);
    emission->active = TRUE;
}

void emission_fill(Emission *emission)
{
    int n = emission->antennas;
    emission_clear(emission);
    for (int prb = 0; prb < MAX_PRBS; prb++) {
        for (int a = 0; a < n; a++)
            emission->covariance[a * n + a].at[prb] = 1.0F / (float)n;
        emission->power->at[prb] = 1;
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
}
