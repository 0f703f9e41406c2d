#include "phy/mimo/receiver_kernel.h"

#include "core/simd.h"

/* Added to a diagonal, relative to it, so that rounding cannot make a singular matrix look well conditioned. It acts
 * as noise, and so limits every SINR to about 57 dB. */
#define LOADING 2e-6F
#define TINY 1e-15F

enum { SQUARE = MAX_ANTENNAS * MAX_ANTENNAS, BLOCK_SQUARE = MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS };

/* Calls an inline function with its first two arguments as constants, for the usual sizes. */
#define WITH_SIZES(function, a, b, ...)                   \
    ((a) == 2 && (b) == 1   ? function(2, 1, __VA_ARGS__) \
     : (a) == 2 && (b) == 2 ? function(2, 2, __VA_ARGS__) \
     : (a) == 2 && (b) == 4 ? function(2, 4, __VA_ARGS__) \
     : (a) == 4 && (b) == 1 ? function(4, 1, __VA_ARGS__) \
     : (a) == 4 && (b) == 2 ? function(4, 2, __VA_ARGS__) \
     : (a) == 4 && (b) == 3 ? function(4, 3, __VA_ARGS__) \
     : (a) == 4 && (b) == 4 ? function(4, 4, __VA_ARGS__) \
                            : function(a, b, __VA_ARGS__))

KERNEL_INLINE void add_interferer_sized(int rx, int tx, int points, const Plane channel[], const Plane sent[],
                                        const PointMap *map, Plane covariance[])
{
    for (int point = 0; point < points; point += LANES) {
        VInt prb = vi_load(map->prb + point);
        VComplex c[SQUARE];
        for (int a = 0; a < tx; a++)
            for (int b = a; b < tx; b++) {
                c[a * tx + b].re = vf_pick(&sent[a * tx + b], map->carrier_prbs, prb);
                c[a * tx + b].im = a == b ? vf_all(0) : vf_pick(&sent[b * tx + a], map->carrier_prbs, prb);
                c[b * tx + a] = vc_conj(c[a * tx + b]);
            }
        for (int r = 0; r < rx; r++) {
            VComplex row[MAX_ANTENNAS]; /* of H C */
            for (int b = 0; b < tx; b++) {
                row[b] = vc_scale(vc_load(channel, r * tx + b, point), c[b * tx + b].re);
                for (int a = 0; a < tx; a++)
                    row[b] = a == b ? row[b] : vc_mac(row[b], vc_load(channel, r * tx + a, point), c[a * tx + b]);
            }
            for (int s = r; s < rx; s++) {
                VComplex sum = {vf_load(covariance[r * rx + s].at + point), vf_load(covariance[s * rx + r].at + point)};
                for (int b = 0; b < tx; b++)
                    sum = vc_mac_conj(sum, vc_load(channel, s * tx + b, point), row[b]);
                vc_store_hermitian(covariance, rx, r, s, point, sum);
            }
        }
    }
}

static void add_interferer(Shape shape, const Plane channel[], const Plane sent[], const PointMap *map,
                           Plane covariance[])
{
    WITH_SIZES(add_interferer_sized, shape.receivers, shape.transmitters, shape.points, channel, sent, map, covariance);
}

static void start_white(Shape shape, float noise, const float gains[], const Plane *const powers[], int count,
                        const PointMap *map, Plane covariance[])
{
    Plane white = {{0}};
    int last = map->prb[shape.points - 1];
    for (int prb = map->prb[0] / LANES * LANES; prb <= last; prb += LANES) {
        VFloat even = vf_all(noise), odd = vf_all(0);
        for (int i = 0; i < count; i += 2) {
            even += vf_load(powers[i]->at + prb) * gains[i];
            odd += i + 1 < count ? vf_load(powers[i + 1]->at + prb) * gains[i + 1] : vf_all(0);
        }
        vf_store(white.at + prb, even + odd);
    }
    for (int point = 0; point < shape.points; point += LANES) {
        VFloat power = vf_pick(&white, map->carrier_prbs, vi_load(map->prb + point));
        for (int i = 0; i < shape.receivers * shape.receivers; i++)
            vf_store(covariance[i].at + point, i % (shape.receivers + 1) == 0 ? power : vf_all(0));
    }
}

/* With M + diag(added) = L D L^H, turns the n x cols matrix `z` into L^-1 z and gives the inverse of D. It reads and
 * destroys the upper triangle of the Hermitian M. A `triangular` z is lower triangular. */
KERNEL_INLINE void eliminate(int n, VComplex m[], const VFloat added[], int cols, gboolean triangular, VComplex z[],
                             VFloat inverse_pivot[])
{
    for (int k = 0; k < n; k++) {
        inverse_pivot[k] = 1 / (vf_max(m[k * n + k].re, vf_all(0)) + added[k]);
        for (int i = k + 1; i < n; i++) {
            VComplex factor = vc_scale(m[k * n + i], -inverse_pivot[k]);
            for (int j = i; j < n; j++)
                m[i * n + j] = vc_mac_conj(m[i * n + j], factor, m[k * n + j]);
            for (int j = 0; j < (triangular ? k + 1 : cols); j++)
                z[i * cols + j] = vc_mac_conj(z[i * cols + j], factor, z[k * cols + j]);
        }
    }
}

