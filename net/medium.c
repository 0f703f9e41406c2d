#include "net/medium.h"

#include <stdlib.h>

#include "core/units.h"
#include "net/surroundings.h"
#include "net/ways.h"

/* One transmitter's channel. */
typedef struct {
    int antennas;
    FadingModel *model;
    Fading *fading; /* NULL without a memory */
    Random random;
    Plane *units[NTI_MAX_UNITS];
} Source;

enum { WANTED, INTERFERER };

struct Medium {
    Frequencies frequencies; /* of the units */
    Plane response[2 * MAX_ANTENNAS * MAX_ANTENNAS], noise, interferer_power, interferer_symbols[2];
    PointMap map;
    Spots spots;
    int receivers, source_count;
    double doppler_hz;
    Source sources[2];
    Observed observed[NTI_MAX_UNITS];
    Plane *storage;
    const PlaneKernels *planes;
    const CombinerKernels *combiner;
    Random noises, fillers;
};

gboolean medium_has_memory(const Params *params)
{
    return (params_is_set(params, "ue.speed_kmh") || params_is_set(params, "channel.doppler_hz")) &&
           config_fading(params).profile->steady != STEADY_ONLY;
}

int medium_planes(const Medium *medium)
{
    return medium->receivers * (2 + 2 * medium->sources[WANTED].antennas + medium->receivers);
}

static void add_source(Medium *medium, const Trial *trial, int antennas)
{
    int index = medium->source_count++;
    Source *source = &medium->sources[index];
    FadingConfig config = config_fading(trial->params);
    config.matrix = index == WANTED ? config.matrix : NULL;
    config.uplink = is_uplink(trial->params);
    source->antennas = antennas;
    source->model = fading_model_new(&config, medium->receivers, antennas, trial->isa);
    source->random = random_stream(trial->key, RANDOM_FADING, index);
    if (medium_has_memory(trial->params))
        source->fading = fading_new(source->model, &source->random);
}

static void lay_out_planes(Medium *medium)
{
    int rx = medium->receivers, observed = medium_planes(medium), each = observed + 2 * rx;
    medium->storage = planes_new(each * medium->spots.count);
    for (int unit = 0; unit < medium->spots.count; unit++) {
        Plane *first = medium->storage + unit * each;
        medium->observed[unit] =
            (Observed){.received = first, .channel = first + 2 * rx, .covariance = first + observed - rx * rx};
        medium->sources[WANTED].units[unit] = medium->observed[unit].channel;
        medium->sources[INTERFERER].units[unit] = first + observed;
    }
}

Medium *medium_new(const Trial *trial, int transmitters, const Spots *spots)
{
    const Params *params = trial->params;
    Medium *medium = planes_allocate(sizeof(Medium));
    medium->spots = *spots;
    medium->receivers = params_int(params, receive_antennas_key(params));
    medium->doppler_hz = params_number(params, "channel.doppler_hz");
    medium->map.carrier_prbs = 1;
    medium->planes = ISA_PICK(trial->isa, plane_kernels);
    medium->combiner = ISA_PICK(trial->isa, combiner_kernels);
    medium->noises = random_stream(trial->key, RANDOM_NOISE, 0);
    medium->fillers = random_stream(trial->key, RANDOM_FILLER, 0);
    add_source(medium, trial, transmitters);
    double interferer_db = -INFINITY;
    if (params_is_set(params, "interferer.sir_db")) {
        add_source(medium, trial, 1);
        interferer_db = trial->snr_db - trial->gain_db - params_number(params, "interferer.sir_db");
    }
    for (int point = 0; point < PLANE_POINTS; point++) {
        medium->noise.at[point] = (float)from_db(-trial->gain_db);
        medium->interferer_power.at[point] = (float)from_db(interferer_db);
    }
    for (int unit = 0; unit < spots->count; unit++)
        medium->frequencies.frequency_mhz.at[unit] = (float)spots->frequency_mhz[unit];
    frequencies_changed(&medium->frequencies, spots->count);
    lay_out_planes(medium);
    return medium;
}

void medium_free(Medium *medium)
{
    for (Source *source = medium->sources; source < medium->sources + medium->source_count; source++) {
        fading_free(source->fading);
        fading_model_free(source->model);
    }
    free(medium->storage);
    free(medium);
}

void medium_next(Medium *medium)
{
    for (Source *source = medium->sources; source < medium->sources + medium->source_count; source++)
        if (!source->fading)
            fading_draw(source->model, &source->random, medium->spots.frequency_mhz, medium->spots.count, PLANE_POINTS,
                        source->units);
}

/* Units of one moment share a look at the fading. */
static void follow(Medium *medium, const Source *source, const double times_s[])
{
    const Spots *spots = &medium->spots;
    for (Mask left = mask_of_first(spots->count), together; left; left &= ~together) {
        double offset_s = spots->offset_s[mask_first(left)];
        together = 0;
        FOR_EACH_BIT (unit, left)
            together |= spots->offset_s[unit] == offset_s ? BIT(unit) : 0;
        for (int point = 0; point < PLANE_POINTS; point++) {
            Moment moment = {(times_s[point] + offset_s) * medium->doppler_hz, medium->doppler_hz};
            fading_response(source->fading, moment, &medium->frequencies, 1, medium->response);
            FOR_EACH_BIT (unit, together)
                for (int plane = 0; plane < 2 * medium->receivers * source->antennas; plane++)
                    source->units[unit][plane].at[point] = medium->response[plane].at[unit];
        }
    }
}

const Observed *medium_look(Medium *medium, const double times_s[PLANE_POINTS])
{
    Shape shape = {medium->receivers, 1, PLANE_POINTS};
    for (const Source *source = medium->sources; source < medium->sources + medium->source_count; source++)
        if (source->fading)
            follow(medium, source, times_s);
    for (int unit = 0; unit < medium->spots.count; unit++) {
        Plane *covariance = medium->observed[unit].covariance;
        medium->combiner->start_white(shape, medium->noise.at[0], NULL, 1, &medium->map, covariance);
        if (medium->source_count > INTERFERER)
            medium->combiner->add_interferer(shape, medium->sources[INTERFERER].units[unit], &medium->interferer_power,
                                             &medium->map, covariance);
    }
    return medium->observed;
}

const Observed *medium_hear(Medium *medium, const double times_s[PLANE_POINTS])
{
    const Observed *units = medium_look(medium, times_s);
    for (int unit = 0; unit < medium->spots.count; unit++) {
        random_fill_gaussian(&medium->noises, medium->planes, &medium->noise, PLANE_POINTS, medium->receivers,
                             units[unit].received);
        if (medium->source_count <= INTERFERER)
            continue;
        random_fill_gaussian(&medium->fillers, medium->planes, &medium->interferer_power, PLANE_POINTS, 1,
                             medium->interferer_symbols);
        medium->planes->multiply(medium->receivers, 1, medium->sources[INTERFERER].units[unit],
                                 medium->interferer_symbols, 1, PLANE_POINTS, units[unit].received);
    }
    return units;
}

double medium_wavelengths(const Medium *medium, double duration_s)
{
    return medium->sources[WANTED].fading ? duration_s * medium->doppler_hz : NAN;
}
