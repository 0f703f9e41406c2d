/* The base sequences of the uplink's pilots (TS 36.211 5.5.1). */
#pragma once

#include <complex.h>

enum { SEQUENCE_GROUPS = 30 };

/* The first of a group's. `length` is a multiple of 12. */
void zadoff_chu_base(int group, int length, float complex sequence[]);
