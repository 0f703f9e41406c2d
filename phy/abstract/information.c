#include "phy/abstract/information.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "phy/abstract/information_table.h"
#include "phy/modem/modem.h"

enum {
    QM_8PSK = 3,
    MODULATIONS = MODEM_MAX_QM / 2 + 1,
    MAX_LEVELS = MODEM_MAX_QM / 2,
    MAX_AMPLITUDES = 1 << MAX_LEVELS,
    OCTAVE_BITS = 4,
    OCTAVE_STEPS = 1 << OCTAVE_BITS,
    STEPS = GRID_OCTAVES * OCTAVE_STEPS,
};

#define LEAST_SINR 1e-12

typedef struct {
    double per_bit[STEPS + 1];
    double qpsk_sinrs[STEPS + 1][MAX_LEVELS];
    Cubics per_bit_cubics, best_cubics;
} Tables;

struct Information {
    const InformationKernels *kernels;
    double sinrs[STEPS + 1];
    Tables tables[MODULATIONS]; /* 8PSK's, and then each QAM's */
};

static inline int index_of(int qm)
{
    g_assert(qm == QM_8PSK || (qm >= 2 && qm <= MODEM_MAX_QM && qm % 2 == 0));
    return qm == QM_8PSK ? 0 : qm / 2;
}

static const Tables *tables_of(const Information *information, int qm)
{
    return &information->tables[index_of(qm)];
}

/* The real axis of a constellation, by the label of its own bits. The imaginary axis is alike and independent. */
static void list_amplitudes(int qm, double *amplitudes)
{
    for (int axis_label = 0; axis_label < 1 << qm / 2; axis_label++) {
        int label = 0;
        for (int level = 0; level < qm / 2; level++)
            label |= (axis_label >> level & 1) << (qm - 1 - 2 * level);
        amplitudes[axis_label] = creal(modem_point(qm, label));
    }
}

/* p(y) H(bit | y) in nats, from the densities of y jointly with each value of the bit. */
static double equivocation(double zero, double one)
{
    double less = MIN(zero, one), more = MAX(zero, one);
    return less > 0 ? (less + more) * log1p(less / more) - less * log(less / more) : 0;
}

/* I = 1 - integral of p(y) H(bit | y), with y in standard deviations of the noise. The integrand is smooth and even,
 * so the midpoint rule on half of the axis converges exponentially. */
static void integrate_levels(int levels, const double *amplitudes, double sinr, double *per_level)
{
    const double step = 0.5, reach = 7.5;
    int count = 1 << levels;
    double scale = sqrt(2 * sinr), outermost = 0, lost[MAX_LEVELS] = {0};
    for (int label = 0; label < count; label++)
        outermost = MAX(outermost, scale * amplitudes[label]);
    for (int node = 0; node * step < outermost + reach; node++) {
        double joint[MAX_LEVELS][2] = {{0}};
        for (int label = 0; label < count; label++) {
            double distance = (node + 0.5) * step - scale * amplitudes[label];
            if (fabs(distance) > reach)
                continue;
            double density = exp(-distance * distance / 2);
            for (int level = 0; level < levels; level++)
                joint[level][label >> level & 1] += density;
        }
        for (int level = 0; level < levels; level++)
            lost[level] += equivocation(joint[level][0], joint[level][1]);
    }
    for (int level = 0; level < levels; level++)
        per_level[level] = 1 - lost[level] * 2 * step / (count * sqrt(2 * M_PI) * M_LN2);
}

/* 8PSK has no independent axes, so this integrates -ln P(bit | y) over the noise's plane around point 0. The other
 * points are its mirror images, which at most exchange the first two bits. The densities are products over the axes. */
