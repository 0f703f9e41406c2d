/* What the numeric tests share. */
#pragma once

#include <math.h>

#include "core/random.h"
#include "phy/mimo/nti.h"

/* A statistical check allows this many standard errors. */
#define SIGMAS 5.0

#define assert_near(actual, expected, tolerance) \
    g_assert_cmpfloat_with_epsilon((double)(actual), (double)(expected), tolerance)
#define assert_complex_near(actual, expected, tolerance) g_assert_cmpfloat(cabs((actual) - (expected)), <, tolerance)

static inline Random seeded(uint32_t seed)
{
    return random_stream((RandomKey){seed, 0}, RANDOM_SCRIPT, 0);
}

static inline int draw_between(Random *random, int least, int most)
{
    return least + (int)(random_bits(random) % (uint64_t)(most - least + 1));
}

static inline Matrix *draw_matrix(Random *random, int rows, int cols)
{
    Matrix *matrix = matrix_new(rows, cols);
    for (int i = 0; i < rows * cols; i++)
        matrix->at[i] = random_complex_normal(random);
    return matrix;
}

/* Dense and complex, with any of its units conjugated. */
static inline Nti *draw_nti(Random *random, int antennas, int length, int symbols, const NtiOptions *options)
{
    g_autoptr(Matrix) generator = draw_matrix(random, antennas, length * symbols);
    Nti *nti = nti_new(generator, random_bits(random) & mask_of_first(length), length, options, NULL);
    g_assert_nonnull(nti);
    return nti;
}

static inline void assert_matrix_near(const Matrix *actual, const Matrix *expected, double tolerance)
{
    g_assert_cmpint(actual->rows, ==, expected->rows);
    g_assert_cmpint(actual->cols, ==, expected->cols);
    for (int i = 0; i < actual->rows * actual->cols; i++)
        assert_complex_near(actual->at[i], expected->at[i], tolerance);
}

/* a b^H */
static inline Matrix *times_adjoint(const Matrix *a, const Matrix *b)
{
    g_autoptr(Matrix) adjoint = matrix_adjoint(b);
    return matrix_product(a, adjoint);
}

/* Kapinas and Karagiannidis, eq. 3, without noise and with a channel for each unit: rx x length. */
static inline Matrix *send_through(const Nti *nti, const Matrix *const channels[], const double complex symbols[])
{
    g_autoptr(Matrix) sent = nti_transmit(nti, symbols);
    Matrix *received = matrix_new(channels[0]->rows, nti->length);
    for (int r = 0; r < received->rows; r++)
        for (int unit = 0; unit < nti->length; unit++)
            for (int a = 0; a < nti->antennas; a++)
                MATRIX_AT(received, r, unit) += MATRIX_AT(channels[unit], r, a) * MATRIX_AT(sent, a, unit);
    return received;
}