/* Element (a, b) of z^H diag(weights) z, from row `first` down. */
KERNEL_INLINE VComplex weighted_gram(int rows, int cols, const VComplex z[], const VFloat weights[], int first, int a,
                                     int b)
{
    VComplex sum = vc_zero();
    for (int r = first; r < rows; r++)
        sum = vc_mac_conj(sum, vc_scale(z[r * cols + a], weights[r]), z[r * cols + b]);
    return sum;
}

/* For a receiver that takes the noise to be white. The diagonal is loaded, since a beam into a null of the channel
 * leaves only rounding of both signal and noise, and their ratio could be anything. */
KERNEL_INLINE void weigh_equally(int rx, int tx, const VComplex h[], const VComplex r[], int point, VFloat weights[],
                                 Plane noise[])
{
    VFloat trace = vf_all(0);
    for (int i = 0; i < rx; i++)
        trace += r[i * rx + i].re;
    VFloat weight = (float)rx / trace;
    for (int i = 0; i < rx; i++)
        weights[i] = weight;
    for (int b = 0; b < tx; b++) {
        VComplex column[MAX_ANTENNAS]; /* of R H */
        for (int i = 0; i < rx; i++) {
            column[i] = vc_zero();
            for (int k = 0; k < rx; k++)
                column[i] = vc_mac(column[i], r[i * rx + k], h[k * tx + b]);
        }
        for (int a = 0; a <= b; a++) {
            VComplex sum = vc_zero();
            for (int i = 0; i < rx; i++)
                sum = vc_mac_conj(sum, h[i * tx + a], column[i]);
            for (int i = 0; a == b && i < rx; i++)
                sum.re += vc_norm(h[i * tx + a]) * trace * (LOADING / (float)rx);
            vc_store_hermitian(noise, tx, a, b, point, vc_scale(sum, weight * weight));
        }
    }
}

KERNEL_INLINE void match_sized(int rx, int tx, int points, const Plane channel[], const Plane covariance[],
                               gboolean whitens, Matched out)
{
    for (int point = 0; point < points; point += LANES) {
        VComplex h[SQUARE], r[SQUARE];
        VFloat weights[MAX_ANTENNAS], added[MAX_ANTENNAS];
        for (int i = 0; i < rx; i++)
            for (int a = 0; a < tx; a++)
                h[i * tx + a] = vc_load(channel, i * tx + a, point);
        vc_load_hermitian(covariance, rx, point, r);
        for (int i = 0; i < rx; i++)
            added[i] = r[i * rx + i].re * LOADING;
        if (whitens)
            eliminate(rx, r, added, tx, FALSE, h, weights);
        else
            weigh_equally(rx, tx, h, r, point, weights, out.noise);
        for (int a = 0; a < tx; a++)
            for (int b = a; b < tx; b++)
                vc_store_hermitian(out.gain, tx, a, b, point, weighted_gram(rx, tx, h, weights, 0, a, b));
    }
}

static void match(Shape shape, const Plane channel[], const Plane covariance[], gboolean whitens, Matched out)
{
    WITH_SIZES(match_sized, shape.receivers, shape.transmitters, shape.points, channel, covariance, whitens, out);
}

/* The block being received. */
typedef struct {
    const Nti *nti;
    Mask units;
    int symbols[MAX_BLOCK_SYMBOLS];
} Block;

KERNEL_INLINE VComplex weight_of(const Block *block, int tx, int unit, int antenna, int member)
{
    float complex weight = block->nti->weights[(unit * block->nti->symbols + block->symbols[member]) * tx + antenna];
    return vc_all(crealf(weight), cimagf(weight));
}

/* Eq. 10: the sum over the units of G^H P G, conjugated where the unit is. Gives the whole n x n matrix. */
KERNEL_INLINE void project(int tx, int n, const Block *block, const Matched units[], gboolean of_noise, int point,
                           VComplex sum[])
{
    for (int i = 0; i < n; i++)
        for (int k = i; k < n; k++)
            sum[i * n + k] = vc_zero();
    FOR_EACH_BIT (unit, block->units) {
        VComplex p[SQUARE];
        vc_load_hermitian(of_noise ? units[unit].noise : units[unit].gain, tx, point, p);
        float sign = block->nti->conjugated & BIT(unit) ? -1.0F : 1.0F;
        for (int k = 0; k < n; k++) {
            VComplex column[MAX_ANTENNAS]; /* of P G */
            for (int a = 0; a < tx; a++) {
                column[a] = vc_scale(weight_of(block, tx, unit, a, k), p[a * tx + a].re);
                for (int b = 0; b < tx; b++)
                    column[a] = a == b ? column[a] : vc_mac(column[a], p[a * tx + b], weight_of(block, tx, unit, b, k));
            }
            for (int i = 0; i <= k; i++) {
                VComplex element = vc_zero();
                for (int a = 0; a < tx; a++)
                    element = vc_mac_conj(element, weight_of(block, tx, unit, a, i), column[a]);
                sum[i * n + k].re += element.re;
                sum[i * n + k].im += i == k ? vf_all(0) : element.im * sign;
            }
        }
    }
    for (int i = 0; i < n; i++)
        for (int k = 0; k < i; k++)
            sum[i * n + k] = vc_conj(sum[k * n + i]);
}