static void integrate_8psk(const double complex *points, double sinr, double *per_level)
{
    enum { POINTS = 1 << QM_8PSK, NODES = 20 };
    const double step = 0.6;
    double across[NODES][POINTS], up[NODES][POINTS], lost[2] = {0}, weight = 0;
    for (int label = 0; label < POINTS; label++)
        for (int node = 0; node < NODES; node++) {
            double complex miss =
                sqrt(2 * sinr) * (points[0] - points[label]) + (node - (NODES - 1) / 2.0) * step * (1 + I);
            across[node][label] = exp(-creal(miss) * creal(miss) / 2);
            up[node][label] = exp(-cimag(miss) * cimag(miss) / 2);
        }
    for (int x = 0; x < NODES; x++)
        for (int y = 0; y < NODES; y++) {
            double p[POINTS];
            for (int label = 0; label < POINTS; label++)
                p[label] = across[x][label] * up[y][label];
            double first = p[0] + p[1] + p[2] + p[3], all = first + p[4] + p[5] + p[6] + p[7];
            lost[0] += p[0] * log(all * all / (first * (p[0] + p[1] + p[4] + p[5]))) / 2;
            lost[1] += p[0] * log(all / (p[0] + p[2] + p[4] + p[6]));
            weight += p[0];
        }
    for (int level = 0; level < 2; level++)
        per_level[level] = 1 - lost[level] / (weight * M_LN2);
}

/* QPSK must come first, since the levels of the others are measured against it. */
static void tabulate(Information *information, int qm)
{
    Tables *tables = &information->tables[index_of(qm)];
    double amplitudes[MAX_AMPLITUDES], per_level[MAX_LEVELS] = {0};
    double complex points[1 << QM_8PSK];
    list_amplitudes(qm, amplitudes);
    for (int label = 0; label < 1 << QM_8PSK; label++)
        points[label] = modem_point(QM_8PSK, label);
    for (int step = 1; step <= STEPS; step++) {
        double sinr = information->sinrs[step], sum = 0;
        if (tables->per_bit[step - 1] < 1 && qm == QM_8PSK)
            integrate_8psk(points, sinr, per_level);
        else if (tables->per_bit[step - 1] < 1)
            integrate_levels(qm / 2, amplitudes, sinr, per_level);
        for (int level = 0; 2 * level < qm; level++) {
            sum += MIN(qm - 2 * level, 2) * per_level[level];
            tables->qpsk_sinrs[step][level] = qm == 2 ? sinr : information_sinr(information, 2, per_level[level]);
        }
        tables->per_bit[step] = step == STEPS ? 1 : CLAMP(sum / qm, tables->per_bit[step - 1], 1);
    }
}

/* Each cubic passes through the grid at 0, 1/4, 3/4 and 1 of its piece: Chebyshev's nodes with both ends, so the
 * pieces meet. The coefficients come from Newton's divided differences. */
static void fit_cubics(const double *sinrs, const double *values, Cubics *cubics)
{
    enum { PIECE_STEPS = STEPS / CUBIC_PIECES };
    static const int nodes[4] = {0, PIECE_STEPS / 4, 3 * PIECE_STEPS / 4, PIECE_STEPS};
    for (int piece = 0; piece < CUBIC_PIECES; piece++) {
        double t[4], c[4];
        for (int i = 0; i < 4; i++) {
            t[i] = sinrs[piece * PIECE_STEPS + nodes[i]] - sinrs[piece * PIECE_STEPS];
            c[i] = values[piece * PIECE_STEPS + nodes[i]];
        }
        for (int order = 1; order < 4; order++)
            for (int i = 3; i >= order; i--)
                c[i] = (c[i] - c[i - 1]) / (t[i] - t[i - order]);
        const double powers[4] = {c[0], c[1] - t[1] * (c[2] - t[2] * c[3]), c[2] - (t[1] + t[2]) * c[3], c[3]};
        for (int power = 0; power < 4; power++)
            cubics->coefficients[power][piece] = (float)powers[power];
    }
    cubics->most = (float)values[STEPS];
}

