/* What all links of one kind share. For the fading*.c files alone. */
#pragma once

#include "phy/channel/fading.h"
#include "phy/channel/fading_kernel.h"

enum { RAYS = 16, PHASES = 256, DECAYS = 17 };
#define SHORTEST_DECAY_NS 16.0

struct FadingModel {
    const FadingKernels *kernels;
    const PlaneKernels *planes;
    const Profile *profile;
    int receivers, transmitters, pairs, rays, set_size;
    double ray_amplitude[MAX_PROFILE_TAPS];
    double level;   /* of which a ray's weights are multiples */
    Matrix *mixing; /* the root of the antenna correlation, or NULL */
    Matrix *steady; /* added to the first tap, or NULL */
    double complex phases[PHASES];

    LoneLink spatial;
    gboolean uplink;
    FadingModel *decays[DECAYS]; /* what receivers take its links for, half an octave apart */
    Profile *decay_profiles;
};

static inline double tap_power(const FadingModel *model, int tap)
{
    return model->rays * model->ray_amplitude[tap] * model->ray_amplitude[tap];
}
