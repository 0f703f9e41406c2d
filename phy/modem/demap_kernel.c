/* Max-log demapping in closed form. For QAM no product feeds a sum, so fused multiply-adds cannot arise and every
 * instruction set gives the same soft bits. */
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "phy/modem/demap.h"
#include "phy/modem/modem.h"

KERNEL_INLINE VFloat magnitude(VFloat x)
{
    return (VFloat)((VInt)x & INT32_MAX);
}

/* `size` with the sign of `x`. */
KERNEL_INLINE VFloat signed_as(VFloat size, VFloat x)
{
    return (VFloat)((VInt)size | ((VInt)x & INT32_MIN));
}

KERNEL_INLINE VInt quantised(VFloat llr)
{
    VFloat size = vf_min(vf_max(magnitude(llr), vf_all(0)), vf_all(LLR_MAX));
    return __builtin_convertvector(signed_as(size + 0.5F, llr), VInt);
}

/* One axis, whose levels are the odd numbers. For a sign bit, the nearest level 2 i + 1 competes with -1, and their
 * squared distances differ by 4 (i + 1) (|y| - i). Folding the axis makes the next bit a sign bit in its turn. */
KERNEL_INLINE void demap_axis(int qm, VFloat y, VFloat gain, VInt *llrs)
{
#pragma GCC unroll 4
    for (int bit = 0; bit < qm; bit += 2) {
        int levels = 1 << ((qm - bit) / 2 - 1);
        VFloat size = magnitude(y), i = {0};
        if (levels > 1)
            i = __builtin_convertvector(__builtin_convertvector(vf_min(size * 0.5F, vf_all(levels - 1)), VInt), VFloat);
        llrs[bit] = quantised(signed_as((i + 1) * (size - i), y) * gain);
        y = (float)levels - size;
    }
}

/* For points of equal power, squared distances differ by twice the difference of the projections. */
KERNEL_INLINE void demap_8psk(VFloat re, VFloat im, VFloat gain, VInt *llrs)
{
    const float far = 0.92387953F, near = 0.38268343F; /* cos and sin of pi / 8 */
    VFloat x = magnitude(re), y = magnitude(im);
    VFloat flat = far * x + near * y, steep = near * x + far * y, best = vf_max(flat, steep);
    llrs[0] = quantised(signed_as(magnitude(best - vf_max(near * y - far * x, far * y - near * x)), re) * gain);
    llrs[1] = quantised(signed_as(magnitude(best - vf_max(near * x - far * y, far * x - near * y)), im) * gain);
    llrs[2] = quantised((flat - steep) * gain);
}

/* The soft bits of LANES symbols, in the order of transmission. Pairs move as one word, which halves the work. */
KERNEL_INLINE void interleave(int qm, const VInt *planes, Llr *llrs)
{
    if (qm % 2) {
        for (int lane = 0; lane < LANES; lane++)
            for (int bit = 0; bit < qm; bit++)
                llrs[lane * qm + bit] = (Llr)planes[bit][lane];
        return;
    }
#pragma GCC unroll 4
    for (int bit = 0; bit < qm; bit += 2) {
        int low = G_BYTE_ORDER == G_LITTLE_ENDIAN ? 0 : 1;
        VInt pairs = (planes[bit + low] & 0xFFFF) | planes[bit + 1 - low] * 0x10000;
        int32_t words[LANES];
        memcpy(words, &pairs, sizeof words);
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++)
            memcpy(llrs + lane * qm + bit, &words[lane], sizeof *words);
    }
}

KERNEL_INLINE void demap_vector(int qm, VFloat re, VFloat im, VFloat noise, Llr *llrs)
{
    VInt planes[MODEM_MAX_QM];
    if (qm == 1) {
        planes[0] = quantised((re + im) * ((float)(2 * M_SQRT2 * LLR_PER_NAT) / noise));
    } else if (qm == 3) {
        demap_8psk(re, im, 2.0F * LLR_PER_NAT / noise, planes);
    } else {
        float power = (float)qam_power(qm);
        VFloat gain = 4 * LLR_PER_NAT / power / noise;
        demap_axis(qm, re * sqrtf(power), gain, planes);
        demap_axis(qm, im * sqrtf(power), gain, planes + 1);
    }
    interleave(qm, planes, llrs);
}

KERNEL_INLINE void demap_all(int qm, const float *re, const float *im, const float *noise, int symbols, Llr *llrs)
{
    int at = 0;
    for (; at + LANES <= symbols; at += LANES)
        demap_vector(qm, vf_load(re + at), vf_load(im + at), vf_load(noise + at), llrs + at * qm);
    if (at == symbols)
        return;
    VFloat last_re = {0}, last_im = {0}, last_noise = vf_all(1);
    Llr last_llrs[LANES * MODEM_MAX_QM];
    for (int lane = 0; at + lane < symbols; lane++) {
        last_re[lane] = re[at + lane];
        last_im[lane] = im[at + lane];
        last_noise[lane] = noise[at + lane];
    }
    demap_vector(qm, last_re, last_im, last_noise, last_llrs);
    memcpy(llrs + at * qm, last_llrs, sizeof(Llr) * (symbols - at) * qm);
}

/* A constant `qm` gives each modulation a loop of its own. */
static void demap(int qm, const float *re, const float *im, const float *noise, int symbols, Llr *llrs)
{
    if (qm == 1)
        demap_all(1, re, im, noise, symbols, llrs);
    else if (qm == 2)
        demap_all(2, re, im, noise, symbols, llrs);
    else if (qm == 3)
        demap_all(3, re, im, noise, symbols, llrs);
    else if (qm == 4)
        demap_all(4, re, im, noise, symbols, llrs);
    else if (qm == 6)
        demap_all(6, re, im, noise, symbols, llrs);
    else
        demap_all(8, re, im, noise, symbols, llrs);
}

const DemapKernels KERNEL_TABLE(demap_kernels) = {demap};