/* With F = (A + diag(added))^-1, the filtered channel F A is I - F diag(added). */
KERNEL_INLINE VFloat filtered_sinr(int n, int k, const VComplex z[], const VFloat inverse_pivot[], const VFloat added[],
                                   const VComplex noise[])
{
    VComplex f[MAX_BLOCK_SYMBOLS]; /* column k of F */
    VFloat wanted = vf_all(0), rest = vf_all(1e-30F);
    for (int i = 0; i < n; i++) {
        f[i] = weighted_gram(n, n, z, inverse_pivot, MAX(i, k), i, k);
        if (i == k)
            wanted = vf_max(1 - f[i].re * added[i], vf_all(0));
        else
            rest += vc_norm(vc_scale(f[i], added[i]));
    }
    VComplex passed = vc_zero();
    for (int i = 0; i < n; i++) {
        VComplex row = vc_zero();
        for (int j = 0; j < n; j++)
            row = vc_mac(row, noise[i * n + j], f[j]);
        passed = vc_mac_conj(passed, f[i], row);
    }
    return wanted * wanted / (rest + vf_max(passed.re, vf_all(0)));
}

KERNEL_INLINE VFloat matched_sinr(int n, int k, const VComplex gain[], const VComplex noise[])
{
    VFloat wanted = gain[k * n + k].re * gain[k * n + k].re;
    VFloat rest = vf_max(noise[k * n + k].re, vf_all(1e-30F)) + wanted * LOADING;
    for (int i = 0; i < n; i++)
        rest += i == k ? vf_all(0) : vc_norm(gain[k * n + i]);
    return wanted / rest;
}

KERNEL_INLINE void separate_sized(int tx, int n, Receiver receiver, const Block *block, const Matched units[],
                                  int points, Plane sinr[])
{
    for (int point = 0; point < points; point += LANES) {
        VComplex gain[BLOCK_SQUARE], noise[BLOCK_SQUARE], z[BLOCK_SQUARE];
        VFloat added[MAX_BLOCK_SYMBOLS], inverse_pivot[MAX_BLOCK_SYMBOLS];
        project(tx, n, block, units, FALSE, point, gain);
        if (!receiver.whitens)
            project(tx, n, block, units, TRUE, point, noise);
        /* Every filter does the same to a symbol that is alone. */
        if (!receiver.whitens && (receiver.filter == FILTER_MATCHED || n == 1)) {
            for (int k = 0; k < n; k++)
                vf_store(sinr[block->symbols[k]].at + point, matched_sinr(n, k, gain, noise));
            continue;
        }
        for (int k = 0; k < n; k++) {
            added[k] = vf_max(gain[k * n + k].re, vf_all(0)) * LOADING + (receiver.filter == FILTER_MMSE ? 1.0F : TINY);
            for (int i = 0; i <= k; i++)
                z[k * n + i] = vc_all(i == k, 0);
        }
        eliminate(n, gain, added, n, TRUE, z, inverse_pivot);
        for (int k = 0; k < n; k++) {
            VFloat result = receiver.whitens ? 1 / (weighted_gram(n, n, z, inverse_pivot, k, k, k).re * added[k]) - 1
                                             : filtered_sinr(n, k, z, inverse_pivot, added, noise);
            vf_store(sinr[block->symbols[k]].at + point, vf_max(result, vf_all(0)));
        }
    }
}

static void separate(Receiver receiver, const Nti *nti, NtiBlock symbols, const Matched units[], int points,
                     Plane sinr[])
{
    g_assert(!receiver.whitens || receiver.filter == FILTER_MMSE);
    Block block = {nti, symbols.units, {0}};
    int count = 0;
    FOR_EACH_BIT (symbol, symbols.symbols)
        block.symbols[count++] = symbol;
    WITH_SIZES(separate_sized, nti->antennas, count, receiver, &block, units, points, sinr);
}

static void accumulate(const Plane *plane, float weight, gboolean first, int points, Plane *sum)
{
    for (int point = 0; point < points; point += LANES)
        vf_store(sum->at + point, (first ? vf_all(0) : vf_load(sum->at + point)) + vf_load(plane->at + point) * weight);
}

static float total(const Plane *plane, int points)
{
    static const int32_t lanes[PLANE_STEP] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    VFloat sums = vf_all(0);
    for (int point = 0; point < points; point += LANES)
        sums += vf_select(vi_load(lanes) < points - point, vf_load(plane->at + point), vf_all(0));
    float sum = 0;
    for (int lane = 0; lane < LANES; lane += 4)
        sum += (sums[lane] + sums[lane + 1]) + (sums[lane + 2] + sums[lane + 3]);
    return sum;
}

const ReceiverKernels KERNEL_TABLE(receiver_kernels) = {add_interferer, start_white, match,
                                                        separate,       accumulate,  total};
