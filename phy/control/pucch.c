#include "phy/control/pucch.h"

const char *pucch_usual_scheme(int antennas)
{
    return antennas == 1 ? "simo" : antennas == 2 ? "sortd" : "sortd-pairs";
}

Nti *pucch_in_slots(const Nti *nti)
{
    g_assert(nti->symbols == 1 && nti->length <= PUCCH_MAX_RESOURCES);
    g_autoptr(Matrix) generator = matrix_new(nti->antennas, PUCCH_SLOTS * nti->length);
    for (int antenna = 0; antenna < nti->antennas; antenna++)
        for (int unit = 0; unit < generator->cols; unit++)
            MATRIX_AT(generator, antenna, unit) = nti_weight(nti, unit % nti->length, antenna, 0);
    NtiOptions options = {.name = nti->name, .power = MIN(nti->power, 1.0 / nti->length), .renamed = nti->renamed};
    return nti_new(generator, nti->conjugated | nti->conjugated << nti->length, generator->cols, &options, NULL);
}
