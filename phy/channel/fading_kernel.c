#include "phy/channel/fading_kernel.h"

#include <math.h>
#include <string.h>

#include "core/prefetch.h"
#include "core/simd.h"
#include "phy/channel/profiles.h"

enum { MAX_RAYS = 16 };

/* In double precision until the whole turns are gone, since a long run travels millions of wavelengths. */
KERNEL_INLINE VComplex ray_phasor(VFloat cosine, double wavelengths)
{
    typedef double VDouble __attribute__((vector_size(8 * LANES)));
    const double rounder = 0x1.8p52;
    VDouble turns = __builtin_convertvector(cosine, VDouble) * wavelengths;
    return vc_phasor(__builtin_convertvector(turns - ((turns + rounder) - rounder), VFloat));
}

static void sum_unsteered(const Waves *waves, double wavelengths, float *taps)
{
    int count = waves->taps, set_size = 2 * waves->pairs * count;
    prefetch_span(waves->levels, waves->levels + waves->rays * set_size);
    VComplex turned[MAX_PROFILE_TAPS / LANES][MAX_RAYS];
    for (int first = 0; first < count; first += LANES)
        for (int ray = 0; ray < waves->rays; ray++)
            turned[first / LANES][ray] =
                vc_scale(ray_phasor(vf_load(waves->cosines + ray * count + first), wavelengths), vf_all(waves->level));
    /* In rising order of address, so that each store overwrites the lanes that the one before ran over. */
    for (int at = 0; at < set_size; at += 2 * count) {
        VComplex sums[MAX_PROFILE_TAPS / LANES];
        for (int first = 0; first < count; first += LANES) {
            VComplex sum = vc_zero();
            const int16_t *weight = waves->levels + at + first;
            for (int ray = 0; ray < waves->rays; ray++, weight += set_size)
                sum = vc_add(sum, vc_product((VComplex){vf_load_shorts(weight), vf_load_shorts(weight + count)},
                                             turned[first / LANES][ray]));
            sums[first / LANES] = sum;
            vf_store(taps + at + first, sum.re);
        }
        for (int first = 0; first < count; first += LANES)
            vf_store(taps + at + count + first, sums[first / LANES].im);
    }
}

/* `first` times a ray's phase at each place of a panel. */
KERNEL_INLINE void steer(Panel panel, const float *across, const float *up, VComplex first, VComplex phases[])
{
    phases[0] = first;
    if (panel.columns > 1) {
        VComplex step = vc_phasor(vf_load(across));
        for (int column = 1; column < panel.columns; column++)
            phases[column] = vc_product(phases[column - 1], step);
    }
    if (panel.rows > 1) {
        VComplex step = vc_phasor(vf_load(up));
        for (int place = panel.columns; place < panel.rows * panel.columns; place++)
            phases[place] = vc_product(phases[place - panel.columns], step);
    }
}

/* One ray of each tap from `first` on. */
KERNEL_INLINE void add_steered(const Waves *waves, int ray, int first, double wavelengths, VComplex *sum)
{
    Panel rx = waves->receiver, tx = waves->transmitter;
    int count = waves->taps;
    const float *steps = waves->steps + ray * STEPS * count + first;
    const float *weights = waves->weights + ray * waves_set_size(waves) + first;
    VComplex at_rx[MAX_PORTS], at_tx[MAX_PORTS];
    steer(rx, steps + RECEIVER_ACROSS * count, steps + RECEIVER_UP * count,
          ray_phasor(vf_load(waves->cosines + ray * count + first), wavelengths), at_rx);
    steer(tx, steps + TRANSMITTER_ACROSS * count, steps + TRANSMITTER_UP * count, vc_all(1, 0), at_tx);
    for (int rx_slant = 0; rx_slant < rx.slants; rx_slant++)
        for (int r = 0; r < rx.rows * rx.columns; r++)
            for (int tx_slant = 0; tx_slant < tx.slants; tx_slant++) {
                const float *weight = weights + 2 * (rx_slant * tx.slants + tx_slant) * count;
                VComplex heard = vc_product((VComplex){vf_load(weight), vf_load(weight + count)}, at_rx[r]);
                for (int t = 0; t < tx.rows * tx.columns; t++, sum++)
                    *sum = vc_mac(*sum, heard, at_tx[t]);
            }
}

