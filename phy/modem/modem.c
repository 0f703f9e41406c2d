#include "phy/modem/modem.h"

#include <math.h>

#include "phy/modem/demap.h"

struct Modem {
    const DemapKernels *kernels;
    float complex points[2 << MODEM_MAX_QM]; /* each modulation's begin at 2^qm */
};

gboolean modem_has(int qm)
{
    return (qm >= 1 && qm <= 4) || qm == 6 || qm == 8;
}

static int bit_sign(int qm, int label, int bit)
{
    return label >> (qm - 1 - bit) & 1 ? -1 : 1;
}

/* TS 36.211 Tables 7.1.2-1 to 7.1.5-1 in closed form. Even bits set the real axis and odd bits the imaginary one:
 * the first gives the sign, and each later one chooses the inner or outer half of what is left. */
static int qam_level(int qm, int label, int axis)
{
    int level = 0;
    for (int bit = qm - 2 + axis, half = 1; bit >= 0; bit -= 2, half *= 2)
        level = bit_sign(qm, label, bit) * (half - level);
    return level;
}

double complex modem_point(int qm, int label)
{
    g_assert(modem_has(qm));
    if (qm == 1)
        return bit_sign(qm, label, 0) * (1 + I) * M_SQRT1_2; /* Table 7.1.1-1 */
    if (qm == 3) {
        /* Two bits give the quadrant, as in QPSK, and the third the nearer axis. */
        double angle = (2 - bit_sign(qm, label, 2)) * M_PI / 8;
        return bit_sign(qm, label, 0) * cos(angle) + bit_sign(qm, label, 1) * sin(angle) * I;
    }
    return (qam_level(qm, label, 0) + qam_level(qm, label, 1) * I) / sqrt(qam_power(qm));
}

Modem *modem_new(Isa isa)
{
    Modem *modem = g_new0(Modem, 1);
    modem->kernels = ISA_PICK(isa, demap_kernels);
    for (int qm = 1; qm <= MODEM_MAX_QM; qm++)
        for (int label = 0; modem_has(qm) && label < 1 << qm; label++)
            modem->points[(1 << qm) + label] = (float complex)modem_point(qm, label);
    return modem;
}

void modem_free(Modem *modem)
{
    g_free(modem);
}

void modem_map(const Modem *modem, int qm, const uint8_t *bits, int symbols, float *re, float *im)
{
    g_assert(modem_has(qm));
    for (int symbol = 0; symbol < symbols; symbol++, bits += qm) {
        int index = 1;
#pragma GCC unroll 8
        for (int bit = 0; bit < MODEM_MAX_QM; bit++)
            if (bit < qm)
                index = 2 * index + bits[bit];
        re[symbol] = crealf(modem->points[index]);
        im[symbol] = cimagf(modem->points[index]);
    }
}

void modem_demap(const Modem *modem, int qm, const float *re, const float *im, const float *noise, int symbols,
                 Llr *llrs)
{
    g_assert(modem_has(qm));
    modem->kernels->demap(qm, re, im, noise, symbols, llrs);
}

static Llr search_bit(int qm, int bit, double complex received, double noise)
{
    double nearest[2] = {INFINITY, INFINITY};
    for (int label = 0; label < 1 << qm; label++) {
        int value = bit_sign(qm, label, bit) < 0;
        nearest[value] = fmin(nearest[value], pow(cabs(received - modem_point(qm, label)), 2));
    }
    double llr = LLR_PER_NAT * (nearest[1] - nearest[0]) / noise;
    return isnan(llr) ? 0 : (Llr)lrint(CLAMP(llr, -LLR_MAX, LLR_MAX));
}

void modem_demap_plain(int qm, const float *re, const float *im, const float *noise, int symbols, Llr *llrs)
{
    for (int symbol = 0; symbol < symbols; symbol++)
        for (int bit = 0; bit < qm; bit++)
            *llrs++ = search_bit(qm, bit, re[symbol] + im[symbol] * I, noise[symbol]);
}
