#include "core/planes_kernel.h"

#include <math.h>

#include "core/simd.h"

static void accumulate(const Plane *plane, float weight, gboolean first, int points, Plane *sum)
{
    for (int point = 0; point < points; point += LANES)
        vf_store(sum->at + point, (first ? vf_all(0) : vf_load(sum->at + point)) + vf_load(plane->at + point) * weight);
}

static void accumulate_complex(const Plane planes[2], float complex weight, gboolean first, int points, Plane sum[2])
{
    for (int point = 0; point < points; point += LANES)
        vc_store(sum, 0, point,
                 vc_mac(first ? vc_zero() : vc_load(sum, 0, point), vc_load(planes, 0, point),
                        vc_all(crealf(weight), cimagf(weight))));
}

static float total(const Plane *plane, int points)
{
    VFloat sums = vf_all(0);
    for (int point = 0; point < points; point += LANES)
        sums += vf_select(vi_lanes() < points - point, vf_load(plane->at + point), vf_all(0));
    return vf_sum(sums);
}

/* For a positive normal number: x = 2^e m with m within a factor of sqrt(2) of 1, and ln m = 2 atanh((m-1)/(m+1)). */
KERNEL_INLINE VFloat logarithm(VFloat x)
{
    const int32_t root_half = 0x3F3504F3;
    VInt shifted = (VInt)x - root_half;
    VFloat m = (VFloat)((shifted & 0x7FFFFF) + root_half), u = (m - 1) / (m + 1), q = u * u;
    return __builtin_convertvector(shifted >> 23, VFloat) * (float)G_LN2 +
           2 * u * (1 + q * (1.0F / 3 + q * (1.0F / 5 + q * (1.0F / 7))));
}

/* Box and Muller. With 31 bits the tail reaches a probability of 2e-10. */
static void gaussian(const int32_t words[2 * PLANE_POINTS], const Plane *power, int points, Plane out[2])
{
    for (int point = 0; point < points; point += LANES) {
        VFloat uniform =
            (__builtin_convertvector(vi_load(words + 2 * point - point % PLANE_STEP) & INT32_MAX, VFloat) + 0.5F) *
            0x1p-31F;
        VFloat turns =
            __builtin_convertvector(vi_load(words + 2 * point - point % PLANE_STEP + PLANE_STEP), VFloat) * 0x1p-32F;
        VFloat radius = vf_max(-logarithm(uniform), vf_all(0)) * (power ? vf_load(power->at + point) : vf_all(1));
        for (int lane = 0; lane < LANES; lane++)
            radius[lane] = sqrtf(radius[lane]);
        vc_store(out, 0, point, vc_scale(vc_phasor(turns), radius));
    }
}

static void multiply(int rows, int cols, const Plane h[], const Plane x[], float sign, int points, Plane y[])
{
    for (int row = 0; row < rows; row++)
        for (int point = 0; point < points; point += LANES) {
            VComplex sum = vc_zero(), before = vc_load(y, row, point);
            for (int col = 0; col < cols; col++)
                sum = vc_mac(sum, vc_load(h, row * cols + col, point), vc_load(x, col, point));
            vc_store(y, row, point, (VComplex){before.re + sign * sum.re, before.im + sign * sum.im});
        }
}

static float inner_product(const float a[], const float b[], int count)
{
    VFloat even = vf_all(0), odd = vf_all(0);
    int i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        even += vf_load(a + i) * vf_load(b + i);
        odd += vf_load(a + i + LANES) * vf_load(b + i + LANES);
    }
    return vf_sum(i < count ? even + odd + vf_load(a + i) * vf_load(b + i) : even + odd);
}

const PlaneKernels KERNEL_TABLE(plane_kernels) = {accumulate, accumulate_complex, total,
                                                  gaussian,   multiply,           inner_product};
