#include "phy/mimo/structure.h"

#include "core/error.h"

/* Relative to the scheme's power: what is left of a sum that cancels, in double precision, lies far below. */
#define NEGLIGIBLE 1e-12

gboolean structure_carries(const Nti *nti, int unit, int symbol)
{
    for (int antenna = 0; antenna < nti->antennas; antenna++)
        if (squared_magnitude(nti_weight(nti, unit, antenna, symbol)) > NEGLIGIBLE * NEGLIGIBLE * nti->power)
            return TRUE;
    return FALSE;
}

/* Element (i, k) of the matched channel (eq. 10) is linear in P = H^H H. The symbols are coupled unless the
 * coefficient of every P[a][b] vanishes. */
static gboolean coupled(const Nti *nti, int i, int k, Mask shared_units)
{
    for (int a = 0; a < nti->antennas; a++)
        for (int b = 0; b < nti->antennas; b++) {
            double complex sum = 0;
            FOR_EACH_BIT (unit, shared_units)
                sum += nti->conjugated & BIT(unit) ? nti_weight(nti, unit, b, i) * conj(nti_weight(nti, unit, a, k))
                                                   : conj(nti_weight(nti, unit, a, i)) * nti_weight(nti, unit, b, k);
            if (cabs(sum) > NEGLIGIBLE * nti->power)
                return TRUE;
        }
    return FALSE;
}

/* The connected components of a graph, in the order of their first members. Returns how many there are. */
static int components(const Mask neighbours[], int count, Mask found[])
{
    int total = 0;
    for (Mask left = mask_of_first(count); left; left &= ~found[total++]) {
        Mask reached = BIT(mask_first(left));
        do {
            found[total] = reached;
            FOR_EACH_BIT (member, found[total])
                reached |= neighbours[member];
        } while (reached != found[total]);
    }
    return total;
}

static void deal_homes(Nti *nti, int block, Mask symbols)
{
    Mask units = nti->blocks[block].units, left = units;
    int dealt = 0;
    FOR_EACH_BIT (k, symbols) {
        nti->homes[k].unit = mask_first(left);
        nti->homes[k].layer = dealt++ / mask_count(units);
        nti->homes[k].block = block;
        left = left & (left - 1) ? left & (left - 1) : units;
    }
}

gboolean structure_find(Nti *nti, GError **error)
{
    Mask units[NTI_MAX_SYMBOLS] = {0}, used = 0;
    for (int k = 0; k < nti->symbols; k++) {
        for (int unit = 0; unit < nti->length; unit++)
            units[k] |= structure_carries(nti, unit, k) ? BIT(unit) : 0;
        if (!units[k])
            return refuse(error, "symbol %d of %d is never sent", k + 1, nti->symbols);
        used |= units[k];
    }
    nti->conjugated &= used;

    Mask sharing[NTI_MAX_SYMBOLS] = {0}, disturbing[NTI_MAX_SYMBOLS] = {0}, blocks[NTI_MAX_SYMBOLS] = {0};
    for (int i = 0; i < nti->symbols; i++)
        for (int k = 0; k < nti->symbols; k++)
            if (units[i] & units[k]) {
                sharing[i] |= BIT(k);
                disturbing[i] |= coupled(nti, i, k, units[i] & units[k]) ? BIT(k) : 0;
            }
    nti->group_count = components(disturbing, nti->symbols, nti->groups);
    nti->block_count = components(sharing, nti->symbols, blocks);
    for (int b = 0; b < nti->block_count; b++) {
        nti->blocks[b].symbols = blocks[b];
        FOR_EACH_BIT (k, blocks[b])
            nti->blocks[b].units |= units[k];
        for (int codeword = 0; codeword < nti->codewords; codeword++)
            deal_homes(nti, b, blocks[b] & nti->codeword_symbols[codeword]);
    }
    return TRUE;
}
