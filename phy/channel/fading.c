#include "phy/channel/fading.h"

#include "core/units.h"
#include "phy/channel/fading_kernel.h"

enum { RAYS = 16, PHASES = 256, KNOTS = 4, MAX_PAIRS = 64 };
#define KNOTS_PER_WAVELENGTH 10.0
#define SLOW_DOPPLER_HZ 50.0 /* above it, knots would come more often than the channel is looked at */

struct FadingModel {
    const FadingKernels *kernels;
    const PlaneKernels *planes;
    const Profile *profile;
    int receivers, transmitters, pairs, rays, set_size;
    double ray_amplitude[MAX_TAPS];
    Matrix *mixing; /* the root of the antenna correlation, or NULL */
    Matrix *steady; /* added to the first tap, or NULL */
    double complex phases[PHASES];
};

struct Fading {
    const FadingModel *model;
    Rays rays;
    int64_t knot_index[KNOTS];
    float *knots[KNOTS];
    float storage[];
};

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

FadingModel *fading_model_new(const FadingConfig *config, int receivers, int transmitters, Isa isa)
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
    for (int i = 0; i < PHASES; i++)
        model->phases[i] = phasor((double)i / PHASES);
    return model;
}

void fading_model_free(FadingModel *model)
{
    matrix_free(model->mixing);
    matrix_free(model->steady);
    g_free(model);
}

/* One ray's weight on each antenna pair: independent phases, mixed to give the antenna correlation. */
static void draw_ray(const FadingModel *model, int tap, Random *random, float *tap_set)
{
    double complex independent[MAX_PAIRS];
    uint64_t bits = 0;
    for (int pair = 0; pair < model->pairs; pair++, bits >>= 8) {
        bits = pair % 8 ? bits : random_bits(random);
        independent[pair] = model->ray_amplitude[tap] * model->phases[bits % PHASES];
    }
    for (int pair = 0, taps = model->profile->taps; pair < model->pairs; pair++) {
        double complex weight = model->mixing ? 0 : independent[pair];
        for (int other = 0; model->mixing && other < model->pairs; other++)
            weight += MATRIX_AT(model->mixing, pair, other) * independent[other];
        tap_set[2 * pair * taps + tap] = (float)creal(weight);
        tap_set[(2 * pair + 1) * taps + tap] = (float)cimag(weight);
    }
}

Fading *fading_new(const FadingModel *model, Random *random)
{
    int taps = model->profile->taps, knot_size = model->set_size + PLANE_STEP;
    size_t floats = KNOTS * knot_size + model->rays * (model->set_size + taps) + PLANE_STEP;
    Fading *fading = g_malloc0(sizeof(Fading) + floats * sizeof(float));
    float *weights = fading->storage + KNOTS * knot_size, *cosines = weights + model->rays * model->set_size;
    fading->model = model;
    fading->rays = (Rays){taps, model->pairs, model->rays, weights, cosines};
    for (int knot = 0; knot < KNOTS; knot++) {
        fading->knots[knot] = fading->storage + knot * knot_size;
        fading->knot_index[knot] = INT64_MIN;
    }
    /* Evenly spaced over half a circle, so that all Doppler shifts differ, from a random start, so that the mean
     * autocorrelation is exactly J0. */
    for (int tap = 0; tap < taps; tap++) {
        double start = random_uniform(random);
        for (int ray = 0; ray < model->rays; ray++) {
            cosines[ray * taps + tap] = cosf((float)(G_PI * (ray + start) / RAYS));
            draw_ray(model, tap, random, weights + ray * model->set_size);
        }
    }
    return fading;
}

void fading_free(Fading *fading)
{
    g_free(fading);
}

void fading_prefetch(const Fading *fading)
{
    enum { LINE_BYTES = 64, LINES = 24 }; /* the knots of a 2x2 link */
    for (int line = 0; line < LINES; line++)
        __builtin_prefetch((const char *)fading + line * LINE_BYTES);
}

/* Cubic Lagrange interpolation between knots on a fixed grid. */
static void interpolate(Fading *fading, double wavelengths, float *tap_set)
{
    const FadingModel *model = fading->model;
    double position = wavelengths * KNOTS_PER_WAVELENGTH;
    int64_t below = (int64_t)position - (position < 0);
    const float *knots[KNOTS];
    for (int i = 0; i < KNOTS; i++) {
        int64_t index = below - 1 + i;
        size_t slot = (uint64_t)index % KNOTS;
        if (fading->knot_index[slot] != index)
            model->kernels->sum_rays(&fading->rays, (double)index / KNOTS_PER_WAVELENGTH, fading->knots[slot]);
        fading->knot_index[slot] = index;
        knots[i] = fading->knots[slot];
    }
    float x = (float)(position - (double)below);
    float weights[KNOTS] = {-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2, -(x + 1) * x * (x - 2) / 2,
                            (x + 1) * x * (x - 1) / 6};
    model->kernels->blend(knots, weights, model->set_size, tap_set);
}

