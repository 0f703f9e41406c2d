#include "core/matrix.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

Matrix *matrix_new(int rows, int cols)
{
    Matrix *matrix = g_new(Matrix, 1);
    *matrix = (Matrix){rows, cols, g_new0(double complex, rows *cols)};
    return matrix;
}

Matrix *matrix_from(int rows, int cols, const double complex elements[])
{
    Matrix *matrix = matrix_new(rows, cols);
    memcpy(matrix->at, elements, rows * cols * sizeof *elements);
    return matrix;
}

Matrix *matrix_identity(int size, double diagonal)
{
    Matrix *matrix = matrix_new(size, size);
    for (int i = 0; i < size; i++)
        MATRIX_AT(matrix, i, i) = diagonal;
    return matrix;
}

Matrix *matrix_copy(const Matrix *matrix)
{
    return matrix_from(matrix->rows, matrix->cols, matrix->at);
}

void matrix_free(Matrix *matrix)
{
    if (matrix)
        g_free(matrix->at);
    g_free(matrix);
}

Matrix *matrix_product(const Matrix *a, const Matrix *b)
{
    g_assert(a->cols == b->rows);
    Matrix *product = matrix_new(a->rows, b->cols);
    for (int i = 0; i < a->rows; i++)
        for (int k = 0; k < a->cols; k++)
            for (int j = 0; j < b->cols; j++)
                MATRIX_AT(product, i, j) += MATRIX_AT(a, i, k) * MATRIX_AT(b, k, j);
    return product;
}

Matrix *matrix_adjoint(const Matrix *matrix)
{
    Matrix *adjoint = matrix_new(matrix->cols, matrix->rows);
    for (int i = 0; i < matrix->rows; i++)
        for (int j = 0; j < matrix->cols; j++)
            MATRIX_AT(adjoint, j, i) = conj(MATRIX_AT(matrix, i, j));
    return adjoint;
}

void matrix_scale(Matrix *matrix, double complex factor)
{
    for (int i = 0; i < matrix->rows * matrix->cols; i++)
        matrix->at[i] *= factor;
}

double matrix_energy(const Matrix *matrix)
{
    double energy = 0;
    for (int i = 0; i < matrix->rows * matrix->cols; i++)
        energy += squared_magnitude(matrix->at[i]);
    return energy;
}

Matrix *matrix_inverse(const Matrix *matrix)
{
    int n = matrix->rows;
    g_autoptr(Matrix) factor = matrix_copy(matrix);
    Matrix *inverse = matrix_identity(n, 1);
    int status = LAPACKE_zposv(LAPACK_ROW_MAJOR, 'L', n, n, factor->at, n, inverse->at, n);
    g_assert(status == 0);
    return inverse;
}

Matrix *matrix_root(const Matrix *matrix)
{
    int n = matrix->rows;
    g_autoptr(Matrix) vectors = matrix_copy(matrix);
    g_autofree double *values = g_new(double, n);
    int status = LAPACKE_zheev(LAPACK_ROW_MAJOR, 'V', 'L', n, vectors->at, n, values);
    g_assert(status == 0);
    g_autoptr(Matrix) scaled = matrix_adjoint(vectors);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            MATRIX_AT(scaled, i, j) *= sqrt(fmax(values[i], 0));
    return matrix_product(vectors, scaled);
}

int matrix_rank(const Matrix *matrix)
{
    int count = MIN(matrix->rows, matrix->cols), rank = 0;
    g_autoptr(Matrix) scratch = matrix_copy(matrix);
    g_autofree double *values = g_new0(double, 2 * count);
    int status = LAPACKE_zgesvd(LAPACK_ROW_MAJOR, 'N', 'N', matrix->rows, matrix->cols, scratch->at, matrix->cols,
                                values, NULL, matrix->rows, NULL, matrix->cols, values + count);
    g_assert(status == 0);
    while (rank < count && values[rank] > 1e-9 * values[0])
        rank++;
    return rank;
}
