#include "phy/control/dci.h"

#include <string.h>

#include "core/units.h"
#include "phy/control/convolutional.h"

enum { MAX_CODEWORD_BITS = CONVOLUTIONAL_STREAMS * CONVOLUTIONAL_MAX_BITS };
G_STATIC_ASSERT(DCI_MAX_BITS + DCI_CRC_BITS <= CONVOLUTIONAL_MAX_BITS);

int dci_padded(int bits)
{
    g_assert(bits <= DCI_MAX_BITS);
    return bits <= DCI_FINE_BITS ? MAX(bits, DCI_MIN_BITS) : (bits + 7) / 8 * 8;
}

/* TS 36.212 5.1.1: gCRC16 is D^16 + D^12 + D^5 + 1. */
static void write_parity(const uint8_t payload[], int bits, uint16_t identity, uint8_t parity[])
{
    uint16_t remainder = 0;
    for (int k = 0; k < bits; k++)
        remainder = (uint16_t)(remainder << 1) ^ ((remainder >> 15 ^ payload[k]) ? 0x1021 : 0);
    for (int k = 0; k < DCI_CRC_BITS; k++)
        parity[k] = (remainder ^ identity) >> (DCI_CRC_BITS - 1 - k) & 1;
}

void dci_encode(const uint8_t payload[], int bits, uint16_t identity, int cces, uint8_t coded[])
{
    int size = bits + DCI_CRC_BITS, length = CONVOLUTIONAL_STREAMS * size;
    uint8_t block[CONVOLUTIONAL_MAX_BITS], codeword[MAX_CODEWORD_BITS];
    uint16_t order[MAX_CODEWORD_BITS];
    memcpy(block, payload, bits);
    write_parity(payload, bits, identity, block + bits);
    convolutional_encode(block, size, codeword);
    convolutional_buffer(size, order);
    for (int i = 0, place = 0; i < cces * CCE_BITS; i++, place = place + 1 < length ? place + 1 : 0)
        coded[i] = codeword[order[place]];
}

gboolean dci_decode(const Llr llrs[], int bits, uint16_t identity, int cces, uint8_t payload[])
{
    int size = bits + DCI_CRC_BITS, length = CONVOLUTIONAL_STREAMS * size;
    uint8_t block[CONVOLUTIONAL_MAX_BITS], parity[DCI_CRC_BITS];
    uint16_t order[MAX_CODEWORD_BITS];
    float soft[MAX_CODEWORD_BITS] = {0};
    convolutional_buffer(size, order);
    for (int i = 0, place = 0; i < cces * CCE_BITS; i++, place = place + 1 < length ? place + 1 : 0)
        soft[order[place]] += (float)llrs[i];
    convolutional_decode(soft, size, block);
    memcpy(payload, block, bits);
    write_parity(payload, bits, identity, parity);
    return memcmp(parity, block + bits, DCI_CRC_BITS) == 0;
}

static const int16_t *curve_of(int bits, int cces)
{
    int padded = dci_padded(bits), fine = MIN(padded, DCI_FINE_BITS);
    g_assert(cces == 1 || cces == 2 || cces == 4 || cces == 8);
    return dci_curves_cdb[fine - DCI_MIN_BITS + (padded - fine) / 8][__builtin_ctz(cces)];
}

gboolean dci_fits(int bits, int cces)
{
    const int16_t *curve = curve_of(bits, cces);
    return curve[0] < curve[DCI_KNOTS - 1];
}

/* The tail falls exponentially with the SINR, so the curve is straight in that, and not in decibels. */
double dci_error(int bits, int cces, double sinr)
{
    if (!dci_fits(bits, cces) || !(sinr > 0))
        return 1;
    const int16_t *curve = curve_of(bits, cces);
    double sinr_cdb = 100 * to_db(sinr);
    int knot = 1;
    while (knot < DCI_KNOTS - 1 && sinr_cdb > curve[knot])
        knot++;
    double low = from_db(curve[knot - 1] / 100.0), high = from_db(curve[knot] / 100.0);
    return -expm1(-exp(dci_knots[knot - 1] + (dci_knots[knot] - dci_knots[knot - 1]) * (sinr - low) / (high - low)));
}

/* A convolutional code fails by its short error events, each of which has a probability of about the product of
 * exp(-sinr / 2) over its bits. So that is what is averaged, once a bit's copies have been added up. Every bit counts
 * as having the mean number of copies, which leaves a steady SINR as it is. */
double dci_effective_sinr(const float sinr[], int bits, int cces)
{
    int sent = cces * CCE_BITS, distinct = MIN(sent, CONVOLUTIONAL_STREAMS * (dci_padded(bits) + DCI_CRC_BITS));
    float exponents[MAX_CODEWORD_BITS], scale = 0.5F * (float)sent / (float)distinct, least = INFINITY, total = 0;
    for (int place = 0; place < distinct; place++) {
        float sum = 0, copies = 0;
        for (int i = place; i < sent; i += distinct, copies++)
            sum += sinr[i / 2];
        exponents[place] = scale * sum / copies;
        least = MIN(least, exponents[place]);
    }
    for (int place = 0; place < distinct; place++)
        total += expf(MAX(least - exponents[place], -50));
    return (least - logf(total / (float)distinct)) / scale;
}
