#include "phy/channel/shadowing.h"

#include <math.h>

#include "core/simd.h"

/* The two-dimensional spectrum of exp(-r / d) has a share 1 - 1 / sqrt(1 + (k d)^2) of its power within wavenumber k.
 * Each wave takes one equal slice of that. */
void shadow_field_init(ShadowField *field, double decorrelation_m, Random *random)
{
    for (int wave = 0; wave < SHADOW_WAVES; wave++) {
        double beyond = (wave + random_uniform(random)) / SHADOW_WAVES;
        double turns_per_m = sqrt(1 / (beyond * beyond) - 1) / (2 * M_PI * decorrelation_m);
        double direction = 2 * M_PI * random_uniform(random);
        field->turns_per_m[0][wave] = turns_per_m * cos(direction);
        field->turns_per_m[1][wave] = turns_per_m * sin(direction);
        field->phase_turns[wave] = random_uniform(random);
    }
}

/* It has the baseline's vectors on every processor, so that a drop does too. */
double shadow_field_at(const ShadowField *field, double x_m, double y_m)
{
    const double rounder = 0x1.8p52;
    float fractions[SHADOW_WAVES];
    for (int wave = 0; wave < SHADOW_WAVES; wave++) {
        double turns = field->turns_per_m[0][wave] * x_m + field->turns_per_m[1][wave] * y_m + field->phase_turns[wave];
        fractions[wave] = (float)(turns - ((turns + rounder) - rounder));
    }
    VFloat sums = vf_all(0);
    for (int wave = 0; wave < SHADOW_WAVES; wave += LANES)
        sums += vc_phasor(vf_load(fractions + wave)).re;
    return vf_sum(sums) * sqrt(2.0 / SHADOW_WAVES);
}
