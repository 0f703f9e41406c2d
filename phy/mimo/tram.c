#include "phy/mimo/tram.h"

#include "core/error.h"

Tram *tram_new(int antennas, int length, int symbols)
{
    Tram *tram = g_new(Tram, 1);
    *tram = (Tram){length, symbols, matrix_new(antennas, length * symbols), matrix_new(antennas, length * symbols)};
    return tram;
}

void tram_free(Tram *tram)
{
    matrix_free(tram->plain);
    matrix_free(tram->conjugate);
    g_free(tram);
}

void tram_add(Tram *tram, int antenna, int unit, int symbol, gboolean conjugated, double complex coefficient)
{
    Matrix *part = conjugated ? tram->conjugate : tram->plain;
    MATRIX_AT(part, antenna, unit * tram->symbols + symbol) += coefficient;
}

/* The symbols that have a coefficient in one column of `part`, beyond what rounding leaves of terms that cancel. */
static Mask symbols_in(const Tram *tram, const Matrix *part, int unit)
{
    double negligible = 1e-26 * (matrix_energy(tram->plain) + matrix_energy(tram->conjugate));
    Mask present = 0;
    for (int antenna = 0; antenna < part->rows; antenna++)
        for (int k = 0; k < tram->symbols; k++)
            present |= squared_magnitude(MATRIX_AT(part, antenna, unit * tram->symbols + k)) > negligible ? BIT(k) : 0;
    return present;
}

/* Each column ties its symbols together: the plain ones are all renamed or all kept, and the conjugated ones the
 * opposite. `tied[k]` holds the symbols tied to k so far; such a set can still be flipped as a whole. */
static gboolean tie(Mask plain, Mask conjugated, Mask tied[], Mask *renamed)
{
    Mask present = plain | conjugated;
    if (!present)
        return TRUE;
    if (plain & conjugated)
        return FALSE;
    int first = mask_first(present);
    FOR_EACH_BIT (k, present) {
        Mask appears_conjugated = conjugated ^ *renamed;
        if ((appears_conjugated >> k ^ appears_conjugated >> first) & 1) {
            if (tied[first] & BIT(k))
                return FALSE;
            *renamed ^= mask_first(tied[k]) > mask_first(tied[first]) ? tied[k] : tied[first];
        }
        Mask joined = tied[first] | tied[k];
        FOR_EACH_BIT (member, joined)
            tied[member] = joined;
    }
    return TRUE;
}

Nti *tram_pack(const Tram *tram, const NtiOptions *options, GError **error)
{
    Mask tied[NTI_MAX_SYMBOLS], plain[NTI_MAX_UNITS], conjugate[NTI_MAX_UNITS], conjugated_units = 0;
    for (int k = 0; k < NTI_MAX_SYMBOLS; k++)
        tied[k] = BIT(k);
    NtiOptions packed = *options;
    packed.renamed = 0;
    for (int unit = 0; unit < tram->length; unit++) {
        plain[unit] = symbols_in(tram, tram->plain, unit);
        conjugate[unit] = symbols_in(tram, tram->conjugate, unit);
        if (!tie(plain[unit], conjugate[unit], tied, &packed.renamed)) {
            refuse(error, "column %d mixes plain and conjugated symbols, and no renaming of symbols mends that",
                   unit + 1);
            return NULL;
        }
    }
    for (int unit = 0; unit < tram->length; unit++)
        if ((conjugate[unit] & ~packed.renamed) || (plain[unit] & packed.renamed))
            conjugated_units |= BIT(unit);
    g_autoptr(Matrix) generator = matrix_copy(tram->plain);
    for (int i = 0; i < generator->rows * generator->cols; i++)
        generator->at[i] += tram->conjugate->at[i];
    return nti_new(generator, conjugated_units, tram->length, &packed, error);
}

Tram *tram_unpack(const Nti *nti)
{
    Tram *tram = tram_new(nti->antennas, nti->length, nti->symbols);
    for (int antenna = 0; antenna < nti->antennas; antenna++)
        for (int unit = 0; unit < nti->length; unit++)
            for (int k = 0; k < nti->symbols; k++)
                tram_add(tram, antenna, unit, k, ((nti->conjugated >> unit ^ nti->renamed >> k) & 1) != 0,
                         nti_weight(nti, unit, antenna, k));
    return tram;
}