static void sum_steered(const Waves *waves, double wavelengths, float *taps)
{
    for (int first = 0, count = waves->taps; first < count; first += LANES) {
        VComplex sums[MAX_PAIRS];
        memset(sums, 0, waves->pairs * sizeof *sums);
        for (int ray = 0; ray < waves->rays; ray++)
            add_steered(waves, ray, first, wavelengths, sums);
        size_t bytes = MIN(LANES, count - first) * sizeof(float);
        for (int pair = 0; pair < waves->pairs; pair++) {
            memcpy(taps + 2 * pair * count + first, &sums[pair].re, bytes);
            memcpy(taps + (2 * pair + 1) * count + first, &sums[pair].im, bytes);
        }
    }
}

static void sum_rays(const Waves *waves, double wavelengths, float *taps)
{
    (waves->steps ? sum_steered : sum_unsteered)(waves, wavelengths, taps);
}

static float quantise(const float *values, int count, int16_t *out)
{
    typedef int16_t VShort __attribute__((vector_size(2 * LANES)));
    const float rounder = 0x1.8p23F;
    VFloat peaks = vf_all(1e-20F);
    for (int i = 0; i < count; i += LANES) {
        VFloat x = vf_select(vi_lanes() < count - i, vf_load(values + i), vf_all(0));
        peaks = vf_max(vf_max(x, -x), peaks);
    }
    float peak = 0;
    for (int lane = 0; lane < LANES; lane++)
        peak = MAX(peak, peaks[lane]);
    for (int i = 0; i < count; i += LANES) {
        /* The sum's low bits are the nearest whole number. */
        VShort levels = __builtin_convertvector((VInt)(vf_load(values + i) * (INT16_MAX / peak) + rounder), VShort);
        if (i + LANES <= count)
            memcpy(out + i, &levels, sizeof levels);
        else
            memcpy(out + i, &levels, (count - i) * sizeof *out);
    }
    return peak / INT16_MAX;
}

static void blend(const int16_t *knots, const float weights[4], int count, float *out)
{
    VFloat a = vf_all(weights[0]), b = vf_all(weights[1]), c = vf_all(weights[2]), d = vf_all(weights[3]);
    for (const int16_t *at = knots; at < knots + count; at += LANES, out += LANES)
        vf_store(out, vf_load_shorts(at) * a + vf_load_shorts(at + count) * b + vf_load_shorts(at + 2 * count) * c +
                          vf_load_shorts(at + 3 * count) * d);
}

static void phasors(const Plane *frequency_mhz, int points, float delay_us, Plane out[2])
{
    for (int point = 0; point < points; point += LANES)
        vc_store(out, 0, point, vc_phasor(vf_load(frequency_mhz->at + point) * -delay_us));
}

/* Several pairs at once, so that each phasor is loaded once and the sums do not wait for each other. */
KERNEL_INLINE void respond(const float *tap_set, int taps, int pairs, const Plane turned[], int points, float amplitude,
                           Plane channel[])
{
    for (int point = 0; point < points; point += LANES) {
        VComplex sums[4] = {vc_zero(), vc_zero(), vc_zero(), vc_zero()};
        for (int tap = 0; tap < taps; tap++) {
            VComplex turn = vc_load(turned, tap, point);
#pragma GCC unroll 4
            for (int pair = 0; pair < pairs; pair++)
                sums[pair] = vc_mac(sums[pair],
                                    vc_all(tap_set[2 * pair * taps + tap], tap_set[(2 * pair + 1) * taps + tap]), turn);
        }
#pragma GCC unroll 4
        for (int pair = 0; pair < pairs; pair++)
            vc_store(channel, pair, point, vc_scale(sums[pair], vf_all(amplitude)));
    }
}

static void response(const float *tap_set, int taps, int pairs, const Plane turned[], int points, float amplitude,
                     Plane channel[])
{
    int pair = 0;
    for (; pair + 4 <= pairs; pair += 4)
        respond(tap_set + 2 * pair * taps, taps, 4, turned, points, amplitude, channel + 2 * pair);
    for (; pair < pairs; pair++)
        respond(tap_set + 2 * pair * taps, taps, 1, turned, points, amplitude, channel + 2 * pair);
}

const FadingKernels KERNEL_TABLE(fading_kernels) = {sum_rays, quantise, blend, phasors, response};
