#include "phy/abstract/information.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "phy/abstract/information_table.h"
#include "phy/modem/modem.h"

enum {
    MODULATIONS = MODEM_MAX_QM / 2,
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
    Tables tables[MODULATIONS];
};

static const Tables *tables_of(const Information *information, int qm)
{
    g_assert(qm >= 2 && qm <= MODEM_MAX_QM && qm % 2 == 0);
    return &information->tables[qm / 2 - 1];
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

/* QPSK must come first, since the levels of the others are measured against it. */
static void tabulate(Information *information, int qm)
{
    Tables *tables = &information->tables[qm / 2 - 1];
    int levels = qm / 2;
    double amplitudes[MAX_AMPLITUDES], per_level[MAX_LEVELS] = {0};
    list_amplitudes(qm, amplitudes);
    for (int step = 1; step <= STEPS; step++) {
        double sinr = information->sinrs[step], sum = 0;
        if (tables->per_bit[step - 1] < 1)
            integrate_levels(levels, amplitudes, sinr, per_level);
        for (int level = 0; level < levels; level++) {
            sum += per_level[level];
            tables->qpsk_sinrs[step][level] = qm == 2 ? sinr : information_sinr(information, 2, per_level[level]);
        }
        tables->per_bit[step] = step == STEPS ? 1 : CLAMP(sum / levels, tables->per_bit[step - 1], 1);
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
        Tables *tables = &information->tables[qm / 2 - 1];
        tabulate(information, qm);
        for (int step = 0; step <= STEPS; step++)
            best[step] = MAX(best[step], qm * tables->per_bit[step]);
        fit_cubics(information->sinrs, tables->per_bit, &tables->per_bit_cubics);
        fit_cubics(information->sinrs, best, &tables->best_cubics);
    }
    return information;
}

void information_free(Information *information)
{
    g_free(information);
}

/* The step of the grid that holds `sinr`, and how far along it that lies. */
static int locate(const Information *information, double sinr, double *fraction)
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
    for (int level = 0; level < qm / 2; level++)
        qpsk_sinrs[level] = ends[0][level] + fraction * (ends[1][level] - ends[0][level]);
}

void information_map(const Information *information, int qm, const Plane *sinr, int points, Plane *per_bit)
{
    information->kernels->map(&tables_of(information, qm)->per_bit_cubics, sinr, points, per_bit);
}

void information_map_best(const Information *information, int max_qm, const Plane *sinr, int points,
                          Plane *bits_per_symbol)
{
    information->kernels->map(&tables_of(information, max_qm)->best_cubics, sinr, points, bits_per_symbol);
}
