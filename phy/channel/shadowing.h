/* Shadowing as a field over the plane, so that it belongs to a place and not to a UE. */
#pragma once

#include "core/random.h"

enum { SHADOW_WAVES = 128 };

/* A sum of plane waves: close to Gaussian, with mean 0, variance 1 and correlation exp(-distance / decorrelation). */
typedef struct {
    double turns_per_m[2][SHADOW_WAVES], phase_turns[SHADOW_WAVES];
} ShadowField;

void shadow_field_init(ShadowField *field, double decorrelation_m, Random *random);
double shadow_field_at(const ShadowField *field, double x_m, double y_m);
