/* The layout that vector kernels work on: a plane holds one real number for each of many points in frequency.
 *
 * A complex matrix takes two planes an element, real then imaginary, row by row. A Hermitian n x n matrix is
 * packed in n * n planes: the real part of (i, k), i <= k, at i * n + k, and its imaginary part at k * n + i.
 * Kernels work on whole vectors, so they read and write up to the next multiple of PLANE_STEP points. */
#pragma once

#include <stddef.h>

enum { PLANE_STEP = 16, PLANE_POINTS = 112 };

typedef struct {
    _Alignas(64) float at[PLANE_POINTS];
} Plane;

/* Zeroed memory for a structure that holds planes, to be released with free(). */
void *planes_allocate(size_t size);

/* Zeroed planes, to be released with free(). */
Plane *planes_new(int count);
