/* The vector kernels of fading.c. A tap set holds, for each antenna pair, the taps' real parts and then their imaginary
 * parts. Arrays are packed, and have PLANE_STEP numbers of slack at the end for the lanes that run over.
 *
 * A network spends more time fetching its links than computing with them, so the large arrays have 16 bits. */
#pragma once

#include "core/isa.h"
#include "core/planes.h"
#include "phy/channel/array.h"

enum { MAX_PAIRS = 64, MAX_PORTS = 8 };

/* A ray's lead in phase, in turns, at the next column and the next row of each end. */
enum { RECEIVER_ACROSS, RECEIVER_UP, TRANSMITTER_ACROSS, TRANSMITTER_UP, STEPS };

/* A link as so many rays on each tap. A ray has a weight for each pair of slants, and its steps give the other ports,
 * which keeps large arrays small in memory. A tap profile has no angles, so each of its antennas counts as a slant. */
typedef struct {
    int taps, pairs, rays;
    Panel receiver, transmitter;
    const float *weights;  /* for each ray, a tap set over the pairs of slants */
    const float *cosines;  /* for each ray and tap, of its angle to the direction of travel */
    const float *steps;    /* for each ray, step and tap; NULL for a tap profile */
    const int16_t *levels; /* of a tap profile: its weights, in place of those above, as multiples of `level` */
    float level;
} Waves;

static inline int waves_set_size(const Waves *waves)
{
    return 2 * waves->receiver.slants * waves->transmitter.slants * waves->taps;
}

typedef struct {
    /* The tap set after so many wavelengths. */
    void (*sum_rays)(const Waves *waves, double wavelengths, float *taps);
    /* Rounds to multiples of a level, which it returns. `out` needs no slack. */
    float (*quantise)(const float *values, int count, int16_t *out);
    /* The weighted sum of four arrays that follow each other. */
    void (*blend)(const int16_t *knots, const float weights[4], int count, float *out);
    /* exp(-j 2 pi f delay) */
    void (*phasors)(const Plane *frequency_mhz, int points, float delay_us, Plane out[2]);
    void (*response)(const float *tap_set, int taps, int pairs, const Plane phasors[], int points, float amplitude,
                     Plane channel[]);
} FadingKernels;

ISA_DECLARE(FadingKernels, fading_kernels);
