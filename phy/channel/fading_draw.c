/* Channels without a memory, for links. */
#include "core/units.h"
#include "phy/channel/fading_model.h"

#define FAR_WAVELENGTHS 1e6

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

/* At a random place far along the way, every ray has a new phase. */
static void draw_point(Fading *fading, Random *random, const double complex turns[], int count, int point,
                       Plane *const channels[])
{
    float complex taps[MAX_PAIRS * MAX_TAPS];
    const double *delay_ns;
    int tap_count = fading_delays(fading, &delay_ns);
    fading_taps(fading, (Moment){FAR_WAVELENGTHS * random_uniform(random), INFINITY}, taps);
    for (int i = 0; i < count; i++)
        for (int pair = 0; pair < fading_model_of(fading)->pairs; pair++) {
            double complex sum = 0;
            for (int tap = 0; tap < tap_count; tap++)
                sum += taps[pair * tap_count + tap] * turns[i * MAX_TAPS + tap];
            channels[i][2 * pair].at[point] = (float)creal(sum);
            channels[i][2 * pair + 1].at[point] = (float)cimag(sum);
        }
}

static void draw_spatial(const FadingModel *model, Random *random, const double frequency_mhz[], int count, int points,
                         Plane *const channels[])
{
    g_autofree double complex *turns = g_new(double complex, count *MAX_TAPS);
    int lasting = model->spatial.model.family == SPATIAL_SCME ? points : 1;
    for (int first = 0; first < points; first += lasting) {
        g_autoptr(Fading) fading = fading_new(model, random);
        const double *delay_ns;
        int tap_count = fading_delays(fading, &delay_ns);
        for (int i = 0; i < count; i++)
            for (int tap = 0; tap < tap_count; tap++)
                turns[i * MAX_TAPS + tap] = phasor(-frequency_mhz[i] * delay_ns[tap] / 1000);
        for (int point = first; point < first + lasting; point++)
            draw_point(fading, random, turns, count, point, channels);
    }
}

void fading_draw(const FadingModel *model, Random *random, const double frequency_mhz[], int count, int points,
                 Plane *const channels[])
{
    if (model->spatial.model.family != SPATIAL_NONE) {
        draw_spatial(model, random, frequency_mhz, count, points, channels);
        return;
    }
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