static void find_taps(Fading *fading, Moment moment, float *tap_set)
{
    const FadingModel *model = fading->model;
    int taps = model->profile->taps;
    if (moment.doppler_hz <= SLOW_DOPPLER_HZ)
        interpolate(fading, moment.wavelengths, tap_set);
    else
        model->kernels->sum_rays(&fading->rays, moment.wavelengths, tap_set);
    for (int pair = 0; model->steady && pair < model->pairs; pair++) {
        tap_set[2 * pair * taps] += (float)creal(model->steady->at[pair]);
        tap_set[(2 * pair + 1) * taps] += (float)cimag(model->steady->at[pair]);
    }
}

void fading_taps(Fading *fading, Moment moment, float complex taps[])
{
    _Alignas(64) float tap_set[2 * MAX_PAIRS * MAX_TAPS + PLANE_STEP];
    find_taps(fading, moment, tap_set);
    for (int pair = 0, count = fading->rays.taps; pair < fading->rays.pairs; pair++)
        for (int tap = 0; tap < count; tap++)
            taps[pair * count + tap] = tap_set[2 * pair * count + tap] + tap_set[(2 * pair + 1) * count + tap] * I;
}

void fading_response(Fading *fading, Moment moment, Frequencies *frequencies, float amplitude, Plane channel[])
{
    const FadingModel *model = fading->model;
    int taps = model->profile->taps;
    for (int tap = 0; frequencies->profile != model->profile && tap < taps; tap++)
        model->kernels->phasors(&frequencies->frequency_mhz, frequencies->points,
                                (float)(model->profile->delay_ns[tap] / 1000), &frequencies->phasors[2 * tap]);
    frequencies->profile = model->profile;

    _Alignas(64) float tap_set[2 * MAX_PAIRS * MAX_TAPS + PLANE_STEP];
    find_taps(fading, moment, tap_set);
    model->kernels->response(tap_set, taps, model->pairs, frequencies->phasors, frequencies->points, amplitude,
                             channel);
}

Matrix *fading_matrix(const Fading *fading, double wavelengths, double frequency_mhz)
{
    const FadingModel *model = fading->model;
    Matrix *channel = model->steady ? matrix_copy(model->steady) : matrix_new(model->receivers, model->transmitters);
    for (int ray = 0, taps = model->profile->taps; ray < model->rays; ray++)
        for (int tap = 0; tap < taps; tap++) {
            double complex turn = phasor(fading->rays.cosines[ray * taps + tap] * wavelengths -
                                         frequency_mhz * model->profile->delay_ns[tap] / 1000);
            const float *weight = fading->rays.weights + ray * model->set_size + tap;
            for (int pair = 0; pair < model->pairs; pair++)
                channel->at[pair] += (weight[2 * pair * taps] + weight[(2 * pair + 1) * taps] * I) * turn;
        }
    return channel;
}

static double tap_power(const FadingModel *model, int tap)
{
    return model->rays * model->ray_amplitude[tap] * model->ray_amplitude[tap];
}

static void add_drawn_tap(const FadingModel *model, const Plane drawn[], double complex weight, int points,
                          Plane channel[])
{
    for (int pair = 0; pair < model->pairs; pair++)
        for (int other = model->mixing ? 0 : pair; other < (model->mixing ? model->pairs : pair + 1); other++)
            model->planes->accumulate_complex(
                &drawn[2 * other],
                (float complex)(model->mixing ? weight * MATRIX_AT(model->mixing, pair, other) : weight), FALSE, points,
                &channel[2 * pair]);
}

void fading_draw(const FadingModel *model, Random *random, const double frequency_mhz[], int count, int points,
                 Plane *const channels[])
{
    for (int i = 0; i < count; i++)
        for (int plane = 0; plane < 2 * model->pairs; plane++) {
            double complex steady = model->steady ? model->steady->at[plane / 2] : 0;
            for (int point = 0; point < PLANE_POINTS; point++)
                channels[i][plane].at[point] = (float)(plane % 2 ? cimag(steady) : creal(steady));
        }
    const Profile *profile = model->profile;
    double power = 0;
    for (int tap = 0; model->rays > 0 && tap < profile->taps; tap++) {
        power += tap_power(model, tap);
        if (tap + 1 < profile->taps && profile->delay_ns[tap + 1] == profile->delay_ns[tap])
            continue;
        Plane drawn[2 * MAX_PAIRS];
        random_fill_gaussian(random, model->planes, NULL, points, model->pairs, drawn);
        for (int i = 0; i < count; i++)
            add_drawn_tap(model, drawn, sqrt(power) * phasor(-frequency_mhz[i] * profile->delay_ns[tap] / 1000), points,
                          channels[i]);
        power = 0;
    }
}

const FadingModel *fading_model_of(const Fading *fading)
{
    return fading->model;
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
