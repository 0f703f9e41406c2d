/* Symbols from bits, and soft bits from received symbols. A modulation is known by `qm`, its bits per symbol: 1, 2,
 * 4, 6 and 8 are those of TS 36.211 7.1, and 3 is Gray 8PSK. All have unit mean power. Bits are held one to a byte,
 * and symbols as separate real and imaginary parts. */
#pragma once

#include <complex.h>

#include "core/isa.h"
#include "phy/coding/llr.h"

enum { MODEM_MAX_QM = 8 };

gboolean modem_has(int qm);

/* The symbol for the bits of `label`, first bit highest. */
double complex modem_point(int qm, int label);

/* Immutable, so threads may share it. */
typedef struct Modem Modem;

Modem *modem_new(Isa isa);
void modem_free(Modem *modem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Modem, modem_free)

void modem_map(const Modem *modem, int qm, const uint8_t *bits, int symbols, float *re, float *im);

/* Max-log soft bits, `qm` a symbol, for unbiased estimates whose complex noise has the powers `noise` (1 / SINR).
 * Zero noise gives certain bits; infinite noise, or any input that is not a number, gives zeros. */
void modem_demap(const Modem *modem, int qm, const float *re, const float *im, const float *noise, int symbols,
                 Llr *llrs);

/* The plain twin of modem_demap, which searches the whole constellation. */
void modem_demap_plain(int qm, const float *re, const float *im, const float *noise, int symbols, Llr *llrs);
