/* From what the antennas received of a batch of TRAMs to their bits, for any NTI and any receiver. */
#pragma once

#include "phy/coding/llr.h"
#include "phy/mimo/receiver_kernel.h"

typedef struct Detector Detector;

Detector *detector_new(Isa isa);
void detector_free(Detector *detector);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Detector, detector_free)

/* From now on a search keeps a scheme's groups apart even where a changing channel ties them, if what leaks between
 * them is 20 dB below the noise. */
void detector_part_groups(Detector *detector);

/* Starts a batch, with a TRAM at each point. The caller fills in each unit: `received`, `channel` and `covariance`,
 * whose planes follow each other in that order. */
const Observed *detector_begin(Detector *detector, Receiver receiver, const Nti *nti, int antennas, int points);

/* After that: a receiver that whitens is to go by another covariance, whose planes follow each unit's true one. */
void detector_believe(Detector *detector);

/* Takes off what some symbols have added. `values` has two planes for each symbol of the scheme. */
void detector_cancel(Detector *detector, Mask symbols, const Plane values[]);

/* Detects the symbols that are `present`; `qm` is by symbol. `hard` asks only for the soft bits' signs. */
void detector_run(Detector *detector, Mask present, const int qm[], gboolean hard);

/* In place of that, and with a filter: only each symbol's SINR and its unbiased estimate, in two planes. */
void detector_equalise(Detector *detector, Mask present);
const Plane *detector_estimate(const Detector *detector, int symbol);

/* One symbol's soft bits, point by point. */
const Llr *detector_bits(const Detector *detector, int symbol);

/* NULL for a receiver that searches. */
const Plane *detector_sinr(const Detector *detector, int symbol);

/* Whether any search so far has run out of its budget (phy/ml/ml_detector.h). */
gboolean detector_cut_short(const Detector *detector);
