/* Vectors of 16-bit integers as wide as the instruction set of the file being compiled. For *_kernel.c files only. */
#pragma once

#include "core/simd.h"

#if LANES == 4 && defined(__SSE2__)
#include <emmintrin.h>
#endif

#define SHORT_LANES (2 * LANES)

typedef int16_t VShort __attribute__((vector_size(4 * LANES)));
typedef int16_t VShortUnaligned __attribute__((vector_size(4 * LANES), aligned(2), may_alias));

KERNEL_INLINE VShort vs_all(int16_t x)
{
    return x + (VShort){0};
}

KERNEL_INLINE VShort vs_load(const int16_t *from)
{
    return *(const VShortUnaligned *)from;
}

KERNEL_INLINE void vs_store(int16_t *to, VShort x)
{
    *(VShortUnaligned *)to = x;
}

KERNEL_INLINE VShort vs_max(VShort a, VShort b)
{
#if LANES == 16
    return (VShort)_mm512_max_epi16((__m512i)a, (__m512i)b);
#elif LANES == 8
    return (VShort)_mm256_max_epi16((__m256i)a, (__m256i)b);
#elif defined(__SSE2__)
    return (VShort)_mm_max_epi16((__m128i)a, (__m128i)b);
#else
    return a ^ ((a ^ b) & (a < b));
#endif
}

/* Complementing reverses the order, so one maximum serves both limits. */
KERNEL_INLINE VShort vs_clamp(VShort x, int16_t limit)
{
    return vs_max(~vs_max(~x, ~vs_all(limit)), -vs_all(limit));
}

/* Picks from 32 values. Each eight indices must point into one aligned eight, which AVX2 can shuffle at once. */
KERNEL_INLINE VShort vs_pick(const int16_t *values, const uint8_t *indices)
{
#if LANES == 16
    __m512i wide = _mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)indices));
    return (VShort)_mm512_permutexvar_epi16(wide, (__m512i)vs_load(values));
#elif LANES == 8
    VShort wide = (VShort)_mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)indices));
    __m256i groups = _mm256_loadu2_m128i((const __m128i *)(values + (indices[8] & ~7)),
                                         (const __m128i *)(values + (indices[0] & ~7)));
    return (VShort)_mm256_shuffle_epi8(groups, (__m256i)((wide & 7) * 0x202 + 0x100));
#else
    return (VShort){values[indices[0]], values[indices[1]], values[indices[2]], values[indices[3]],
                    values[indices[4]], values[indices[5]], values[indices[6]], values[indices[7]]};
#endif
}
