/* The form of the ML model. An SINR counts here as its capacity, log2(1 + SINR) bits.
 *
 * A symbol has `mmse` bits if the others are as good as noise, and `gap` bits more if they are known. The detector
 * gets a share of the gap, which depends on how well the others can be decided. At a share of 0 it falls below the
 * MMSE filter, as max-log detection among dense points is more like zero forcing. So the symbol has
 *
 *     mmse + share gap - (1 - share) gap / (1 + gap)
 *
 * bits. The share is a smooth function of the features below, measured from the detector by `make ml-model`. */
#pragma once

#include "core/planes.h"
#include "phy/ml/ml_detector.h"

/* Those of the other symbols are means weighted by their gaps, so that a symbol that disturbs none counts for nothing.
 */
enum {
    FEATURE_MMSE,
    FEATURE_GAP,
    FEATURE_QM,
    FEATURE_OTHERS_MMSE,
    FEATURE_OTHERS_GAP,
    FEATURE_OTHERS_QM,
    FEATURE_OTHERS_SURPLUS, /* by how much mmse + gap exceeds qm, if it does */
    FEATURES,
    OWN_FEATURES = FEATURE_OTHERS_MMSE,
};

enum { SHARE_STEPS = 12, SHARE_SIZES = 3 };

#define SHARE_MOST_SINR 1e9F
#define SHARE_LEAST_WEIGHT 1e-4F /* added to a gap, so that the means exist where all gaps are zero */

/* A sum of soft steps. With x = offset + slopes . features for each step, and y = base + the sum of
 * height x / (1 + |x|), the share is (1 + y / sqrt(1 + y^2)) / 2. */
typedef struct {
    float slopes[FEATURES][SHARE_STEPS], offsets[SHARE_STEPS], heights[SHARE_STEPS], base;
} Share;

/* For two, three, and four or more symbols. */
extern const Share measured_shares[SHARE_SIZES];

typedef struct {
    /* The SINR at which each symbol, alone, would have its bits. */
    void (*sinrs)(const Share *share, int symbols, const int qm[], const Plane *const mmse_sinr[],
                  const Plane *const alone_sinr[], int points, Plane *const sinr[]);
} ShareKernels;

ISA_DECLARE(ShareKernels, share_kernels);
