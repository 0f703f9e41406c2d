/* The grid of SINRs on which information is tabulated, and the vector kernel that reads it.
 *
 * The grid is even within each octave of SINR + GRID_OFFSET, so a float's exponent and leading mantissa bits index
 * it. The offset makes it linear near zero, where information is proportional to SINR. */
#pragma once

#include <stdint.h>

#include "core/isa.h"
#include "core/planes.h"

#define GRID_OFFSET 0x1p-4F
#define GRID_TOP (0x1p12F - GRID_OFFSET) /* 36 dB, where 256QAM lacks less than 1e-11 */

enum { GRID_OCTAVES = 16, CUBIC_PIECES = 2 * GRID_OCTAVES, FLOAT_MANTISSA_BITS = 23 };

/* A cubic for each half octave, in the SINR's distance from the start of that piece. */
typedef struct {
    float coefficients[4][CUBIC_PIECES];
    float most;
} Cubics;

typedef struct {
    /* The mean over the planes whose bits are set, at each point; and returns the mean of that. */
    float (*map)(const Cubics *cubics, const Plane sinr[], uint64_t planes, int points, Plane *values);
} InformationKernels;

ISA_DECLARE(InformationKernels, information_kernels);
