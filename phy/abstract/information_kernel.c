#include "core/simd.h"
#include "phy/abstract/information_table.h"

static void map(const Cubics *cubics, const Plane *sinr, int points, Plane *values)
{
    enum { PIECE_SHIFT = FLOAT_MANTISSA_BITS - 1 };
    const VInt first_piece = (VInt)vf_all(GRID_OFFSET) >> PIECE_SHIFT;
    for (int point = 0; point < points; point += LANES) {
        VFloat x = vf_min(vf_max(vf_load(sinr->at + point), vf_all(0)), vf_all(GRID_TOP - 1));
        VInt leading = (VInt)(x + GRID_OFFSET) >> PIECE_SHIFT, piece = leading - first_piece;
        /* Taken from the SINR itself, as the sum has lost the low bits of a small one. */
        VFloat t = x - ((VFloat)(leading << PIECE_SHIFT) - GRID_OFFSET);
        VFloat value = vf_lookup32(cubics->coefficients[3], piece);
#pragma GCC unroll 3
        for (int power = 2; power >= 0; power--)
            value = value * t + vf_lookup32(cubics->coefficients[power], piece);
        vf_store(values->at + point, vf_min(value, vf_all(cubics->most)));
    }
}

const InformationKernels KERNEL_TABLE(information_kernels) = {map};
