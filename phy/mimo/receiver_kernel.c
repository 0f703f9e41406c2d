#include "phy/mimo/receiver_kernel.h"

#include "phy/mimo/algebra.h"

#define TINY 1e-15F
#define ROUNDING 0x1p-22F /* of x times 1 / x, which a channel of zeros must not pass for a signal */

enum { BLOCK_SQUARE = MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS };

/* The block being received. */
typedef struct {
    const Nti *nti;
    Mask units;
    int symbols[MAX_BLOCK_SYMBOLS];
    int on_air[MAX_BLOCK_SYMBOLS]; /* how many of them, from the first, are left when each is received */
} Block;

static int add_members(Block *block, int count, Mask symbols)
{
    int first = count;
    FOR_EACH_BIT (symbol, symbols)
        block->symbols[count++] = symbol;
    for (int k = first; k < count; k++)
        block->on_air[k] = count;
    return count;
}

/* The last codeword comes first, so that one factorisation serves every stage of cancellation. */
static int block_of(const Nti *nti, NtiBlock members, gboolean in_turn, Block *block)
{
    block->nti = nti;
    block->units = members.units;
    if (!in_turn)
        return add_members(block, 0, members.symbols);
    int count = 0;
    for (int codeword = nti->codewords - 1; codeword >= 0; codeword--)
        count = add_members(block, count, members.symbols & nti->codeword_symbols[codeword]);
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
    FOR_SIDE (i, 0, n)
        FOR_SIDE (k, i, n)
            sum[i * n + k] = vc_zero();
    FOR_EACH_BIT (unit, block->units) {
        VComplex p[SQUARE];
        vc_load_hermitian(of_noise ? units[unit].noise : units[unit].gain, tx, point, p);
        float sign = block->nti->conjugated & BIT(unit) ? -1.0F : 1.0F;
        FOR_SIDE (k, 0, n) {
            VComplex column[MAX_ANTENNAS]; /* of P G */
            FOR_SIDE (a, 0, tx) {
                column[a] = vc_scale(weight_of(block, tx, unit, a, k), p[a * tx + a].re);
                FOR_SIDE (b, 0, tx)
                    column[a] = a == b ? column[a] : vc_mac(column[a], p[a * tx + b], weight_of(block, tx, unit, b, k));
            }
            FOR_SIDE (i, 0, k + 1) {
                VComplex element = vc_zero();
                FOR_SIDE (a, 0, tx)
                    element = vc_mac_conj(element, weight_of(block, tx, unit, a, i), column[a]);
                sum[i * n + k].re += element.re;
                sum[i * n + k].im += i == k ? vf_all(0) : element.im * sign;
            }
        }
    }
    FOR_SIDE (i, 0, n)
        FOR_SIDE (k, 0, i)
            sum[i * n + k] = vc_conj(sum[k * n + i]);
}

KERNEL_INLINE VFloat weighted_sum(int count, const VFloat values[], const float factors[])
{
    VFloat even = values[0] * factors[0], odd = values[1] * factors[1];
#pragma GCC unroll 8
    for (int i = 2; i < count; i += 2) {
        even += values[i] * factors[i];
        odd += values[i + 1] * factors[i + 1];
    }
    return even + odd;
}

