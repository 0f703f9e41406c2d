#include "net/trial.h"

#include <math.h>

#include "net/records.h"

enum { PROGRESS_BATCHES = 200 };

void trial_progress(const Trial *trial, const Tally *tally)
{
    double done = fmax((double)tally->total.blocks / (double)tally->limit.blocks,
                       (double)tally->total.errors / (double)tally->limit.errors);
    if (!params_is_set(trial->params, "seek.measure"))
        trace_emit(trial->trace, TRACE_PROGRESS, (Field[]){field_real(done)}, 1);
}

void trial_end_batch(const Trial *trial, Tally *tally)
{
    tally_tick(tally);
    if (tally->total.blocks / PLANE_POINTS % PROGRESS_BATCHES == 1)
        trial_progress(trial, tally);
}

TrialResult trial_result(const Tally *tally, double block_s)
{
    double blocks = (double)tally->total.blocks;
    return (TrialResult){.first = *tally,
                         .residual_bler = NAN,
                         .feedback_bps = NAN,
                         .throughput_mbps = NAN,
                         .throughput_fraction = 1 - (double)tally->total.errors / blocks,
                         .simulated_s = blocks * block_s,
                         .wavelengths = NAN};
}
