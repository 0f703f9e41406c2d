/* Tiny positive definite systems, row by row and in place. LAPACK's calls cost more than the whole of these. */
#pragma once

#include <complex.h>
#include <math.h>

/* Replaces the lower triangle of a positive definite matrix with its Cholesky factor, and the diagonal with the
 * reciprocals of the factor's. Only rounding could take a pivot below `least`. */
static inline void cholesky_factor(int n, double complex m[], double least)
{
    for (int i = 0; i < n; i++)
        for (int k = 0; k <= i; k++) {
            double complex sum = m[i * n + k];
            for (int j = 0; j < k; j++)
                sum -= m[i * n + j] * conj(m[k * n + j]);
            m[i * n + k] = k < i ? sum * creal(m[k * n + k]) : 1 / sqrt(fmax(creal(sum), least));
        }
}

static inline void cholesky_solve_lower(int n, const double complex l[], double complex x[])
{
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < i; k++)
            x[i] -= l[i * n + k] * x[k];
        x[i] *= creal(l[i * n + i]);
    }
}

static inline void cholesky_solve_upper(int n, const double complex l[], double complex x[])
{
    for (int i = n - 1; i >= 0; i--) {
        for (int k = i + 1; k < n; k++)
            x[i] -= conj(l[k * n + i]) * x[k];
        x[i] *= creal(l[i * n + i]);
    }
}
