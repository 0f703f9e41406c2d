#include "mac/sounding.h"

#include <stdlib.h>
#include <string.h>

#include "core/units.h"
#include "phy/mimo/combiner_kernel.h"

enum { SQUARE = MAX_ANTENNAS * MAX_ANTENNAS };

struct Sounder {
    Frequencies frequencies;
    Plane channel[2 * SQUARE], noise[2 * SQUARE], identity[SQUARE], gain[SQUARE];
    const Air *air;
    SoundingConfig config;
    Isa isa;
};

Sounder *sounder_new(const Air *air, const SoundingConfig *config, Isa isa)
{
    Sounder *sounder = planes_allocate(sizeof(Sounder));
    sounder->air = air;
    sounder->config = *config;
    sounder->isa = isa;
    for (int prb = 0; prb < air->prbs; prb++)
        sounder->frequencies.frequency_mhz.at[prb] =
            (float)grid_frequency_mhz(&air->grid, air->prb_at[prb] * PRB_SUBCARRIERS + PRB_SUBCARRIERS / 2);
    frequencies_changed(&sounder->frequencies, air->prbs);
    return sounder;
}

void sounder_free(Sounder *sounder)
{
    free(sounder);
}

static void transpose(Shape shape, const Plane from[], Plane to[])
{
    for (int ue = 0; ue < shape.receivers; ue++)
        for (int enb = 0; enb < shape.transmitters; enb++)
            memcpy(&to[2 * (ue * shape.transmitters + enb)], &from[2 * (enb * shape.receivers + ue)],
                   2 * sizeof(Plane));
}

/* H^H H of the noisy estimate, for each PRB, where H has a row for each of the UE's antennas. */
static void estimate(Sounder *sounder, const Scene *scene, Shape shape, Random *random)
{
    const PlaneKernels *planes = ISA_PICK(sounder->isa, plane_kernels);
    gboolean uplink = sounder->air->grid.uplink;
    int antennas = shape.transmitters;
    fading_response(scene->serving.fading, scene->moment, &sounder->frequencies, 1,
                    uplink ? sounder->noise : sounder->channel);
    if (uplink)
        transpose(shape, sounder->noise, sounder->channel);
    random_fill_gaussian(random, planes, NULL, shape.points, shape.receivers * antennas, sounder->noise);
    float amplitude = (float)sqrt(from_db(-sounder->config.snr_db));
    for (int plane = 0; plane < 2 * shape.receivers * antennas; plane++)
        planes->accumulate(&sounder->noise[plane], amplitude, FALSE, shape.points, &sounder->channel[plane]);
    for (int plane = 0; plane < shape.receivers * shape.receivers; plane++)
        for (int point = 0; point < PLANE_POINTS; point++)
            sounder->identity[plane].at[point] = plane % (shape.receivers + 1) == 0 ? 1 : 0;
    Observed observed = {sounder->channel, sounder->identity, sounder->identity, NULL};
    ISA_PICK(sounder->isa, combiner_kernels)->match(shape, &observed, (Matched){sounder->gain, NULL, NULL});
}

static void take_band(const Grid *grid, double complex gain[], int band, Directions *directions)
{
    int n = directions->antennas, ports = grid_cell_ports(grid, n);
    directions->diversity_gain[band] = 0;
    for (int port = 0; port < ports; port++)
        directions->diversity_gain[band] +=
            (float)creal(gain[grid_port_antenna(grid, n, port) * (n + 1)]) / (float)ports;
    directions_find(directions, band, gain);
}

/* A plain mean at first, so that it settles at once. */
static void take_covariance(const Sounder *sounder, Covariance *covariance, Directions *directions)
{
    int n = directions->antennas;
    double complex gain[SQUARE];
    double weight =
        fmax(1.0 / ++covariance->samples, MIN((double)sounder->config.period / (double)sounder->config.averaging, 1));
    planes_mean_hermitian(sounder->gain, n, 0, sounder->air->prbs, 1, gain);
    for (int i = 0; i < n * n; i++)
        gain[i] = covariance->mean[i] += weight * (gain[i] - covariance->mean[i]);
    take_band(&sounder->air->grid, gain, 0, directions);
    for (int band = 1; band < directions->bands; band++) {
        memcpy(directions_in(directions, band), directions->at, sizeof *directions->at * n * directions->count);
        directions->residuals[band] = directions->residuals[0];
        directions->diversity_gain[band] = directions->diversity_gain[0];
    }
}

void sounder_measure(Sounder *sounder, const Scene *scene, int transmitters, Random *random, Covariance *covariance,
                     Directions *directions)
{
    const Air *air = sounder->air;
    estimate(sounder, scene,
             (Shape){air->grid.uplink ? transmitters : scene->antennas, directions->antennas, air->prbs}, random);
    if (sounder->config.averaging > 0) {
        take_covariance(sounder, covariance, directions);
        return;
    }
    for (int group = 0; group < air->groups; group++) {
        double complex gain[SQUARE];
        planes_mean_hermitian(sounder->gain, directions->antennas, group * air->group_prbs, air_group_prbs(air, group),
                              1, gain);
        take_band(&air->grid, gain, group, directions);
    }
}
