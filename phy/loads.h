/* All cells' powers side by side, so that what a UE hears of the far ones is one inner product for each group of PRBs.
 * A cell has one power on all PRBs of a group. */
#pragma once

#include "core/planes_kernel.h"

typedef struct {
    const PlaneKernels *kernels;
    int stride, groups;
    int group_of[PLANE_POINTS]; /* each PRB's */
    int first_prbs[PLANE_POINTS];
    float *powers; /* by group and cell */
} Loads;

/* Of the gains that loads_heard takes, of which those past the cells are zero. */
static inline int loads_stride(int cells)
{
    return (cells + PLANE_STEP - 1) / PLANE_STEP * PLANE_STEP;
}

/* All silent. The groups are runs of `group_prbs` in the list `prbs`; other PRBs count as in the first. */
Loads *loads_new(int cells, const uint8_t prbs[], int prb_count, int group_prbs, Isa isa);
void loads_free(Loads *loads);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loads, loads_free)

void loads_set(Loads *loads, int cell, const Plane *power);

/* The sum over the cells of gain times power. */
static inline float loads_heard(const Loads *loads, const float gains[], int prb)
{
    return loads->kernels->inner_product(gains, loads->powers + loads->group_of[prb] * loads->stride, loads->stride);
}
