#include "phy/phy.h"

#include <fftw3.h>

void phy_allow_threads(void)
{
    fftwf_make_planner_thread_safe();
}

/* Those after a failure are tried too, as they will be once it has decoded and is cancelled from what was stored. */
static Mask decode_in_order(Mask sent, gboolean cancels, Attempt attempt, void *data)
{
    Mask failed = 0;
    FOR_EACH_BIT (codeword, sent)
        failed |= attempt(data, codeword, cancels ? sent & ~mask_of_first(codeword) : sent) ? 0 : BIT(codeword);
    return failed ? sent & mask_of_first(mask_first(failed)) : sent;
}

/* Only a codeword that decoded can be cancelled. Those that failed before it then get another try. */
Mask phy_decode_in_turn(const Transmission *transmission, gboolean cancels, Attempt attempt, void *data)
{
    Mask sent = transmission->sent, decoded = 0;
    if (transmission->in_order)
        return decode_in_order(sent, cancels, attempt, data);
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
