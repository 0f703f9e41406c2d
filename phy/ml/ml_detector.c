#include "phy/ml/ml_detector.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "phy/ml/tree.h"

/* Relative to the diagonal: what rounding to single precision leaves of an element that should be zero. */
#define NEGLIGIBLE 1e-6

struct MlDetector {
    const PairKernels *kernels;
    Constellation constellations[MODEM_MAX_QM + 1]; /* by qm */
    Group group;
    int64_t cut_short;
};

typedef struct {
    int symbols;
    const int *qm;
    const float complex *gain, *matched;
} Block;

static void list_points(int qm, Constellation *points)
{
    points->qm = qm;
    points->half_step = INFINITY;
    for (int label = 0; label < MAX_LABELS; label++) {
        double complex point = modem_point(qm, label % (1 << qm));
        points->re[label] = (float)creal(point);
        points->im[label] = (float)cimag(point);
        points->power[label] = (float)squared_magnitude(point);
        points->peak_power = MAX(points->peak_power, points->power[label]);
        points->half_step = MIN(points->half_step, fabsf(points->re[label]));
    }
}

MlDetector *ml_detector_new(Isa isa)
{
    MlDetector *detector = g_new0(MlDetector, 1);
    detector->kernels = ISA_PICK(isa, pair_kernels);
    for (int qm = 1; qm <= MODEM_MAX_QM; qm++)
        if (modem_has(qm))
            list_points(qm, &detector->constellations[qm]);
    return detector;
}

void ml_detector_free(MlDetector *detector)
{
    g_free(detector);
}

int64_t ml_detector_cut_short(const MlDetector *detector)
{
    return detector->cut_short;
}

static gboolean is_finite(const Block *block)
{
    g_assert(block->symbols >= 1 && block->symbols <= ML_MAX_SYMBOLS);
    double complex sum = 0;
    for (int i = 0; i < block->symbols; i++) {
        g_assert(modem_has(block->qm[i]));
        sum += block->matched[i];
        for (int k = i; k < block->symbols; k++)
            sum += block->gain[i * block->symbols + k];
    }
    return isfinite(creal(sum) + cimag(sum));
}

static gboolean disturbs(const Block *block, int i, int k)
{
    int n = block->symbols;
    return squared_magnitude(block->gain[i * n + k]) >
           NEGLIGIBLE * NEGLIGIBLE * crealf(block->gain[i * n + i]) * crealf(block->gain[k * n + k]);
}

/* Moves the first symbol of `left`, and all that are tied to it, into the detector's group. `members` gets their
 * places in the block. */
static const Group *take_group(MlDetector *detector, const Block *block, Mask *left, int members[])
{
    Group *group = &detector->group;
    int count = 1;
    members[0] = mask_first(*left);
    *left &= *left - 1;
    for (int i = 0; i < count; i++)
        FOR_EACH_BIT (k, *left)
            if (disturbs(block, members[i], k)) {
                members[count++] = k;
                *left &= ~BIT(k);
            }
    group->symbols = count;
    for (int i = 0; i < count; i++) {
        group->points[i] = &detector->constellations[block->qm[members[i]]];
        group->matched[i] = block->matched[members[i]];
        for (int k = 0; k < count; k++)
            group->gain[i][k] = block->gain[members[i] * block->symbols + members[k]];
    }
    return group;
}

/* For a group of one or two symbols. */
static void pair_up(const Group *group, int tried, Pair *pair)
{
    *pair = (Pair){.tried = {group->points[tried], crealf(group->gain[tried][tried]), group->matched[tried]}};
    if (group->symbols == 2) {
        int sliced = 1 - tried;
        pair->sliced = (PairSymbol){group->points[sliced], crealf(group->gain[sliced][sliced]), group->matched[sliced]};
        pair->coupling = group->gain[sliced][tried];
    }
}

static void detect_group(MlDetector *detector, const Group *group, float llr[][MODEM_MAX_QM])
{
    if (group->symbols > 2) {
        detector->cut_short += !tree_detect(detector->kernels, group, llr);
        return;
    }
    for (int k = 0; k < group->symbols; k++) {
        float metrics[MAX_LABELS];
        Pair pair;
        pair_up(group, k, &pair);
        detector->kernels->metrics(&pair, metrics);
        detector->kernels->soften(group->points[k]->qm, metrics, llr[k]);
    }
}

static void decide_group(MlDetector *detector, const Group *group, int labels[])
{
    if (group->symbols > 2) {
        detector->cut_short += !tree_decide(detector->kernels, group, labels);
        return;
    }
    int smaller = group->symbols == 2 && group->points[1]->qm < group->points[0]->qm;
    Pair pair;
    pair_up(group, smaller, &pair);
    labels[smaller] = pair_decide(detector->kernels, &pair);
    if (group->symbols == 2)
        labels[1 - smaller] = pair_decide_sliced(detector->kernels, &pair, labels[smaller]);
}

/* Metrics near the end of the range of a float can overflow, and their difference is then not a number. */
static float clipped(float llr)
{
    float low = MIN(llr, (float)ML_LLR_LIMIT);
    return isnan(llr) ? 0 : MAX(low, (float)-ML_LLR_LIMIT);
}

void ml_detect(MlDetector *detector, int symbols, const int qm[], const float complex gain[],
               const float complex matched[], float llr[][MODEM_MAX_QM])
{
    const Block block = {symbols, qm, gain, matched};
    if (!is_finite(&block)) {
        memset(llr, 0, symbols * sizeof *llr);
        return;
    }
    for (Mask left = mask_of_first(symbols); left;) {
        int members[ML_MAX_SYMBOLS];
        float found[ML_MAX_SYMBOLS][MODEM_MAX_QM];
        const Group *group = take_group(detector, &block, &left, members);
        detect_group(detector, group, found);
        for (int i = 0; i < group->symbols; i++)
            for (int bit = 0; bit < group->points[i]->qm; bit++)
                llr[members[i]][bit] = clipped(found[i][bit]);
    }
}

void ml_decide(MlDetector *detector, int symbols, const int qm[], const float complex gain[],
               const float complex matched[], int labels[])
{
    const Block block = {symbols, qm, gain, matched};
    if (!is_finite(&block)) {
        memset(labels, 0, symbols * sizeof *labels);
        return;
    }
    for (Mask left = mask_of_first(symbols); left;) {
        int members[ML_MAX_SYMBOLS], found[ML_MAX_SYMBOLS];
        const Group *group = take_group(detector, &block, &left, members);
        decide_group(detector, group, found);
        for (int i = 0; i < group->symbols; i++)
            labels[members[i]] = found[i];
    }
}

gboolean ml_check(const Nti *nti, int qm, GError **error)
{
    for (int b = 0; b < nti->block_count; b++)
        if (mask_count(nti->blocks[b].symbols) > ML_MAX_SYMBOLS)
            return refuse(error,
                          "scheme '%s' has %d symbols that share transmission units, but the ML receiver takes "
                          "at most %d",
                          nti->name, mask_count(nti->blocks[b].symbols), ML_MAX_SYMBOLS);
    for (int g = 0; g < nti->group_count; g++) {
        int symbols = mask_count(nti->groups[g]);
        if (symbols * qm > ML_MAX_BITS)
            return refuse(error,
                          "the ML search for scheme '%s' spans %d bits (%d symbols of %d bits that disturb each "
                          "other), but the limit is %d bits; use a smaller modulation or a linear receiver",
                          nti->name, symbols * qm, symbols, qm, ML_MAX_BITS);
    }
    return TRUE;
}
