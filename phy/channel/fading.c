#include "phy/channel/fading.h"

#include <stdlib.h>
#include <string.h>

#include "core/prefetch.h"
#include "core/units.h"
#include "phy/channel/fading_model.h"
#include "phy/channel/waves.h"

enum { KNOTS = 4 };
#define KNOTS_PER_WAVELENGTH 10.0
#define SLOW_DOPPLER_HZ 50.0 /* above it, knots would come more often than the channel is looked at */

struct Fading {
    Waves waves;
    const double *delay_ns;
    double *leads; /* the turns that have been added to the phase of each ray and tap, or NULL */

    /* All that a slow channel reads while its knots last. A knot's slot is its index modulo KNOTS. */
    _Alignas(CACHE_LINE_BYTES) const FadingModel *model;
    int64_t knot_index[KNOTS];
    float knot_level[KNOTS];
    int16_t taps, knot_size;
    gboolean has_own_delays;
    int16_t knots[];
};

/* One ray's weight on each antenna pair: independent phases, mixed to give the antenna correlation. */
static void draw_ray(const FadingModel *model, int tap, Random *random, int16_t *tap_set)
{
    double complex independent[MAX_PAIRS];
    uint64_t bits = 0;
    for (int pair = 0; pair < model->pairs; pair++, bits >>= 8) {
        bits = pair % 8 ? bits : random_bits(random);
        independent[pair] = model->ray_amplitude[tap] / model->level * model->phases[bits % PHASES];
    }
    for (int pair = 0, taps = model->profile->taps; pair < model->pairs; pair++) {
        double complex weight = model->mixing ? 0 : independent[pair];
        for (int other = 0; model->mixing && other < model->pairs; other++)
            weight += MATRIX_AT(model->mixing, pair, other) * independent[other];
        tap_set[2 * pair * taps + tap] = (int16_t)lrint(creal(weight));
        tap_set[(2 * pair + 1) * taps + tap] = (int16_t)lrint(cimag(weight));
    }
}

/* `*rest` gets `floats` zeros of its own, after the knots, whose slack they are too. */
static Fading *allocate(const FadingModel *model, Waves shape, size_t floats, float **rest)
{
    int knot_size = 2 * shape.pairs * shape.taps;
    size_t head = sizeof(Fading) + KNOTS * sizeof(int16_t) * knot_size;
    Fading *fading = planes_allocate(head + floats * sizeof(float));
    fading->waves = shape;
    fading->model = model;
    fading->taps = (int16_t)shape.taps;
    fading->knot_size = (int16_t)knot_size;
    for (int knot = 0; knot < KNOTS; knot++)
        fading->knot_index[knot] = INT64_MIN;
    *rest = (float *)fading + head / sizeof(float);
    return fading;
}

