#include <math.h>

#include "core/simd.h"
#include "phy/ml/share.h"

enum { MANTISSA_BITS = 23, EXPONENT_BIAS = 127, OTHERS = FEATURES - OWN_FEATURES };

typedef struct {
    VFloat sinr, mmse, gap;
    VFloat weight, weighted[OTHERS];
} Symbol;

/* Of x >= 1, to 2e-5: the series of the inverse hyperbolic tangent, on a mantissa from 1 to 2. */
KERNEL_INLINE VFloat log_two(VFloat x)
{
    VInt exponent = ((VInt)x >> MANTISSA_BITS) - EXPONENT_BIAS;
    VFloat mantissa = (VFloat)((VInt)x - (exponent << MANTISSA_BITS));
    VFloat t = (mantissa - 1) / (mantissa + 1), q = t * t;
    return __builtin_convertvector(exponent, VFloat) +
           (float)(2 / M_LN2) * t * (1 + q * (1.0F / 3 + q * (1.0F / 5 + q * (1.0F / 7))));
}

/* 2^x for x > -2, to 6e-5 of it, and exactly 1 at 0. */
KERNEL_INLINE VFloat two_to(VFloat x)
{
    VInt whole = __builtin_convertvector(x + 2.5F, VInt) - 2;
    VFloat t = (x - __builtin_convertvector(whole, VFloat)) * (float)M_LN2;
    return (VFloat)((whole + EXPONENT_BIAS) << MANTISSA_BITS) *
           (1 + t * (1 + t * (0.5F + t * (1.0F / 6 + t * (1.0F / 24)))));
}

KERNEL_INLINE VFloat usable(const Plane *sinr, int point, VFloat least)
{
    return vf_min(vf_max(vf_load(sinr->at + point), least), vf_all(SHARE_MOST_SINR));
}

KERNEL_INLINE void describe(Symbol *symbol, int qm, const Plane *mmse_sinr, const Plane *alone_sinr, int point)
{
    symbol->sinr = usable(mmse_sinr, point, vf_all(0));
    symbol->mmse = log_two(1 + symbol->sinr);
    symbol->gap = log_two((1 + usable(alone_sinr, point, symbol->sinr)) / (1 + symbol->sinr));
    symbol->weight = symbol->gap + SHARE_LEAST_WEIGHT;
    symbol->weighted[FEATURE_OTHERS_MMSE - OWN_FEATURES] = symbol->weight * symbol->mmse;
    symbol->weighted[FEATURE_OTHERS_GAP - OWN_FEATURES] = symbol->weight * symbol->gap;
    symbol->weighted[FEATURE_OTHERS_QM - OWN_FEATURES] = symbol->weight * (float)qm;
    symbol->weighted[FEATURE_OTHERS_SURPLUS - OWN_FEATURES] =
        symbol->weight * vf_max(symbol->mmse + symbol->gap - (float)qm, vf_all(0));
}

KERNEL_INLINE void average_others(const Symbol all[], int symbols, int own, VFloat means[OTHERS])
{
    VFloat weight = {0}, sums[OTHERS] = {{0}};
    for (int k = 0; k < symbols; k++) {
        if (k == own)
            continue;
        weight += all[k].weight;
        for (int i = 0; i < OTHERS; i++)
            sums[i] += all[k].weighted[i];
    }
    VFloat inverse = 1 / weight;
    for (int i = 0; i < OTHERS; i++)
        means[i] = sums[i] * inverse;
}

KERNEL_INLINE VFloat share_at(const Share *share, const VFloat features[FEATURES])
{
    VFloat y = vf_all(share->base);
    for (int step = 0; step < SHARE_STEPS; step++) {
        VFloat x = vf_all(share->offsets[step]);
        for (int i = 0; i < FEATURES; i++)
            x += share->slopes[i][step] * features[i];
        y += share->heights[step] * x / (1 + (VFloat)((VInt)x & INT32_MAX));
    }
    VFloat root = 1 + y * y;
#pragma GCC unroll 1 /* left as a loop, it becomes one vector instruction */
    for (int lane = 0; lane < LANES; lane++)
        root[lane] = sqrtf(root[lane]);
    return 0.5F + 0.5F * y / root;
}

static void sinrs(const Share *share, int symbols, const int qm[], const Plane *const mmse_sinr[],
                  const Plane *const alone_sinr[], int points, Plane *const sinr[])
{
    for (int point = 0; point < points; point += LANES) {
        Symbol all[ML_MAX_SYMBOLS];
        for (int k = 0; k < symbols; k++)
            describe(&all[k], qm[k], mmse_sinr[k], alone_sinr[k], point);
        for (int k = 0; k < symbols; k++) {
            VFloat gap = all[k].gap, features[FEATURES] = {all[k].mmse, gap, vf_all((float)qm[k])};
            average_others(all, symbols, k, features + OWN_FEATURES);
            VFloat part = share_at(share, features), gained = part * gap - (1 - part) * gap / (1 + gap);
            vf_store(sinr[k]->at + point, all[k].sinr + (1 + all[k].sinr) * (two_to(gained) - 1));
        }
    }
}

const ShareKernels KERNEL_TABLE(share_kernels) = {sinrs};
