/* Vectors of floats as wide as the instruction set of the file being compiled. Outside *_kernel.c files, that is the
 * baseline. */
#pragma once

#include <stdint.h>

#include "core/planes.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 16
#define X86(name) _mm512_##name
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 8
#define X86(name) _mm256_##name
#elif defined(__SSE2__)
#include <emmintrin.h>
#define LANES 4
#define X86(name) _mm_##name
#else
#define LANES 4
#endif

#define KERNEL_INLINE static inline __attribute__((always_inline))

/* A loop over a side of a small matrix. Left to itself, the compiler keeps a 4 x 4 one in memory. */
#define FOR_SIDE(i, from, end) _Pragma("GCC unroll 4") for (int(i) = (from), end_##i = (end); (i) < end_##i; (i)++)

typedef float VFloat __attribute__((vector_size(4 * LANES)));
typedef int32_t VInt __attribute__((vector_size(4 * LANES)));
typedef float VFloatUnaligned __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t VIntUnaligned __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

typedef struct {
    VFloat re, im;
} VComplex;

KERNEL_INLINE VFloat vf_all(float x)
{
    return x - (VFloat){0};
}

KERNEL_INLINE VFloat vf_load(const float *from)
{
    return *(const VFloatUnaligned *)from;
}

KERNEL_INLINE VInt vi_load(const int32_t *from)
{
    return *(const VIntUnaligned *)from;
}

KERNEL_INLINE VFloat vf_load_shorts(const int16_t *from)
{
#if LANES == 16
    VInt wide = (VInt)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)from));
#elif LANES == 8
    VInt wide = (VInt)_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)from));
#elif defined(X86)
    VInt wide = (VInt)_mm_unpacklo_epi16(_mm_setzero_si128(), _mm_loadl_epi64((const void *)from)) >> 16;
#else
    VInt wide = {from[0], from[1], from[2], from[3]};
#endif
    return __builtin_convertvector(wide, VFloat);
}

KERNEL_INLINE void vf_store(float *to, VFloat x)
{
    *(VFloatUnaligned *)to = x;
}

/* 0, 1, 2, ... */
KERNEL_INLINE VInt vi_lanes(void)
{
    static const int32_t lanes[PLANE_STEP] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vi_load(lanes);
}

/* `mask` is the result of a comparison. */
KERNEL_INLINE VFloat vf_select(VInt mask, VFloat yes, VFloat no)
{
    return (VFloat)((mask & (VInt)yes) | (~mask & (VInt)no));
}

/* Both give `b` where `a` is not a number. */
KERNEL_INLINE VFloat vf_max(VFloat a, VFloat b)
{
#ifdef X86
    return X86(max_ps)(a, b);
#else
    return vf_select(a > b, a, b);
#endif
}

KERNEL_INLINE VFloat vf_min(VFloat a, VFloat b)
{
#ifdef X86
    return X86(min_ps)(a, b);
#else
    return vf_select(a < b, a, b);
#endif
}

KERNEL_INLINE float vf_sum(VFloat x)
{
#if LANES == 16
    return _mm512_reduce_add_ps(x);
#else
    float sum = 0;
    for (int lane = 0; lane < LANES; lane += 4)
        sum += (x[lane] + x[lane + 1]) + (x[lane + 2] + x[lane + 3]);
    return sum;
#endif
}

KERNEL_INLINE VFloat vf_gather(const float *table, VInt index)
{
#if LANES == 16
    return _mm512_i32gather_ps((__m512i)index, table, 4);
#else
    VFloat result = {0};
    for (int lane = 0; lane < LANES; lane++)
        result[lane] = table[index[lane]];
    return result;
#endif
}

KERNEL_INLINE VFloat vf_permute(VFloat x, VInt index)
{
#if LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, x);
#elif LANES == 8
    return _mm256_permutevar8x32_ps(x, (__m256i)index);
#else
    return (VFloat){x[index[0]], x[index[1]], x[index[2]], x[index[3]]};
#endif
}

/* A gather from a table of exactly 32 floats, which AVX-512 holds in two registers. */
KERNEL_INLINE VFloat vf_lookup32(const float *table, VInt index)
{
#if LANES == 16
    return _mm512_permutex2var_ps(vf_load(table), (__m512i)index, vf_load(table + 16));
#elif LANES == 8
    VFloat parts[4];
    for (int i = 0; i < 4; i++)
        parts[i] = vf_permute(vf_load(table + 8 * i), index);
    VFloat odd = (VFloat)(index << 28), high = (VFloat)(index << 27);
    return _mm256_blendv_ps(_mm256_blendv_ps(parts[0], parts[1], odd), _mm256_blendv_ps(parts[2], parts[3], odd), high);
#else
    return vf_gather(table, index);
#endif
}

/* A gather from the first `count` points of any plane. Mostly they lie within one vector of each other. */
typedef struct {
    VInt index;
    int count, first; /* the latter of that vector, or -1 */
} Picker;

