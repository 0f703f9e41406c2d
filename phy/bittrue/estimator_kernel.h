/* The vector kernel of estimator.c. */
#pragma once

#include "phy/wiener.h"

typedef struct {
    /* The channel on each element of a PRB, real and imaginary, from what the window's pilots show of it. */
    void (*smooth)(const WienerFilter *filter, const float complex shown[], float channel[2][PADDED_ELEMENTS]);
} EstimatorKernels;

ISA_DECLARE(EstimatorKernels, estimator_kernels);
