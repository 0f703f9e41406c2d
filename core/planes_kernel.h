/* Arithmetic on whole planes. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/isa.h"
#include "core/planes.h"

typedef struct {
    /* sum += weight times `plane`, from zero if it is the `first` */
    void (*accumulate)(const Plane *plane, float weight, gboolean first, int points, Plane *sum);
    /* The same for a complex number at each point. */
    void (*accumulate_complex)(const Plane planes[2], float complex weight, gboolean first, int points, Plane sum[2]);
    float (*total)(const Plane *plane, int points);
    /* Circular Gaussian numbers of mean power `power` (1 if that is NULL), from two planes' worth of random words. */
    void (*gaussian)(const int32_t words[2 * PLANE_POINTS], const Plane *power, int points, Plane out[2]);
    /* y += sign H x, for a rows x cols matrix at each point. */
    void (*multiply)(int rows, int cols, const Plane h[], const Plane x[], float sign, int points, Plane y[]);
    /* `count` is a multiple of PLANE_STEP. */
    float (*inner_product)(const float a[], const float b[], int count);
} PlaneKernels;

ISA_DECLARE(PlaneKernels, plane_kernels);