KERNEL_INLINE Picker picker_new(const int32_t indices[], int count)
{
    int first = indices[0] < PLANE_POINTS - LANES ? indices[0] : PLANE_POINTS - LANES;
    VInt index = vi_load(indices), beyond = (index - first) & -LANES;
#if LANES == 16
    first = _mm512_test_epi32_mask((__m512i)beyond, (__m512i)beyond) ? -1 : first;
#elif LANES == 8
    first = _mm256_testz_si256((__m256i)beyond, (__m256i)beyond) ? first : -1;
#else
    (void)beyond;
    first = -1;
#endif
    return (Picker){first < 0 ? index : index - first, count, first};
}

KERNEL_INLINE VFloat vf_pick(const Plane *plane, Picker picker)
{
    if (picker.first >= 0)
        return vf_permute(vf_load(plane->at + picker.first), picker.index);
    if (LANES == 16 && picker.count <= 64)
        return vf_select(picker.index < 32, vf_lookup32(plane->at, picker.index),
                         vf_lookup32(plane->at + 32, picker.index));
    return vf_gather(plane->at, picker.index);
}

/* exp(j 2 pi turns), to about 1e-6, for |turns| < 2^22. */
KERNEL_INLINE VComplex vc_phasor(VFloat turns)
{
    const float rounder = 12582912.0F; /* 1.5 * 2^23: adding it drops the fraction */
    VFloat x = (turns - ((turns + rounder) - rounder)) * 3.14159265F;
    VFloat q = x * x;
    /* Taylor series of the half angle, which lies within a quarter turn of zero. */
    VFloat s =
        x + x * q * (-1.0F / 6 + q * (1.0F / 120 + q * (-1.0F / 5040 + q * (1.0F / 362880 - q * 2.5052108e-8F))));
    VFloat c = 1 + q * (-0.5F + q * (1.0F / 24 + q * (-1.0F / 720 + q * (1.0F / 40320 - q * (1.0F / 3628800)))));
    return (VComplex){c * c - s * s, 2 * s * c};
}

KERNEL_INLINE VComplex vc_zero(void)
{
    return (VComplex){{0}, {0}};
}

KERNEL_INLINE VComplex vc_all(float re, float im)
{
    return (VComplex){vf_all(re), vf_all(im)};
}

KERNEL_INLINE VComplex vc_conj(VComplex a)
{
    return (VComplex){a.re, -a.im};
}

KERNEL_INLINE VComplex vc_scale(VComplex a, VFloat factor)
{
    return (VComplex){a.re * factor, a.im * factor};
}

KERNEL_INLINE VFloat vc_norm(VComplex a)
{
    return a.re * a.re + a.im * a.im;
}

KERNEL_INLINE VComplex vc_add(VComplex a, VComplex b)
{
    return (VComplex){a.re + b.re, a.im + b.im};
}

KERNEL_INLINE VComplex vc_product(VComplex a, VComplex b)
{
    return (VComplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* sum + a b */
KERNEL_INLINE VComplex vc_mac(VComplex sum, VComplex a, VComplex b)
{
    return (VComplex){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/* sum + conj(a) b */
KERNEL_INLINE VComplex vc_mac_conj(VComplex sum, VComplex a, VComplex b)
{
    return (VComplex){sum.re + a.re * b.re + a.im * b.im, sum.im + a.re * b.im - a.im * b.re};
}

/* Element `index` of a complex matrix in planes, at the points from `point` on. */
KERNEL_INLINE VComplex vc_load(const Plane *planes, int index, int point)
{
    return (VComplex){vf_load(planes[2 * index].at + point), vf_load(planes[2 * index + 1].at + point)};
}

KERNEL_INLINE void vc_store(Plane *planes, int index, int point, VComplex x)
{
    vf_store(planes[2 * index].at + point, x.re);
    vf_store(planes[2 * index + 1].at + point, x.im);
}

/* The whole n x n matrix from its packed planes. */
KERNEL_INLINE void vc_load_hermitian(const Plane *planes, int n, int point, VComplex *matrix)
{
    FOR_SIDE (i, 0, n) {
        matrix[i * n + i] = (VComplex){vf_load(planes[i * n + i].at + point), {0}};
        FOR_SIDE (k, i + 1, n) {
            matrix[i * n + k] =
                (VComplex){vf_load(planes[i * n + k].at + point), vf_load(planes[k * n + i].at + point)};
            matrix[k * n + i] = vc_conj(matrix[i * n + k]);
        }
    }
}

/* Element (i, k), i <= k, of an n x n Hermitian matrix into its packed planes. */
KERNEL_INLINE void vc_store_hermitian(Plane *planes, int n, int i, int k, int point, VComplex x)
{
    vf_store(planes[i * n + k].at + point, x.re);
    if (i != k)
        vf_store(planes[k * n + i].at + point, x.im);
}
