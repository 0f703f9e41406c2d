#include "phy/channel/fading_model.h"

#include "core/units.h"

static Matrix *steady_part(const FadingConfig *config, int receivers, int transmitters, double share)
{
    if (config->profile->steady == STEADY_NONE)
        return NULL;
    gboolean fixed = config->profile->steady == STEADY_ONLY;
    if (fixed && config->matrix) {
        g_assert(config->matrix->rows == receivers && config->matrix->cols == transmitters);
        return matrix_copy(config->matrix);
    }
    Matrix *steady = matrix_new(receivers, transmitters);
    for (int r = 0; r < receivers; r++)
        for (int t = 0; t < transmitters; t++)
            MATRIX_AT(steady, r, t) = fixed ? phasor(-(double)r * t / MAX(receivers, transmitters)) : sqrt(share);
    return steady;
}

static FadingModel *model_of_profile(const FadingConfig *config, int receivers, int transmitters, Isa isa)
{
    const Profile *profile = config->profile;
    FadingModel *model = g_new0(FadingModel, 1);
    model->kernels = ISA_PICK(isa, fading_kernels);
    model->planes = ISA_PICK(isa, plane_kernels);
    model->profile = profile;
    model->receivers = receivers;
    model->transmitters = transmitters;
    model->pairs = receivers * transmitters;
    model->rays = profile->steady == STEADY_ONLY ? 0 : RAYS;
    model->set_size = 2 * model->pairs * profile->taps;
    g_assert(model->pairs <= MAX_PAIRS);

    double total = 0, k = profile->steady == STEADY_LINE_OF_SIGHT ? from_db(config->k_db) : 0;
    for (int tap = 0; tap < profile->taps; tap++)
        total += from_db(profile->power_db[tap]);
    for (int tap = 0; tap < profile->taps; tap++)
        model->ray_amplitude[tap] = sqrt(from_db(profile->power_db[tap]) / total / (k + 1) / RAYS);
    model->steady = steady_part(config, receivers, transmitters, k / (k + 1));
    g_autoptr(Matrix) correlation = profile_correlation(config->correlation, receivers, transmitters);
    model->mixing = correlation ? matrix_root(correlation) : NULL;
    for (int tap = 0; tap < profile->taps; tap++)
        model->level =
            fmax(model->level, model->ray_amplitude[tap] * sqrt(model->mixing ? model->pairs : 1) / (INT16_MAX - 1));
    for (int i = 0; i < PHASES; i++)
        model->phases[i] = phasor((double)i / PHASES);
    return model;
}

FadingModel *fading_model_new(const FadingConfig *config, int receivers, int transmitters, Isa isa)
{
    FadingModel *model = model_of_profile(config, receivers, transmitters, isa);
    if (config->spatial.model.family == SPATIAL_NONE)
        return model;
    model->uplink = config->uplink;
    model->spatial = config->spatial;
    model->spatial.enb = array_with_ports(&config->spatial.enb, config->uplink ? receivers : transmitters);
    model->spatial.ue = array_with_ports(&config->spatial.ue, config->uplink ? transmitters : receivers);
    model->decay_profiles = g_new(Profile, DECAYS);
    for (int step = 0; step < DECAYS; step++) {
        Profile *profile = &model->decay_profiles[step];
        *profile = profile_exponential(SHORTEST_DECAY_NS * exp2(step / 2.0));
        model->decays[step] = model_of_profile(&(FadingConfig){.profile = profile}, receivers, transmitters, isa);
    }
    return model;
}

void fading_model_free(FadingModel *model)
{
    for (int step = 0; step < DECAYS; step++)
        g_free(model->decays[step]); /* they have no matrices */
    g_free(model->decay_profiles);
    matrix_free(model->mixing);
    matrix_free(model->steady);
    g_free(model);
}

const Profile *fading_model_profile(const FadingModel *model)
{
    return model->profile;
}

double complex fading_model_correlation(const FadingModel *model, double mhz, double wavelengths)
{
    double complex scattered = 0;
    double steady = 1;
    for (int tap = 0; tap < model->profile->taps; tap++) {
        scattered += tap_power(model, tap) * phasor(-mhz * model->profile->delay_ns[tap] / 1000);
        steady -= tap_power(model, tap);
    }
    return steady + scattered * j0(2 * G_PI * wavelengths);
}
