/* What the tests of vector kernels share. */
#pragma once

#include <string.h>

#include "core/isa.h"
#include "core/planes.h"
#include "tests/numeric.h"

static inline Isa isa_of(gconstpointer data)
{
    return GPOINTER_TO_INT(data);
}

static inline void skip_isa(gconstpointer data)
{
    g_test_skip_printf("this processor has no %s", isa_name(isa_of(data)));
}

/* The test learns its set from isa_of. */
static inline void add_on_each_isa(const char *path, GTestDataFunc test)
{
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        g_autofree char *name = g_strconcat(path, "/", isa_name(isa), NULL);
        g_test_add_data_func(name, GINT_TO_POINTER(isa), isa_supported(isa) ? test : skip_isa);
    }
}

/* The lanes that run over are not numbers, which shows if they reach a result. */
static inline void draw_planes(Random *random, int count, int points, Plane planes[])
{
    for (int index = 0; index < count; index++)
        for (int at = 0; at < PLANE_POINTS; at++)
            planes[index].at[at] = at < points ? (float)random_normal(random) : NAN;
}

static inline double complex element_at(const Plane planes[], int index, int at)
{
    return planes[2 * index].at[at] + I * planes[2 * index + 1].at[at];
}

static inline Matrix *matrix_at(const Plane planes[], int rows, int cols, int at)
{
    Matrix *matrix = matrix_new(rows, cols);
    for (int index = 0; index < rows * cols; index++)
        matrix->at[index] = element_at(planes, index, at);
    return matrix;
}

/* The whole of a packed matrix. */
static inline Matrix *hermitian_at(const Plane planes[], int n, int at)
{
    Matrix *matrix = matrix_new(n, n);
    for (int i = 0; i < n; i++)
        for (int k = i; k < n; k++) {
            MATRIX_AT(matrix, i, k) = planes[i * n + k].at[at] + I * (i == k ? 0 : planes[k * n + i].at[at]);
            MATRIX_AT(matrix, k, i) = conj(MATRIX_AT(matrix, i, k));
        }
    return matrix;
}

/* Packed and positive definite, as the diagonal outweighs the rest of its row. */
static inline void draw_covariances(Random *random, int n, int points, Plane planes[])
{
    for (int index = 0; index < n * n; index++)
        for (int at = 0; at < PLANE_POINTS; at++) {
            double drawn = index % (n + 1) == 0 ? 1.5 + random_uniform(random) : (2 * random_uniform(random) - 1) / n;
            planes[index].at[at] = at < points ? (float)drawn : NAN;
        }
}

/* Within a share of the expected matrix's norm. */
static inline void assert_matrix_close(const Matrix *actual, const Matrix *expected, double share)
{
    assert_matrix_near(actual, expected, share * sqrt(matrix_energy(expected)));
}