/* The upper triangle of the same, by the scheme's projections, for an even number of antennas. */
KERNEL_INLINE void project_small(int tx, int n, const float *const factors[], const Plane gain[], int point,
                                 VComplex sum[])
{
    VFloat p[SMALL_SIDE * SMALL_SIDE];
#pragma GCC unroll 16
    for (int i = 0; i < tx * tx; i++)
        p[i] = vf_load(gain[i].at + point);
    FOR_SIDE (i, 0, n)
        FOR_SIDE (k, i, n) {
            sum[i * n + k].re = weighted_sum(tx * tx, p, factors[i * n + k]);
            sum[i * n + k].im =
                i == k ? vf_all(0) : weighted_sum(tx * tx, p, factors[i * n + k] + SMALL_SIDE * SMALL_SIDE);
        }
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
            wanted = vf_max(1 - ROUNDING - f[i].re * added[i], vf_all(0));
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
KERNEL_INLINE void invert_block(int n, Filter filter, const int on_air[], VComplex gain[], const VComplex *noise,
                                VFloat sinr[], VComplex *estimates)
{
    VComplex z[BLOCK_SQUARE];
    VFloat added[MAX_BLOCK_SYMBOLS], inverse_pivot[MAX_BLOCK_SYMBOLS];
    FOR_SIDE (k, 0, n)
        added[k] = vf_max(gain[k * n + k].re, vf_all(0)) * LOADING + (filter == FILTER_MMSE ? 1.0F : TINY);
    factor_inverse(n, gain, added, z, inverse_pivot);
    if (estimates)
        solve(n, z, inverse_pivot, 1, estimates);
    FOR_SIDE (k, 0, n) {
        VFloat left[MAX_BLOCK_SYMBOLS];
        FOR_SIDE (r, 0, n)
            left[r] = r <= k || r < on_air[k] ? inverse_pivot[r] : vf_all(0);
        VFloat error = left[k];
        FOR_SIDE (r, k + 1, n)
            error += vc_norm(z[r * n + k]) * left[r];
        error *= added[k];
        sinr[k] = vf_max(noise ? filtered_sinr(n, k, z, left, added, noise) : 1 / error - 1, vf_all(0));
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
            invert_block(n, receiver.filter, block->on_air, gain, receiver.whitens ? NULL : noise, sinr,
                         out.estimates ? estimates : NULL);
        for (int k = 0; k < n; k++) {
            vf_store(out.sinr[block->symbols[k]].at + point, sinr[k]);
            if (out.estimates)
                vc_store(out.estimates, block->symbols[k], point, estimates[k]);
        }
    }
}

/* The same steps where the SINR alone is wanted and the noise is known, which is most of the abstract PHY's work. */
KERNEL_INLINE void separate_small(int tx, int n, const Block *block, const Plane gain[], int points, Plane out[])
{
    const float *factors[SMALL_SIDE * SMALL_SIDE];
    Mask whole = block->nti->blocks[block->nti->homes[block->symbols[0]].block].symbols;
    FOR_SIDE (k, 0, n) {
        int place = mask_count(whole & (BIT(block->symbols[k]) - 1));
        FOR_SIDE (i, 0, k + 1)
            factors[i * n + k] = (const float *)block->nti->projections[block->symbols[i]][place];
    }
    VComplex matrices[PLANE_POINTS / LANES][SMALL_SIDE * SMALL_SIDE];
    for (int point = 0; point < points; point += LANES)
        project_small(tx, n, factors, gain, point, matrices[point / LANES]);
    for (int point = 0; point < points; point += LANES) {
        VComplex matrix[SMALL_SIDE * SMALL_SIDE];
        VFloat sinr[SMALL_SIDE];
        FOR_SIDE (i, 0, n)
            FOR_SIDE (k, i, n)
                matrix[i * n + k] = matrices[point / LANES][i * n + k];
        if (n == 1)
            sinr[0] = matched_sinr(1, 0, matrix, matrix);
        else
            invert_block(n, FILTER_MMSE, block->on_air, matrix, NULL, sinr, NULL);
        FOR_SIDE (k, 0, n)
            vf_store(out[block->symbols[k]].at + point, sinr[k]);
    }
}

/* FALSE if it has no such size. */
static __attribute__((noinline)) gboolean separate_if_small(int n, const Block *block, const Plane gain[], int points,
                                                            Plane out[])
{
    int tx = block->nti->antennas;
    if (tx == 2 && n <= 2)
        n == 1 ? separate_small(2, 1, block, gain, points, out) : separate_small(2, 2, block, gain, points, out);
    else if (tx == 4 && n <= 2)
        n == 1 ? separate_small(4, 1, block, gain, points, out) : separate_small(4, 2, block, gain, points, out);
    else if (tx == 4)
        n == 3 ? separate_small(4, 3, block, gain, points, out) : separate_small(4, 4, block, gain, points, out);
    return tx == 4 || (tx == 2 && n <= 2);
}

static __attribute__((noinline)) void separate_any(int n, Receiver receiver, const Block *block, const Matched units[],
                                                   int points, Separated out)
{
    WITH_SYMBOLS(separate_sized, block->nti->antennas, n, receiver, block, units, points, out);
}

static void separate(Receiver receiver, const Nti *nti, NtiBlock members, const Matched units[], int points,
                     Separated out)
{
    g_assert(!receiver.whitens || receiver.filter == FILTER_MMSE);
    Block block;
    g_assert(!out.in_turn || (receiver.filter != FILTER_MATCHED && !out.estimates));
    int count = block_of(nti, members, out.in_turn, &block);
    if (!nti->projections || !receiver.whitens || out.estimates || count == 0 ||
        !separate_if_small(count, &block, units[mask_first(members.units)].gain, points, out.sinr))
        separate_any(count, receiver, &block, units, points, out);
}

static void expose(const Nti *nti, NtiBlock members, const Matched units[], int points, Plane gain[], Plane matched[])
{
    Block block;
    int n = block_of(nti, members, FALSE, &block);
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
