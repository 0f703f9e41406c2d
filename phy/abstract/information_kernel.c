#include "core/simd.h"
#include "phy/abstract/information_table.h"

KERNEL_INLINE VFloat value_at(const Cubics *cubics, VFloat sinr)
{
    enum { PIECE_SHIFT = FLOAT_MANTISSA_BITS - 1 };
    const VInt first_piece = (VInt)vf_all(GRID_OFFSET) >> PIECE_SHIFT;
    VFloat x = vf_min(vf_max(sinr, vf_all(0)), vf_all(GRID_TOP - 1));
    VInt leading = (VInt)(x + GRID_OFFSET) >> PIECE_SHIFT, piece = leading - first_piece;
    /* Taken from the SINR itself, as the sum has lost the low bits of a small one. */
    VFloat t = x - ((VFloat)(leading << PIECE_SHIFT) - GRID_OFFSET);
    VFloat value = vf_lookup32(cubics->coefficients[3], piece);
#pragma GCC unroll 3
    for (int power = 2; power >= 0; power--)
        value = value * t + vf_lookup32(cubics->coefficients[power], piece);
    return vf_min(value, vf_all(cubics->most));
}

static float map(const Cubics *cubics, const Plane sinr[], uint64_t planes, int points, Plane *values)
{
    VFloat total = vf_all(0);
    float share = 1.0F / (float)__builtin_popcountll(planes);
    for (int point = 0; point < points; point += LANES) {
        VFloat sum = vf_all(0);
        for (uint64_t left = planes; left; left &= left - 1)
            sum += value_at(cubics, vf_load(sinr[__builtin_ctzll(left)].at + point));
        vf_store(values->at + point, sum * share);
        total += vf_select(vi_lanes() < points - point, sum, vf_all(0));
    }
    return vf_sum(total) * share / (float)points;
}

const InformationKernels KERNEL_TABLE(information_kernels) = {map};
