#include "phy/loads.h"

#include <stdlib.h>

Loads *loads_new(int cells, const uint8_t prbs[], int prb_count, int group_prbs, Isa isa)
{
    Loads *loads = g_new0(Loads, 1);
    loads->kernels = ISA_PICK(isa, plane_kernels);
    loads->stride = loads_stride(MAX(cells, 1));
    for (int i = 0; i < prb_count; i++) {
        if (i % group_prbs == 0)
            loads->first_prbs[loads->groups++] = prbs[i];
        loads->group_of[prbs[i]] = i / group_prbs;
    }
    loads->powers = planes_allocate(sizeof(float) * loads->groups * loads->stride);
    return loads;
}

void loads_free(Loads *loads)
{
    free(loads->powers);
    g_free(loads);
}

/* Most stay as they were, and a line that is not written stays in every thread's cache. */
void loads_set(Loads *loads, int cell, const Plane *power)
{
    for (int group = 0; group < loads->groups; group++) {
        float *kept = &loads->powers[group * loads->stride + cell], now = power->at[loads->first_prbs[group]];
        if (*kept != now)
            *kept = now;
    }
}
