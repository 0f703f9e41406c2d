/* Tables of how far the abstract model's thresholds lie from the real decoder's. */
#pragma once

#include <math.h>
#include <stdio.h>

#include "phy/abstract/awgn.h"
#include "tests/phy/abstract/trial.h"

/* Differences of the model's threshold from the real one: positive where the model is pessimistic. */
typedef struct {
    int count, unmatched;
    double sum, squares, least, most;
} Spread;

static inline void compare(TrialRig *rig, const Trial *trial, double bler, int blocks, Spread *spread)
{
    double real_db = trial_real_db(rig, trial, bler, blocks), model_db = trial_model_db(rig, trial, bler);
    if (real_db == AWGN_NEVER_DB || model_db == AWGN_NEVER_DB) {
        spread->unmatched += real_db != model_db;
        return;
    }
    double difference_db = model_db - real_db;
    spread->least = spread->count ? MIN(spread->least, difference_db) : difference_db;
    spread->most = spread->count ? MAX(spread->most, difference_db) : difference_db;
    spread->sum += difference_db;
    spread->squares += difference_db * difference_db;
    spread->count++;
}

static inline void print_spread(const char *name, Spread spread)
{
    printf("| %-34s | %5d | %+5.2f | %4.2f | %+5.2f | %+5.2f | %d |\n", name, spread.count, spread.sum / spread.count,
           sqrt(spread.squares / spread.count), spread.least, spread.most, spread.unmatched);
}

static inline void print_spread_heading(void)
{
    printf("\n| Model - real, dB | Cases | Mean | RMS | Least | Most | Only one decodes |\n");
    printf("|---|---|---|---|---|---|---|\n");
}
