#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "phy/ml/pair.h"

enum { ALONE, BPSK, PSK8, QAM };

static const int32_t LANE_NUMBERS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

KERNEL_INLINE VFloat absolute(VFloat x)
{
    return (VFloat)((VInt)x & INT32_MAX);
}

/* Folds by quarters of the widest vector, as a chain through every lane would take longer than the metrics do. */
KERNEL_INLINE float least_lane(VFloat x)
{
    float lanes[LANES], four[4];
    memcpy(lanes, &x, sizeof lanes);
    memcpy(four, lanes, sizeof four);
#pragma GCC unroll 4
    for (int at = 4; at < LANES; at += 4)
        for (int i = 0; i < 4; i++)
            four[i] = MIN(four[i], lanes[at + i]);
    float low = MIN(four[0], four[2]), high = MIN(four[1], four[3]);
    return MIN(low, high);
}

/* The least of gain x^2 - 2 x u over the levels x of one axis of QAM. */
KERNEL_INLINE VFloat slice_axis(const Constellation *points, float gain, VFloat u)
{
    float outermost = (float)((1 << (points->qm / 2 - 1)) - 1);
    VFloat size = absolute(u), steps = vf_min(size * (0.5F / (gain * points->half_step)), vf_all(outermost));
    VFloat level = (2 * __builtin_convertvector(__builtin_convertvector(steps, VInt), VFloat) + 1) * points->half_step;
    return level * (gain * level - 2 * size);
}

/* The least of gain |t|^2 - 2 Re(t* u) over a constellation. */
KERNEL_INLINE VFloat slice(int kind, const Constellation *points, float gain, VComplex u)
{
    if (kind == QAM)
        return slice_axis(points, gain, u.re) + slice_axis(points, gain, u.im);
    /* The best point of PSK lies in the quadrant of u, and label 0 is that nearest the real axis in the first. */
    float far = points->re[0], near = points->im[0];
    if (kind == BPSK)
        return gain - 2 * absolute(far * u.re + near * u.im);
    VFloat x = absolute(u.re), y = absolute(u.im);
    return gain - 2 * vf_max(far * x + near * y, near * x + far * y);
}

KERNEL_INLINE float metrics_of(int kind, const Pair *pair, float *restrict metrics)
{
    const Constellation *points = pair->tried.points;
    VComplex twice = vc_all(2 * crealf(pair->tried.matched), 2 * cimagf(pair->tried.matched));
    VComplex other = vc_all(crealf(pair->sliced.matched), cimagf(pair->sliced.matched));
    VComplex away = vc_all(-crealf(pair->coupling), -cimagf(pair->coupling));
    VFloat least = vf_all(INFINITY);
    for (int label = 0; label < 1 << points->qm; label += LANES) {
        VComplex s = {vf_load(points->re + label), vf_load(points->im + label)};
        VFloat metric = pair->tried.gain * vf_load(points->power + label) - s.re * twice.re - s.im * twice.im;
        if (kind != ALONE)
            metric += slice(kind, pair->sliced.points, pair->sliced.gain, vc_mac(other, away, s));
        vf_store(metrics + label, metric);
        least = vf_min(metric, least);
    }
    return least_lane(least);
}

static float all_metrics(const Pair *pair, float metrics[MAX_LABELS])
{
    const Constellation *sliced = pair->sliced.points;
    if (!sliced)
        return metrics_of(ALONE, pair, metrics);
    if (sliced->qm % 2 == 0)
        return metrics_of(QAM, pair, metrics);
    return sliced->qm == 1 ? metrics_of(BPSK, pair, metrics) : metrics_of(PSK8, pair, metrics);
}

static int find(int qm, const float metrics[MAX_LABELS], float least)
{
    VFloat first = vf_all(MAX_LABELS);
    for (int label = 0; label < 1 << qm; label += LANES) {
        VFloat labels = __builtin_convertvector(vi_load(LANE_NUMBERS) + label, VFloat);
        first = vf_min(first, vf_select(vf_load(metrics + label) == least, labels, first));
    }
    return (int)least_lane(first) & ((1 << qm) - 1);
}

static void soften(int qm, const float metrics[MAX_LABELS], float llr[])
{
    const VFloat never = vf_all(INFINITY);
    for (int bit = 0; bit < qm; bit++) {
        VFloat zero = never, one = never;
        for (int label = 0; label < 1 << qm; label += LANES) {
            VInt clear = ((vi_load(LANE_NUMBERS) + label) & (1 << (qm - 1 - bit))) == 0;
            VFloat metric = vf_load(metrics + label);
            zero = vf_min(vf_select(clear, metric, never), zero);
            one = vf_min(vf_select(clear, never, metric), one);
        }
        llr[bit] = least_lane(one) - least_lane(zero);
    }
}

const PairKernels KERNEL_TABLE(pair_kernels) = {all_metrics, find, soften};
