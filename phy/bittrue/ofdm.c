#include "phy/bittrue/ofdm.h"

#include <complex.h> /* first, so that FFTW's complex type is C's */
#include <fftw3.h>
#include <string.h>

struct Ofdm {
    Grid grid;
    int size;
    float complex *buffer;
    fftwf_plan to_time, to_frequency;
    float complex *waves; /* the last two symbols of one antenna, as one tap delays them */
    float complex *heard; /* by symbol, receive antenna and sample, with the prefixes taken off */
    float complex *ramp;  /* one tap's phase on each subcarrier */
    float complex gains[GRID_SYMBOLS][2][MAX_ANTENNAS * MAX_ANTENNAS * MAX_TAPS]; /* at both ends of each symbol */
    Signal arrived;
};

Ofdm *ofdm_new(Grid grid)
{
    Ofdm *ofdm = g_new0(Ofdm, 1);
    int subcarriers = grid.prbs * PRB_SUBCARRIERS, size = 1 << g_bit_storage(subcarriers);
    ofdm->grid = grid;
    ofdm->size = size;
    ofdm->buffer = fftwf_alloc_complex(size);
    /* Plans that are estimated, not timed, give the same rounding in every run. */
    ofdm->to_time = fftwf_plan_dft_1d(size, ofdm->buffer, ofdm->buffer, FFTW_BACKWARD, FFTW_ESTIMATE);
    ofdm->to_frequency = fftwf_plan_dft_1d(size, ofdm->buffer, ofdm->buffer, FFTW_FORWARD, FFTW_ESTIMATE);
    ofdm->waves = g_new0(float complex, 2 * size);
    ofdm->heard = g_new0(float complex, GRID_SYMBOLS *MAX_ANTENNAS *size);
    ofdm->ramp = g_new0(float complex, subcarriers);
    ofdm->arrived = (Signal){0, subcarriers, 0, g_new0(float, GRID_SYMBOLS *MAX_ANTENNAS * 2 * subcarriers)};
    return ofdm;
}

void ofdm_free(Ofdm *ofdm)
{
    if (!ofdm)
        return;
    fftwf_destroy_plan(ofdm->to_time);
    fftwf_destroy_plan(ofdm->to_frequency);
    fftwf_free(ofdm->buffer);
    g_free(ofdm->waves);
    g_free(ofdm->heard);
    g_free(ofdm->ramp);
    g_free(ofdm->arrived.values);
    g_free(ofdm);
}

static int bin_of(const Ofdm *ofdm, int subcarrier)
{
    return (subcarrier - ofdm->arrived.subcarriers / 2) & (ofdm->size - 1);
}

/* TS 36.211 Table 6.12-1. */
static int prefix_samples(const Ofdm *ofdm, int symbol)
{
    return (symbol % 7 == 0 ? 160 : 144) * ofdm->size / 2048;
}

/* One period of a symbol's waveform, at instants that are a tap's delay earlier than the samples. */
static void modulate(Ofdm *ofdm, const float *row, const Plane *power, float complex wave[])
{
    int subcarriers = ofdm->arrived.subcarriers;
    memset(ofdm->buffer, 0, ofdm->size * sizeof *ofdm->buffer);
    for (int k = 0; k < subcarriers; k++)
        if (!power || power->at[k / PRB_SUBCARRIERS] > 0)
            ofdm->buffer[bin_of(ofdm, k)] = (row[k] + row[subcarriers + k] * I) * ofdm->ramp[k];
    fftwf_execute(ofdm->to_time);
    memcpy(wave, ofdm->buffer, ofdm->size * sizeof *wave);
}

/* A delay beyond the prefix lets the end of the symbol before into the window. For the rare delay beyond a
 * whole symbol, that one stands in for those before it. */
static void add_echo(Ofdm *ofdm, int symbol, double delay_samples, float complex start, float complex end,
                     float complex heard[])
{
    const float complex *own = ofdm->waves + symbol % 2 * ofdm->size,
                        *before = ofdm->waves + (symbol + 1) % 2 * ofdm->size;
    int prefix = prefix_samples(ofdm, symbol);
    float complex step = (end - start) / (float)ofdm->size;
    for (int n = 0; n < ofdm->size; n++)
        heard[n] += (start + step * (float)n) *
                    (n + prefix >= delay_samples ? own[n] : before[(n + prefix) & (ofdm->size - 1)]);
}

static void send_tap(Ofdm *ofdm, int tap, int taps, double delay_us, const Signal *sent, const Plane *power)
{
    int receivers = ofdm->arrived.antennas;
    double delay_samples = delay_us * ofdm->grid.subcarrier_mhz * ofdm->size;
    for (int k = 0; k < sent->subcarriers; k++)
        ofdm->ramp[k] = (float complex)phasor(-grid_frequency_mhz(&ofdm->grid, k) * delay_us);
    for (int a = 0; a < sent->antennas; a++) {
        memset(ofdm->waves, 0, 2 * ofdm->size * sizeof *ofdm->waves);
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++) {
            modulate(ofdm, signal_row(sent, symbol, a), power, ofdm->waves + symbol % 2 * ofdm->size);
            for (int r = 0; r < receivers; r++) {
                int gain = (r * sent->antennas + a) * taps + tap;
                add_echo(ofdm, symbol, delay_samples, ofdm->gains[symbol][0][gain], ofdm->gains[symbol][1][gain],
                         ofdm->heard + (symbol * receivers + r) * ofdm->size);
            }
        }
    }
}

static void demodulate(Ofdm *ofdm, int symbol, int antenna, float scale)
{
    Signal *arrived = &ofdm->arrived;
    float *row = signal_row(arrived, symbol, antenna);
    memcpy(ofdm->buffer, ofdm->heard + (symbol * arrived->antennas + antenna) * ofdm->size,
           ofdm->size * sizeof *ofdm->buffer);
    fftwf_execute(ofdm->to_frequency);
    for (int k = 0; k < arrived->subcarriers; k++) {
        row[k] = crealf(ofdm->buffer[bin_of(ofdm, k)]) * scale;
        row[arrived->subcarriers + k] = cimagf(ofdm->buffer[bin_of(ofdm, k)]) * scale;
    }
}

const Signal *ofdm_propagate(Ofdm *ofdm, const Scene *scene, const Path *path, int point, const Signal *sent,
                             const Plane *power)
{
    const Path *branch = path_to_point(path, point);
    const double *delay_ns;
    int taps = fading_delays(branch->fading, &delay_ns);
    double window = 1 / (ofdm->grid.subcarrier_mhz * 1e6 * ofdm->grid.symbol_s); /* in symbols */
    int antennas = ofdm->arrived.antennas = scene->antennas / scene_points(scene);
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int end = 0; end < 2; end++)
            fading_taps(
                branch->fading,
                scene_path_moment(scene, path,
                                  (symbol - (GRID_SYMBOLS - 1) / 2.0 + (end - 0.5) * window) * ofdm->grid.symbol_s),
                ofdm->gains[symbol][end]);
    memset(ofdm->heard, 0, sizeof *ofdm->heard * GRID_SYMBOLS * antennas * ofdm->size);
    for (int tap = 0; tap < taps; tap++)
        send_tap(ofdm, tap, taps, delay_ns[tap] / 1000, sent, power);
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int r = 0; r < antennas; r++)
            demodulate(ofdm, symbol, r, scene_amplitude(scene, branch) / (float)ofdm->size);
    return &ofdm->arrived;
}
