/* Small complex matrices in double precision, for set-up and for the plain twins of the vector kernels. */
#pragma once

#include <complex.h>
#include <glib.h>

typedef struct {
    int rows, cols;
    double complex *at; /* row by row */
} Matrix;

#define MATRIX_AT(matrix, row, col) ((matrix)->at[(row) * (matrix)->cols + (col)])

Matrix *matrix_new(int rows, int cols); /* zeros */
Matrix *matrix_from(int rows, int cols, const double complex elements[]);
Matrix *matrix_identity(int size, double diagonal);
Matrix *matrix_copy(const Matrix *matrix);
void matrix_free(Matrix *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Matrix, matrix_free)

Matrix *matrix_product(const Matrix *a, const Matrix *b);
Matrix *matrix_adjoint(const Matrix *matrix);
void matrix_scale(Matrix *matrix, double complex factor);
double matrix_energy(const Matrix *matrix); /* the sum of its squared magnitudes */

/* The inverse of a positive definite matrix. */
Matrix *matrix_inverse(const Matrix *matrix);

/* The Hermitian square root of a positive semidefinite matrix. */
Matrix *matrix_root(const Matrix *matrix);

/* To a relative precision of 1e-9 in the singular values. */
int matrix_rank(const Matrix *matrix);

static inline double squared_magnitude(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* exp(j 2 pi turns) */
static inline double complex phasor(double turns)
{
    return cexp(2 * G_PI * turns * I);
}
