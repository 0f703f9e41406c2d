#include "phy/ml/ml_model.h"

#include "phy/ml/share.h"

void ml_model_information(Isa isa, const Information *information, int symbols, const int qm[],
                          const Plane *const mmse_sinr[], const Plane *const alone_sinr[], int points,
                          Plane *const per_bit[])
{
    g_assert(symbols >= 1 && symbols <= ML_MAX_SYMBOLS);
    if (symbols == 1) {
        information_map(information, qm[0], alone_sinr[0], points, per_bit[0]);
        return;
    }
    const Share *share = &measured_shares[MIN(symbols - 2, SHARE_SIZES - 1)];
    ISA_PICK(isa, share_kernels)->sinrs(share, symbols, qm, mmse_sinr, alone_sinr, points, per_bit);
    for (int k = 0; k < symbols; k++)
        information_map(information, qm[k], per_bit[k], points, per_bit[k]);
}
