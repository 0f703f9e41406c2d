/* A transmit matrix as it is written on paper, and its packing into an NTI. */
#pragma once

#include "phy/mimo/nti.h"

/* Entry (antenna, unit) is the sum over the symbols k of plain * s_k + conjugate * conj(s_k). Both matrices are laid
 * out as a generator is: the coefficient is in row `antenna`, column unit * symbols + k. */
typedef struct {
    int length, symbols;
    Matrix *plain, *conjugate;
} Tram;

/* All zeros. The shape has passed nti_check_shape. */
Tram *tram_new(int antennas, int length, int symbols);
void tram_free(Tram *tram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tram, tram_free)

void tram_add(Tram *tram, int antenna, int unit, int symbol, gboolean conjugated, double complex coefficient);

/* Where a column mixes plain and conjugated symbols, some are renamed to their conjugates so that none does.
 * Refuses, naming the column, if no renaming will do. */
Nti *tram_pack(const Tram *tram, const NtiOptions *options, GError **error);

/* In the symbols as they were typed, scaled to the scheme's power. */
Tram *tram_unpack(const Nti *nti);