static Fading *fading_of_profile(const FadingModel *model, Random *random)
{
    int taps = model->profile->taps;
    Waves shape = {taps,
                   model->pairs,
                   model->rays,
                   .receiver = {model->receivers, 1, 1},
                   .transmitter = {model->transmitters, 1, 1},
                   .level = (float)model->level};
    float *cosines;
    Fading *fading = allocate(model, shape, model->rays * (model->set_size / 2 + taps) + PLANE_STEP, &cosines);
    int16_t *weights = (int16_t *)(cosines + model->rays * taps);
    fading->waves.levels = weights;
    fading->waves.cosines = cosines;
    fading->delay_ns = model->profile->delay_ns;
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

Fading *fading_along(const FadingModel *model, const Geometry *geometry, Random *random)
{
    Waves shape = waves_shape(geometry, model->uplink);
    g_assert(panel_ports(shape.receiver) == model->receivers && panel_ports(shape.transmitter) == model->transmitters);
    size_t delay_floats = shape.taps * sizeof(double) / sizeof(float);
    float *rest;
    Fading *fading = allocate(model, shape, delay_floats + waves_floats(&shape), &rest);
    fading->delay_ns = memcpy(rest, geometry->rays.delay_ns, shape.taps * sizeof(double));
    fading->has_own_delays = TRUE;
    waves_fill(&fading->waves, geometry, model->uplink, random, rest + delay_floats);
    double decay_ns = waves_delay_spread(&fading->waves, fading->delay_ns);
    long step = lround(2 * log2(fmax(decay_ns / SHORTEST_DECAY_NS, 1)));
    fading->model = model->decays[MIN(step, DECAYS - 1)];
    return fading;
}

Fading *fading_new(const FadingModel *model, Random *random)
{
    if (model->spatial.model.family == SPATIAL_NONE)
        return fading_of_profile(model, random);
    Geometry geometry;
    lone_link_draw(&model->spatial, random, &geometry);
    return fading_along(model, &geometry, random);
}

static void turn_ray(const Waves *waves, float *weights, int ray, int tap, double complex turn)
{
    for (int slants = 0; slants < waves->receiver.slants * waves->transmitter.slants; slants++) {
        float *parts = weights + ray * waves_set_size(waves) + 2 * slants * waves->taps + tap;
        double complex weight = (parts[0] + parts[waves->taps] * I) * turn;
        parts[0] = (float)creal(weight);
        parts[waves->taps] = (float)cimag(weight);
    }
}

void fading_carry_on(Fading *fading, const Fading *earlier, double wavelengths)
{
    const Waves *waves = &fading->waves;
    if (waves->taps != earlier->waves.taps || waves->rays != earlier->waves.rays)
        return;
    float *weights = (float *)fading + (waves->weights - (float *)fading);
    fading->leads = g_new(double, waves->rays * waves->taps);
    for (int i = 0; i < waves->rays * waves->taps; i++) {
        double lead = (earlier->leads ? earlier->leads[i] : 0) +
                      ((double)earlier->waves.cosines[i] - waves->cosines[i]) * wavelengths;
        fading->leads[i] = lead - floor(lead);
        turn_ray(waves, weights, i / waves->taps, i % waves->taps, phasor(fading->leads[i]));
    }
}

void fading_free(Fading *fading)
{
    if (fading)
        g_free(fading->leads);
    free(fading);
}

int fading_busy_bytes(const Fading *fading)
{
    return (int)((const char *)(fading->knots + KNOTS * fading->knot_size) - (const char *)&fading->model);
}

void fading_prefetch(const Fading *fading, int busy_bytes)
{
    prefetch_span(&fading->model, (const char *)&fading->model + busy_bytes);
}

static void renew_knot(Fading *fading, int64_t index, float *scratch)
{
    const FadingKernels *kernels = fading->model->kernels;
    size_t slot = (uint64_t)index % KNOTS;
    kernels->sum_rays(&fading->waves, (double)index / KNOTS_PER_WAVELENGTH, scratch);
    fading->knot_level[slot] = kernels->quantise(scratch, fading->knot_size, fading->knots + slot * fading->knot_size);
    fading->knot_index[slot] = index;
}

/* Cubic Lagrange interpolation between knots on a fixed grid. */
static void interpolate(Fading *fading, double wavelengths, float *tap_set)
{
    double position = wavelengths * KNOTS_PER_WAVELENGTH;
    int64_t below = (int64_t)position - (position < 0);
    float x = (float)(position - (double)below), weights[KNOTS];
    const float shares[KNOTS] = {x * (x - 1) * (x - 2) * (-1.0F / 6), (x + 1) * (x - 1) * (x - 2) / 2,
                                 -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) * (1.0F / 6)};
#pragma GCC unroll 4
    for (int i = 0; i < KNOTS; i++) {
        int64_t index = below - 1 + i;
        size_t slot = (uint64_t)index % KNOTS;
        if (fading->knot_index[slot] != index)
            renew_knot(fading, index, tap_set);
        weights[slot] = shares[i] * fading->knot_level[slot];
    }
    fading->model->kernels->blend(fading->knots, weights, fading->knot_size, tap_set);
}

