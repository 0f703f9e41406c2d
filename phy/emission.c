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
    Emission *emission = planes_allocate(sizeof(Emission));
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
    matrix_free(emission->virtual_antennas);
    g_ptr_array_unref(emission->transmissions);
    free(emission);
}

static void add_everywhere(Plane *plane, float value)
{
    for (int point = 0; point < PLANE_POINTS; point++)
        plane->at[point] += value;
}

static void add_to_ports(Emission *emission, float power)
{
    for (int port = 0; port < emission->ports; port++)
        add_everywhere(&emission->covariance[port * (emission->antennas + 1)], power / (float)emission->ports);
    add_everywhere(emission->power, power);
    emission->active = TRUE;
}

void emission_lay_out(Emission *emission, const Grid *grid, Isa isa, RandomKey key)
{
    if (grid->layout == LAYOUT_LTE)
        return;
    g_assert(emission->points == 1 && emission->ports == 0);
    emission->ports = grid_cell_ports(grid, emission->antennas);
    emission->units = grid->prbs;
    emission->unit_power = (float)layout_powers(grid, emission->antennas).unit;
    emission->kernels = ISA_PICK(isa, plane_kernels);
    Random random = random_stream(key, RANDOM_FILLER, random_pair(emission->cells[0], UINT32_MAX)); /* of no TTI */
    if (grid->layout == LAYOUT_HOPPING && emission->antennas > 1)
        emission->virtual_antennas = layout_virtual_antennas(emission->antennas, &random);
    emission_clear(emission);
}

int emission_used_prbs(const Emission *emission, int point, const Grid *grid)
{
    int used = 0;
    for (int prb = 0; !emission->ports && prb < grid->prbs; prb++)
        used += emission->power[point].at[prb] > 0;
    for (guint i = 0; emission->ports && i < emission->transmissions->len; i++)
        used += ((const Transmission *)emission->transmissions->pdata[i])->prb_count;
    return used;
}

void emission_clear(Emission *emission)
{
    if (emission->active)
        memset(emission->covariance, 0, plane_count(emission) * sizeof(Plane));
    emission->active = emission->shared = emission->coherent = FALSE;
    g_ptr_array_set_size(emission->transmissions, 0);
    if (emission->ports)
        add_to_ports(emission, 1 - (float)emission->units * emission->unit_power);
}

static void add_at(Plane *plane, const uint8_t prbs[], int count, float value)
{
    for (int i = 0; i < count; i++)
        plane->at[prbs[i]] += value;
}

/* Of so many PRBs from the one at `index`, which have one scheme. */
static void add_run(Emission *emission, const Transmission *transmission, int index, int count)
{
    const Nti *nti = transmission->schemes[index];
    int n = nti->antennas, first = emission->first_antennas[transmission->first_point];
    float power = 0;
    for (int a = 0, point = transmission->first_point; a < n; a++) {
        Plane *row = &emission->covariance[(first + a) * emission->antennas + first];
        for (int b = 0; b < n; b++) {
            float value = 0;
            FOR_EACH_BIT (codeword, transmission->sent)
                value += nti->covariances[(codeword * n + a) * n + b];
            add_at(&row[b], transmission->prbs + index, count, value);
            power += a == b ? value : 0;
        }
        if (a + 1 == n || first + a + 1 == emission->first_antennas[point + 1]) {
            add_at(&emission->power[point++], transmission->prbs + index, count, power);
            power = 0;
        }
    }
}

static void add_by_prb(Emission *emission, const Transmission *transmission)
{
    gboolean shared = FALSE;
    for (int point = 0; point < emission->points; point++)
        for (int i = 0; i < transmission->prb_count; i++)
            shared |= emission->power[point].at[transmission->prbs[i]] > 0;
    emission->shared |= shared;
    for (int first = 0, end = 0; first < transmission->prb_count; first = end) {
        while (end < transmission->prb_count && transmission->schemes[end] == transmission->schemes[first])
            end++;
        add_run(emission, transmission, first, end - first);
    }
}

static void add_mean(Emission *emission, const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    int n = nti->antennas;
    FOR_EACH_BIT (codeword, transmission->sent)
        for (int i = 0; i < n * n; i++) {
            float value =
                (float)transmission->prb_count * emission->unit_power * nti->covariances[codeword * n * n + i];
            add_everywhere(&emission->covariance[i / n * emission->antennas + i % n], value);
            if (i % (n + 1) == 0)
                add_everywhere(emission->power, value);
        }
}

void emission_add(Emission *emission, const Transmission *transmission)
{
    int n = transmission->schemes[0]->antennas;
    if (emission->ports)
        add_mean(emission, transmission);
    else
        add_by_prb(emission, transmission);
    emission->coherent |= n > emission_point_antennas(emission, transmission->first_point);
    g_ptr_array_add(emission->transmissions, (void *)transmission);
    emission->active = TRUE;
}

void emission_fill(Emission *emission)
{
    emission_clear(emission);
    if (emission->ports) {
        add_to_ports(emission, (float)emission->units * emission->unit_power);
        return;
    }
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
