/* The vector kernel behind modem_demap. */
#pragma once

#include "core/isa.h"
#include "phy/coding/llr.h"

typedef struct {
    void (*demap)(int qm, const float *re, const float *im, const float *noise, int symbols, Llr *llrs);
} DemapKernels;

ISA_DECLARE(DemapKernels, demap_kernels);

/* The mean power of square QAM whose levels are the odd numbers. */
static inline int qam_power(int qm)
{
    return 2 * ((1 << qm) - 1) / 3;
}