Information *information_new(Isa isa)
{
    Information *information = g_new0(Information, 1);
    information->kernels = ISA_PICK(isa, information_kernels);
    for (int step = 0; step <= STEPS; step++)
        information->sinrs[step] =
            ldexp(GRID_OFFSET * (1 + (double)(step % OCTAVE_STEPS) / OCTAVE_STEPS), step / OCTAVE_STEPS) - GRID_OFFSET;
    double best[STEPS + 1] = {0};
    for (int qm = 2; qm <= MODEM_MAX_QM; qm += 2) {
        Tables *tables = &information->tables[index_of(qm)];
        tabulate(information, qm);
        for (int step = 0; step <= STEPS; step++)
            best[step] = MAX(best[step], qm * tables->per_bit[step]);
        fit_cubics(information->sinrs, tables->per_bit, &tables->per_bit_cubics);
        fit_cubics(information->sinrs, best, &tables->best_cubics);
    }
    Tables *psk = &information->tables[index_of(QM_8PSK)];
    tabulate(information, QM_8PSK);
    fit_cubics(information->sinrs, psk->per_bit, &psk->per_bit_cubics);
    return information;
}

void information_free(Information *information)
{
    g_free(information);
}

/* The step of the grid that holds `sinr`, and how far along it that lies. */
static inline int locate(const Information *information, double sinr, double *fraction)
{
    enum { STEP_SHIFT = DBL_MANT_DIG - 1 - OCTAVE_BITS };
    sinr = sinr > 0 ? MIN(sinr, GRID_TOP) : 0;
    const double shifted[2] = {GRID_OFFSET, sinr + GRID_OFFSET};
    uint64_t bits[2];
    memcpy(bits, shifted, sizeof bits);
    int step = MIN((int)((bits[1] - bits[0]) >> STEP_SHIFT), STEPS - 1);
    const double *ends = information->sinrs + step;
    *fraction = MAX(0, (sinr - ends[0]) / (ends[1] - ends[0]));
    return step;
}

double information_per_bit(const Information *information, int qm, double sinr)
{
    double fraction;
    const double *ends = tables_of(information, qm)->per_bit + locate(information, sinr, &fraction);
    return ends[0] + fraction * (ends[1] - ends[0]);
}

double information_sinr(const Information *information, int qm, double per_bit)
{
    const double *table = tables_of(information, qm)->per_bit;
    if (!(per_bit > 0))
        return LEAST_SINR;
    per_bit = MIN(per_bit, 1);
    int step = 0; /* the last one below per_bit */
#pragma GCC unroll 8
    for (int stride = STEPS / 2; stride > 0; stride /= 2)
        step += stride & -(table[step + stride] < per_bit);
    const double *ends = information->sinrs + step;
    double sinr = ends[0] + (ends[1] - ends[0]) * (per_bit - table[step]) / (table[step + 1] - table[step]);
    return MAX(sinr, LEAST_SINR);
}

void information_levels(const Information *information, int qm, double sinr, double *qpsk_sinrs)
{
    double fraction;
    const double(*ends)[MAX_LEVELS] = tables_of(information, qm)->qpsk_sinrs + locate(information, sinr, &fraction);
    for (int level = 0; 2 * level < qm; level++)
        qpsk_sinrs[level] = ends[0][level] + fraction * (ends[1][level] - ends[0][level]);
}

float information_mean(const Information *information, int qm, const Plane sinr[], uint64_t planes, int points,
                       Plane *per_bit)
{
    return information->kernels->map(&tables_of(information, qm)->per_bit_cubics, sinr, planes, points, per_bit);
}

float information_best_mean(const Information *information, int max_qm, const Plane sinr[], uint64_t planes, int points,
                            Plane *bits_per_symbol)
{
    g_assert(max_qm != QM_8PSK);
    return information->kernels->map(&tables_of(information, max_qm)->best_cubics, sinr, planes, points,
                                     bits_per_symbol);
}
