/* Small Hermitian matrices, a vector of points at a time. For the receivers' *_kernel.c files. */
#pragma once

#include "core/simd.h"
#include "phy/mimo/nti.h"

/* Added to a diagonal, relative to it, so that rounding cannot make a singular matrix look well conditioned. It acts
 * as noise, and so limits every SINR to about 57 dB. */
#define LOADING 2e-6F

enum { SQUARE = MAX_ANTENNAS * MAX_ANTENNAS, RECEIVER_SQUARE = MAX_RECEIVERS * MAX_RECEIVERS };

/* Calls an inline function with its first two arguments as constants, for the usual sizes. */
#define WITH_SIZES(function, a, b, ...)                   \
    ((a) == 2 && (b) == 1   ? function(2, 1, __VA_ARGS__) \
     : (a) == 2 && (b) == 2 ? function(2, 2, __VA_ARGS__) \
     : (a) == 2 && (b) == 4 ? function(2, 4, __VA_ARGS__) \
     : (a) == 4 && (b) == 1 ? function(4, 1, __VA_ARGS__) \
     : (a) == 4 && (b) == 2 ? function(4, 2, __VA_ARGS__) \
     : (a) == 4 && (b) == 3 ? function(4, 3, __VA_ARGS__) \
     : (a) == 4 && (b) == 4 ? function(4, 4, __VA_ARGS__) \
                            : function(a, b, __VA_ARGS__))

/* The same with more sizes: of receive by transmit antennas, and of transmit antennas by symbols. */
#define WITH_ANTENNAS(function, a, b, ...)                \
    ((b) == 8 && (a) == 2   ? function(2, 8, __VA_ARGS__) \
     : (b) == 8 && (a) == 4 ? function(4, 8, __VA_ARGS__) \
     : (b) == 8 && (a) == 8 ? function(8, 8, __VA_ARGS__) \
     : (b) == 1 && (a) == 6 ? function(6, 1, __VA_ARGS__) \
     : (b) == 1 && (a) == 8 ? function(8, 1, __VA_ARGS__) \
                            : WITH_SIZES(function, a, b, __VA_ARGS__))
#define WITH_SYMBOLS(function, a, b, ...)                 \
    ((a) == 1 && (b) == 1   ? function(1, 1, __VA_ARGS__) \
     : (a) == 8 && (b) == 1 ? function(8, 1, __VA_ARGS__) \
     : (a) == 8 && (b) == 2 ? function(8, 2, __VA_ARGS__) \
     : (a) == 8 && (b) == 8 ? function(8, 8, __VA_ARGS__) \
                            : WITH_SIZES(function, a, b, __VA_ARGS__))

/* The same with one argument, the receive antennas. */
#define WITH_RECEIVERS(function, a, ...) \
    ((a) == 2 ? function(2, __VA_ARGS__) : (a) == 4 ? function(4, __VA_ARGS__) : function(a, __VA_ARGS__))

/* Element (a, b) of z^H diag(weights) z, from row `first` down. */
KERNEL_INLINE VComplex weighted_gram(int rows, int cols, const VComplex z[], const VFloat weights[], int first, int a,
                                     int b)
{
    VComplex sum = vc_zero();
    FOR_SIDE (r, first, rows)
        sum = vc_mac_conj(sum, vc_scale(z[r * cols + a], weights[r]), z[r * cols + b]);
    return sum;
}

/* With M + diag(added) = L D L^H, gives z = L^-1 and the inverse of D, so that the inverse of the whole is
 * z^H diag(inverse_pivot) z. It reads and destroys the upper triangle of the Hermitian M. */
KERNEL_INLINE void factor_inverse(int n, VComplex m[], const VFloat added[], VComplex z[], VFloat inverse_pivot[])
{
    FOR_SIDE (k, 0, n) {
        inverse_pivot[k] = 1 / (vf_max(m[k * n + k].re, vf_all(0)) + added[k]);
        z[k * n + k] = vc_all(1, 0);
        FOR_SIDE (i, k + 1, n) {
            VComplex factor = vc_scale(m[k * n + i], -inverse_pivot[k]);
            FOR_SIDE (j, i, n)
                m[i * n + j] = vc_mac_conj(m[i * n + j], factor, m[k * n + j]);
            FOR_SIDE (j, 0, k)
                z[i * n + j] = vc_mac_conj(z[i * n + j], factor, z[k * n + j]);
            z[i * n + k] = vc_conj(factor);
        }
    }
}

/* Multiplies a vector, whose elements lie `stride` apart, by that inverse. */
KERNEL_INLINE void solve(int n, const VComplex z[], const VFloat inverse_pivot[], int stride, VComplex x[])
{
    for (int i = n - 1; i >= 0; i--) {
        VComplex sum = x[i * stride];
        FOR_SIDE (k, 0, i)
            sum = vc_mac(sum, z[i * n + k], x[k * stride]);
        x[i * stride] = vc_scale(sum, inverse_pivot[i]);
    }
    FOR_SIDE (k, 0, n)
        FOR_SIDE (i, k + 1, n)
            x[k * stride] = vc_mac_conj(x[k * stride], z[i * n + k], x[i * stride]);
}
