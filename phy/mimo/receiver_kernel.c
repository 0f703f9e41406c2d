#include "phy/mimo/receiver_kernel.h"

#include "phy/mimo/algebra.h"

#define TINY 1e-15F

enum { BLOCK_SQUARE = MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS };

/* The block being received. */
typedef struct {
    const Nti *nti;
    Mask units;
    int symbols[MAX_BLOCK_SYMBOLS];
} Block;

static int block_of(const Nti *nti, NtiBlock members, Block *block)
{
    int count = 0;
    block->nti = nti;
    block->units = members.units;
    FOR_EACH_BIT (symbol, members.symbols)
        block->symbols[count++] = symbol;
    return count;
}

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

/* Eq. 11: the sum over the units of G^H times what was received, conjugated where the unit is. */
KERNEL_INLINE void gather(int tx, int n, const Block *block, const Matched units[], int point, VComplex sum[])
{
    for (int k = 0; k < n; k++) {
        sum[k] = vc_zero();
        FOR_EACH_BIT (unit, block->units) {
            VComplex element = vc_zero();
            for (int a = 0; a < tx; a++)
                element =
                    vc_mac_conj(element, weight_of(block, tx, unit, a, k), vc_load(units[unit].received, a, point));
            sum[k].re += element.re;
            sum[k].im += block->nti->conjugated & BIT(unit) ? -element.im : element.im;
        }
    }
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
    VFloat wanted = gain[k * n + k].re * vf_max(gain[k * n + k].re, vf_all(0));
    VFloat rest = vf_max(noise[k * n + k].re, vf_all(1e-30F)) + wanted * LOADING;
    for (int i = 0; i < n; i++)
        rest += i == k ? vf_all(0) : vc_norm(gain[k * n + i]);
    return wanted / rest;
}

/* Where the receiver's belief of the noise is right, the filter's own error tells the SINR. */
KERNEL_INLINE void invert_block(int n, Filter filter, VComplex gain[], const VComplex *noise, VFloat sinr[],
                                VComplex *estimates)
{
    VComplex z[BLOCK_SQUARE];
    VFloat added[MAX_BLOCK_SYMBOLS], inverse_pivot[MAX_BLOCK_SYMBOLS];
    for (int k = 0; k < n; k++)
        added[k] = vf_max(gain[k * n + k].re, vf_all(0)) * LOADING + (filter == FILTER_MMSE ? 1.0F : TINY);
    factor_inverse(n, gain, added, z, inverse_pivot);
    if (estimates)
        solve(n, z, inverse_pivot, 1, estimates);
    for (int k = 0; k < n; k++) {
        VFloat error = weighted_gram(n, n, z, inverse_pivot, k, k, k).re * added[k];
        sinr[k] = vf_max(noise ? filtered_sinr(n, k, z, inverse_pivot, added, noise) : 1 / error - 1, vf_all(0));
        if (estimates)
            estimates[k] = vc_scale(estimates[k], 1 / vf_max(1 - error, vf_all(TINY)));
    }
}

KERNEL_INLINE void separate_sized(int tx, int n, Receiver receiver, const Block *block, const Matched units[],
                                  int points, Separated out)
{
    for (int point = 0; point < points; point += LANES) {
        VComplex gain[BLOCK_SQUARE], noise[BLOCK_SQUARE], estimates[MAX_BLOCK_SYMBOLS];
        VFloat sinr[MAX_BLOCK_SYMBOLS];
        project(tx, n, block, units, FALSE, point, gain);
        if (!receiver.whitens)
            project(tx, n, block, units, TRUE, point, noise);
        for (int k = 0; k < n; k++)
            estimates[k] = vc_zero();
        if (out.estimates)
            gather(tx, n, block, units, point, estimates);
        /* Every filter does the same to a symbol that is alone. */
        if (receiver.filter == FILTER_MATCHED || n == 1)
            for (int k = 0; k < n; k++) {
                sinr[k] = matched_sinr(n, k, gain, receiver.whitens ? gain : noise);
                if (out.estimates)
                    estimates[k] = vc_scale(estimates[k], 1 / vf_max(gain[k * n + k].re, vf_all(1e-30F)));
            }
        else
            invert_block(n, receiver.filter, gain, receiver.whitens ? NULL : noise, sinr,
                         out.estimates ? estimates : NULL);
        for (int k = 0; k < n; k++) {
            vf_store(out.sinr[block->symbols[k]].at + point, sinr[k]);
            if (out.estimates)
                vc_store(out.estimates, block->symbols[k], point, estimates[k]);
        }
    }
}

static void separate(Receiver receiver, const Nti *nti, NtiBlock members, const Matched units[], int points,
                     Separated out)
{
    g_assert(!receiver.whitens || receiver.filter == FILTER_MMSE);
    Block block;
    int count = block_of(nti, members, &block);
    WITH_SYMBOLS(separate_sized, nti->antennas, count, receiver, &block, units, points, out);
}

static void expose(const Nti *nti, NtiBlock members, const Matched units[], int points, Plane gain[], Plane matched[])
{
    Block block;
    int n = block_of(nti, members, &block);
    for (int point = 0; point < points; point += LANES) {
        VComplex matrix[BLOCK_SQUARE], vector[MAX_BLOCK_SYMBOLS];
        project(nti->antennas, n, &block, units, FALSE, point, matrix);
        gather(nti->antennas, n, &block, units, point, vector);
        for (int i = 0; i < n; i++) {
            vc_store(matched, i, point, vector[i]);
            for (int k = 0; k < n; k++)
                vc_store(gain, i * n + k, point, matrix[i * n + k]);
        }
    }
}

static void precode(const Nti *nti, int unit, Mask symbols, const Plane values[], int points, Plane antennas[])
{
    float sign = nti->conjugated & BIT(unit) ? -1.0F : 1.0F;
    for (int a = 0; a < nti->antennas; a++)
        for (int point = 0; point < points; point += LANES) {
            VComplex sum = vc_zero();
            FOR_EACH_BIT (k, symbols) {
                float complex weight = nti->weights[(unit * nti->symbols + k) * nti->antennas + a];
                VComplex value = vc_load(values, k, point);
                sum = vc_mac(sum, vc_all(crealf(weight), cimagf(weight)), (VComplex){value.re, value.im * sign});
            }
            vc_store(antennas, a, point, sum);
        }
}

const ReceiverKernels KERNEL_TABLE(receiver_kernels) = {separate, expose, precode};
