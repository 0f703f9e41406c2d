/* The vector kernels of fading.c. A tap set holds, for each antenna pair, the taps' real parts and then their imaginary
 * parts. Arrays are packed, and have PLANE_STEP floats of slack at the end for the lanes that run over. */
#pragma once

#include "core/isa.h"
#include "core/planes.h"

typedef struct {
    int taps, pairs, rays;
    const float *weights; /* a tap set for each ray */
    const float *cosines; /* for each ray and tap, of its angle to the direction of travel */
} Rays;

typedef struct {
    /* The tap set after so many wavelengths. */
    void (*sum_rays)(const Rays *rays, double wavelengths, float *taps);
    /* The weighted sum of four arrays. */
    void (*blend)(const float *const knots[4], const float weights[4], int count, float *out);
    /* exp(-j 2 pi f delay) */
    void (*phasors)(const Plane *frequency_mhz, int points, float delay_us, Plane out[2]);
    void (*response)(const float *tap_set, int taps, int pairs, const Plane phasors[], int points, float amplitude,
                     Plane channel[]);
} FadingKernels;

ISA_DECLARE(FadingKernels, fading_kernels);