static void find_taps(Fading *fading, Moment moment, float *tap_set)
{
    const FadingModel *model = fading->model;
    int taps = fading->taps;
    if (moment.doppler_hz <= SLOW_DOPPLER_HZ)
        interpolate(fading, moment.wavelengths, tap_set);
    else
        model->kernels->sum_rays(&fading->waves, moment.wavelengths, tap_set);
    for (int pair = 0; model->steady && pair < model->pairs; pair++) {
        tap_set[2 * pair * taps] += (float)creal(model->steady->at[pair]);
        tap_set[(2 * pair + 1) * taps] += (float)cimag(model->steady->at[pair]);
    }
}

int fading_delays(const Fading *fading, const double **delay_ns)
{
    *delay_ns = fading->delay_ns;
    return fading->waves.taps;
}

void fading_taps(Fading *fading, Moment moment, float complex taps[])
{
    _Alignas(64) float tap_set[2 * MAX_PAIRS * MAX_TAPS + PLANE_STEP];
    find_taps(fading, moment, tap_set);
    for (int pair = 0, count = fading->waves.taps; pair < fading->waves.pairs; pair++)
        for (int tap = 0; tap < count; tap++)
            taps[pair * count + tap] = tap_set[2 * pair * count + tap] + tap_set[(2 * pair + 1) * count + tap] * I;
}

void fading_response(Fading *fading, Moment moment, Frequencies *frequencies, float amplitude, Plane channel[])
{
    const FadingModel *model = fading->model;
    const Profile *shared = fading->has_own_delays ? NULL : model->profile;
    int taps = fading->taps;
    for (int tap = 0; (!shared || frequencies->profile != shared) && tap < taps; tap++)
        model->kernels->phasors(&frequencies->frequency_mhz, frequencies->points, (float)(fading->delay_ns[tap] / 1000),
                                &frequencies->phasors[2 * tap]);
    frequencies->profile = shared;

    _Alignas(64) float tap_set[2 * MAX_PAIRS * MAX_TAPS + PLANE_STEP];
    find_taps(fading, moment, tap_set);
    model->kernels->response(tap_set, taps, model->pairs, frequencies->phasors, frequencies->points, amplitude,
                             channel);
}

/* `steps` starts at one end's step across. */
static double turns_at(Panel panel, int port, const float *steps, int taps)
{
    int row = port / panel.columns % panel.rows;
    return port % panel.columns * (double)steps[0] + row * (double)steps[taps];
}

static double complex ray_weight(const Waves *waves, int ray, int tap, int r, int t)
{
    Panel rx = waves->receiver, tx = waves->transmitter;
    int taps = waves->taps, slants = r / (rx.rows * rx.columns) * tx.slants + t / (tx.rows * tx.columns);
    int at = ray * waves_set_size(waves) + 2 * slants * taps + tap;
    if (waves->levels)
        return (waves->levels[at] + waves->levels[at + taps] * I) * (double)waves->level;
    double complex weight = waves->weights[at] + waves->weights[at + taps] * I;
    const float *steps = waves->steps + ray * STEPS * taps + tap;
    return weight * phasor(turns_at(rx, r, steps + RECEIVER_ACROSS * taps, taps) +
                           turns_at(tx, t, steps + TRANSMITTER_ACROSS * taps, taps));
}

Matrix *fading_matrix(const Fading *fading, double wavelengths, double frequency_mhz)
{
    const FadingModel *model = fading->model;
    const Waves *waves = &fading->waves;
    Matrix *channel = model->steady ? matrix_copy(model->steady) : matrix_new(model->receivers, model->transmitters);
    for (int ray = 0; ray < waves->rays; ray++)
        for (int tap = 0; tap < waves->taps; tap++) {
            double complex turn = phasor(waves->cosines[ray * waves->taps + tap] * wavelengths -
                                         frequency_mhz * fading->delay_ns[tap] / 1000);
            for (int pair = 0; pair < model->pairs; pair++)
                channel->at[pair] += ray_weight(waves, ray, tap, pair / channel->cols, pair % channel->cols) * turn;
        }
    return channel;
}

const FadingModel *fading_model_of(const Fading *fading)
{
    return fading->model;
}
