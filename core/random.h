/* Counter-based random streams. What a stream gives depends on its key alone, so the points of a sweep share their
 * drops, and drawing from one stream never disturbs another. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "core/planes_kernel.h"

/* The numbers are part of the key: add new purposes at the end. */
typedef enum {
    RANDOM_PLACEMENT,
    RANDOM_SHADOWING,
    RANDOM_FADING,
    RANDOM_DECODING,
    RANDOM_CSI,
    RANDOM_TRAFFIC,
    RANDOM_SCRIPT,
    RANDOM_PAYLOAD,
    RANDOM_NOISE,
    RANDOM_AUDIT,
    RANDOM_FILLER,
    RANDOM_LARGE_SCALE,
    RANDOM_CLUSTERS,
    RANDOM_INDOORS,
    RANDOM_HEADING,
    RANDOM_CONTROL,
    RANDOM_FEEDBACK,
    RANDOM_SOUNDING,
    RANDOM_MOBILITY,
    RANDOM_MEASUREMENT,
    RANDOM_ARRIVALS,
    RANDOM_HOTSPOTS,
} RandomPurpose;

typedef struct {
    uint32_t seed, drop;
} RandomKey;

typedef struct {
    uint64_t key[2], entity, counter, block[4];
    int left;
} Random;

Random random_stream(RandomKey key, RandomPurpose purpose, uint64_t entity);

/* The entity for something that belongs to two others, such as the link from a cell to a UE. */
static inline uint64_t random_pair(uint32_t first, uint32_t second)
{
    return (uint64_t)first << 32 | second;
}

uint64_t random_bits(Random *random);
double random_uniform(Random *random);                /* in (0, 1) */
double random_normal(Random *random);                 /* mean 0, variance 1 */
double complex random_complex_normal(Random *random); /* circular, with mean power 1 */
double random_exponential(Random *random);            /* mean 1 */

/* One bit to a byte. */
void random_fill_bits(Random *random, int count, uint8_t bits[]);

/* `count` pairs of planes of circular Gaussian numbers, with the mean `power` of each point, or 1 if that is NULL. */
void random_fill_gaussian(Random *random, const PlaneKernels *kernels, const Plane *power, int points, int count,
                          Plane out[]);
