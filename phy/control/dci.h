/* Downlink control information, from its bits to those of 1, 2, 4 or 8 CCEs (TS 36.212 5.3.3), and how often it is
 * lost. `cces` is the aggregation level. */
#pragma once

#include <glib.h>

#include "phy/coding/llr.h"

enum { DCI_LEVELS = 4, DCI_MAX_CCES = 8, CCE_BITS = 72, DCI_CRC_BITS = 16 };

/* Every size from DCI_MIN_BITS to DCI_FINE_BITS is sent as it is, and then every eighth. */
enum { DCI_MIN_BITS = 8, DCI_FINE_BITS = 64, DCI_MAX_BITS = 128 };
enum { DCI_SIZES = DCI_FINE_BITS - DCI_MIN_BITS + 1 + (DCI_MAX_BITS - DCI_FINE_BITS) / 8 };

/* The size to which a payload of at most DCI_MAX_BITS is padded. */
int dci_padded(int bits);

/* The UE's `identity` masks the CRC. */
void dci_encode(const uint8_t payload[], int bits, uint16_t identity, int cces, uint8_t coded[]);

/* Whether the CRC holds for that identity. */
gboolean dci_decode(const Llr llrs[], int bits, uint16_t identity, int cces, uint8_t payload[]);

/* The SINRs, in hundredths of a decibel, at which the decoder above has ln(-ln(1 - BLER)) equal to each knot on QPSK in
 * Gaussian noise: from a BLER of 0.99 down to 0.005. Zeros where the code rate is too high ever to get there.
 * make_dci_curves.c measures them, by padded size and then level. */
enum { DCI_KNOTS = 6 };
static const double dci_knots[DCI_KNOTS] = {1.5, 0.5, -0.5, -2, -3.5, -5.3};
extern const int16_t dci_curves_cdb[DCI_SIZES][DCI_LEVELS][DCI_KNOTS];

/* Whether the level has a curve for that size. */
gboolean dci_fits(int bits, int cces);

/* The probability of loss in Gaussian noise. `sinr` is linear. */
double dci_error(int bits, int cces, double sinr);

/* The steady SINR that is as good as these, one for each QPSK symbol. */
double dci_effective_sinr(const float sinr[], int bits, int cces);
