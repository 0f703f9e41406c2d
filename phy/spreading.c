#include "phy/spreading.h"

int spreading_elements(const Grid *grid, const Nti *nti, int64_t subframe, int prbs)
{
    Mask spanned = 0;
    int symbols = GRID_SYMBOLS - 2 - grid_has_csi_pilots(grid, subframe);
    FOR_EACH_BIT (unit, nti->blocks[0].units)
        spanned |= BIT(MIN(nti->placement[unit].symbol, GRID_SYMBOLS));
    return (symbols - symbols % mask_count(spanned)) * prbs * PRB_SUBCARRIERS;
}
