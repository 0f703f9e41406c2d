/* One link at one SNR, until it has enough errors or blocks. */
#pragma once

#include "core/isa.h"
#include "core/trace.h"
#include "net/tally.h"
#include "phy/channel/fading.h"

typedef struct {
    const Params *params;
    int drop_index;
    RandomKey key;
    Isa isa;
    Trace *trace;
    double snr_db;
    double gain_db; /* of the channel, for that SNR over a noise of 1 */
} Trial;

/* NaN stands for what a kind of link does not have. */
typedef struct {
    Tally first; /* transmissions */
    double residual_bler, throughput_mbps, throughput_fraction, feedback_bps, simulated_s;
    double wavelengths; /* that the UE travelled through fading with a memory; otherwise NaN */
    gboolean cut_short; /* an ML search ran out of its budget */
} TrialResult;

/* On a network of one cell and one UE, with its HARQ, feedback and link adaptation. */
gboolean trial_coded(const Trial *trial, TrialResult *result, GError **error);

/* TRAM by TRAM, with no code. */
gboolean trial_uncoded(const Trial *trial, TrialResult *result, GError **error);

/* One indicator, or one assignment, in each subframe. */
gboolean trial_phich(const Trial *trial, TrialResult *result, GError **error);
gboolean trial_pdcch(const Trial *trial, TrialResult *result, GError **error);
gboolean trial_pucch(const Trial *trial, TrialResult *result, GError **error);
gboolean trial_pucch_check(const Params *params, GError **error);

void trial_progress(const Trial *trial, const Tally *tally);

/* For links with no network, which tally PLANE_POINTS blocks at a time, each of `block_s`. */
void trial_end_batch(const Trial *trial, Tally *tally);
TrialResult trial_result(const Tally *tally, double block_s);
