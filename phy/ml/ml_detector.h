/* Group-wise maximum-likelihood detection of one block of any NTI. docs/ml.md gives the method and its limits.
 *
 * With He the equivalent channel, Q the covariance of the noise and r what was received, `gain` is the Hermitian
 * A = He^H Q^-1 He, symbols x symbols and row by row, and `matched` is He^H Q^-1 r. The detector minimises
 * s^H A s - 2 Re(s^H matched), where s[k] is a point of modulation qm[k] (phy/modem/modem.h). A may be singular.
 * This s is that of eq. 1, so it holds the conjugate of a renamed symbol. */
#pragma once

#include "core/isa.h"
#include "phy/coding/llr.h"
#include "phy/mimo/nti.h"
#include "phy/modem/modem.h"

enum {
    ML_MAX_SYMBOLS = 16,      /* in a block */
    ML_MAX_BITS = 32,         /* in a group of the scheme */
    ML_NODE_BUDGET = 1 << 20, /* for each group in a call; enough for the whole tree of any four symbols */
    ML_LLR_LIMIT = (LLR_MAX + 1) / LLR_PER_NAT, /* in nats: what a soft bit can hold */
};

/* Holds scratch memory, so each thread needs its own. */
typedef struct MlDetector MlDetector;

MlDetector *ml_detector_new(Isa isa);
void ml_detector_free(MlDetector *detector);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlDetector, ml_detector_free)

/* llr[k][b] is the max-log ln(P(0) / P(1)) of bit b of symbol k, clipped to ML_LLR_LIMIT. An input that is infinite
 * or not a number gives zeros. */
void ml_detect(MlDetector *detector, int symbols, const int qm[], const float complex gain[],
               const float complex matched[], float llr[][MODEM_MAX_QM]);

/* The likeliest symbols, as labels with the first bit highest. */
void ml_decide(MlDetector *detector, int symbols, const int qm[], const float complex gain[],
               const float complex matched[], int labels[]);

/* How many searches so far have run out of their node budget. Those gave the best that they had found, which need
 * not be the maximum of the likelihood, so a run should tell its user if this is not zero. */
int64_t ml_detector_cut_short(const MlDetector *detector);

/* Whether the scheme is within ML_MAX_SYMBOLS and ML_MAX_BITS when every symbol has `qm` bits. */
gboolean ml_check(const Nti *nti, int qm, GError **error);
