/* The errors of a link: when to stop, and how far to trust their rate. */
#pragma once

#include <glib.h>
#include <stdint.h>

#include "core/params.h"

enum { TALLY_BATCHES = 32 };

typedef struct {
    int64_t blocks, errors;
} Count;

typedef struct {
    Count limit, total;
    int64_t bits, bit_errors;
    /* The totals at even steps of time, whose length doubles when they run out. */
    Count marks[TALLY_BATCHES];
    int mark_count;
    int64_t ticks, ticks_per_mark;
} Tally;

/* With the limits of a link's parameters, or none for NULL. */
Tally tally_start(const Params *params);

static inline gboolean tally_is_full(const Tally *tally)
{
    return tally->total.blocks >= tally->limit.blocks || tally->total.errors >= tally->limit.errors;
}

/* Blocks past a limit are not counted. `bit_errors` is negative where no bits were sent. */
void tally_add(Tally *tally, gboolean failed, int bits, int bit_errors);

/* One step of time has passed. */
void tally_tick(Tally *tally);

/* Half the width of the 95% interval of the block error rate. Where the channel has memory, errors come in bursts, and
 * the interval is the wider of the binomial one and that of batch means. */
double tally_ci95(const Tally *tally, gboolean bursts);
