#include "phy/phy.h"

/* Only a codeword that decoded can be cancelled. Those that failed before it then get another try. */
Mask phy_decode_in_turn(Mask sent, gboolean cancels, Attempt attempt, void *data)
{
    Mask decoded = 0;
    for (Mask untried = sent; untried;) {
        int codeword = mask_first(untried);
        untried &= ~BIT(codeword);
        if (!attempt(data, codeword, cancels ? sent & ~decoded : sent))
            continue;
        decoded |= BIT(codeword);
        untried = cancels ? sent & ~decoded : untried;
    }
    return decoded;
}
