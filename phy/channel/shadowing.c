#include "phy/channel/shadowing.h"

#include <math.h>

/* The two-dimensional spectrum of exp(-r / d) has a share 1 - 1 / sqrt(1 + (k d)^2) of its power within wavenumber k.
 * Each wave takes one equal slice of that. */
void shadow_field_init(ShadowField *field, double decorrelation_m, Random *random)
{
    for (int wave = 0; wave < SHADOW_WAVES; wave++) {
        double beyond = (wave + random_uniform(random)) / SHADOW_WAVES;
        double turns_per_m = sqrt(1 / (beyond * beyond) - 1) / (2 * M_PI * decorrelation_m);
        double direction = 2 * M_PI * random_uniform(random);
        field->turns_per_m[wave][0] = turns_per_m * cos(direction);
        field->turns_per_m[wave][1] = turns_per_m * sin(direction);
        field->phase_turns[wave] = random_uniform(random);
    }
}

double shadow_field_at(const ShadowField *field, double x_m, double y_m)
{
    double sum = 0;
    for (int wave = 0; wave < SHADOW_WAVES; wave++) {
        double turns = field->turns_per_m[wave][0] * x_m + field->turns_per_m[wave][1] * y_m + field->phase_turns[wave];
        sum += cosf((float)(2 * M_PI * (turns - (double)(int64_t)turns)));
    }
    return sum * sqrt(2.0 / SHADOW_WAVES);
}
