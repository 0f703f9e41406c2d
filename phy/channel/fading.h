/* Time-varying, frequency-selective matrix fading with a mean power of 1 over the pairs of antennas.
 *
 * Each tap is a sum of rays. In a tap profile they arrive from all around, which gives the classical Doppler spectrum;
 * in a spatial model they have their own angles, and each link its own delays. Time is counted
 * in wavelengths travelled, the integral of the Doppler frequency, so a UE may change its speed. The channel is a pure
 * function of that: when and how often it is looked at changes nothing. */
#pragma once

#include "core/isa.h"
#include "core/planes.h"
#include "core/random.h"
#include "phy/channel/spatial.h"

typedef struct {
    const Profile *profile;
    int correlation;      /* a place in CORRELATION_NAMES */
    double k_db;          /* with STEADY_LINE_OF_SIGHT */
    const Matrix *matrix; /* with STEADY_ONLY; NULL for rows and columns of a DFT */
    LoneLink spatial;     /* its model, if there is one, takes the place of all the above */
    gboolean uplink;      /* of a spatial model: the UE transmits */
} FadingConfig;

/* What all links with these antenna counts share. */
typedef struct FadingModel FadingModel;
FadingModel *fading_model_new(const FadingConfig *config, int receivers, int transmitters, Isa isa);
void fading_model_free(FadingModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FadingModel, fading_model_free)

/* One link. The model outlives it. With a spatial model, this draws the geometry of a lone link too. */
typedef struct Fading Fading;
Fading *fading_new(const FadingModel *model, Random *random);
/* Of a spatial model. Each array has as many ports as the model has antennas at that end. */
Fading *fading_along(const FadingModel *model, const Geometry *geometry, Random *random);
/* Of a new fading along rays, whose UE has moved a little since `earlier` was made: each ray goes on from the phase
 * that it had there after so many wavelengths. That cannot be where the number of rays has changed. */
void fading_carry_on(Fading *fading, const Fading *earlier, double wavelengths);
void fading_free(Fading *fading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fading, fading_free)

/* A set of frequencies, with each tap's phase at them. They are kept for the next link of the same profile. */
typedef struct {
    int points;
    Plane frequency_mhz; /* from the carrier */
    const Profile *profile;
    Plane phasors[2 * MAX_TAPS];
} Frequencies;

/* To be called after writing `frequency_mhz`. */
static inline void frequencies_changed(Frequencies *frequencies, int points)
{
    frequencies->points = points;
    frequencies->profile = NULL;
}

typedef struct {
    double wavelengths;
    double doppler_hz; /* a slow channel is interpolated, which is far cheaper and within -50 dB */
} Moment;

/* `amplitude` times the receivers x transmitters channel, as planes. */
void fading_response(Fading *fading, Moment moment, Frequencies *frequencies, float amplitude, Plane channel[]);

/* Starts to fetch what fading_response reads. The size is asked for once, since asking would wait for the link. */
int fading_busy_bytes(const Fading *fading);
void fading_prefetch(const Fading *fading, int busy_bytes);

/* Returns the number of taps. */
int fading_delays(const Fading *fading, const double **delay_ns);

/* The gain of each tap on each pair of antennas, with the taps running fastest. */
void fading_taps(Fading *fading, Moment moment, float complex taps[]);

/* A new, independent channel at each of `points` points, as seen at `count` frequencies. That of a tap profile is
 * exactly Gaussian. That of a spatial model has a new geometry too, unless the model's is fixed. */
void fading_draw(const FadingModel *model, Random *random, const double frequency_mhz[], int count, int points,
                 Plane *const channels[]);

/* The statistics that a receiver knows. For a spatial model, that is an exponential profile with the link's
 * delay spread, to the nearest half octave. */
const FadingModel *fading_model_of(const Fading *fading);
const Profile *fading_model_profile(const FadingModel *model);

/* The mean of h(f + mhz, t + wavelengths) conj(h(f, t)) on one pair of antennas is the steady share, plus the rest
 * times the profile's correlation in frequency and J0 in time. */
double complex fading_model_correlation(const FadingModel *model, double mhz, double wavelengths);

/* The plain twin, which sums every ray in double precision. */
Matrix *fading_matrix(const Fading *fading, double wavelengths, double frequency_mhz);
