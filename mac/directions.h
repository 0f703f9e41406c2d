/* A channel as its strongest directions in each band: what an eNB computes precoders from.
 *
 * A direction is a vector b over the transmit antennas, and a beam w arrives on it with amplitude b^H w over a noise
 * of 1. Together the directions of a band make up its matched channel, H^H Q^-1 H = sum of b b^H, as far as they go. */
#pragma once

#include "mac/air.h"
#include "mac/wire.h"

/* The antennas of one transmitter: so many points, with as many antennas each. */
typedef struct {
    int points, antennas;
} Aperture;

typedef struct {
    Aperture aperture;
    int antennas, count, bands;
    float complex *at; /* by band, direction and antenna */
    /* By band and point: the gain that the directions leave out, summed over its antennas. The channel changes across a
     * band, so there is some even with a direction for each of the UE's antennas. */
    float *residuals;
    float *diversity_gain; /* by band: what transmit diversity on the cell's pilots gets, as a sounding shows it */
} Directions;

void directions_init(Directions *directions, Aperture aperture, int count, int bands);
void directions_clear(Directions *directions);
void directions_copy(Directions *to, const Directions *from);

static inline float complex *directions_in(const Directions *directions, int band)
{
    return directions->at + band * directions->count * directions->antennas;
}

/* `scale` times the mean of a packed matrix over some points. */
void planes_mean_hermitian(const Plane planes[], int n, int first, int count, double scale, double complex mean[]);

/* Finds a band's directions, the strongest first, from its whole matched channel, which it uses up. */
void directions_find(Directions *directions, int band, double complex gain[]);

/* An explicit report: for each direction its largest element in dB, and all elements relative to that with `bits` for
 * the real part and as many for the imaginary one; and each residual in dB. */
void directions_code(Wire *wire, int bits, Directions *directions);

/* In steps of 0.75 dB. */
float directions_code_power(Wire *wire, float power);

static inline float power_of(float complex z)
{
    return crealf(z) * crealf(z) + cimagf(z) * cimagf(z);
}

static inline float vector_power(const float complex v[], int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += power_of(v[i]);
    return sum;
}

/* a^H b. Spelled out, since C's complex product also looks for infinities. */
static inline float complex vector_product(const float complex a[], const float complex b[], int count)
{
    float re = 0, im = 0;
    for (int i = 0; i < count; i++) {
        re += crealf(a[i]) * crealf(b[i]) + cimagf(a[i]) * cimagf(b[i]);
        im += crealf(a[i]) * cimagf(b[i]) - cimagf(a[i]) * crealf(b[i]);
    }
    return re + im * I;
}
