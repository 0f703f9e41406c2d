/* What became of each file and packet, and the figures that follow from those that arrived after the warm-up. */
#pragma once

#include "mac/queue.h"

typedef struct {
    int64_t count, late, dropped, unfinished, files;
    double delay_ms, file_mbps; /* sums: over those that were delivered, late or not, and over all files */
} TransferCounts;

/* Of one direction. */
typedef struct {
    TransferCounts counts;
    int64_t judged_ues, outage_ues;
    GHashTable *histograms[2]; /* of the delays, and of the files' rates; NULL until there is one */
} Transfers;

typedef struct Flow Flow;
typedef struct Side Side;

void transfers_take(Flow *flow, const Packet *packet, Time end);

/* Takes the packets that a flow still has, and judges it. */
void transfers_close(Flow *flow, Time end);

void transfers_emit_histograms(const Side *side);
void transfers_clear(Transfers *transfers);

/* NAN if none was delivered. */
static inline double transfers_mean_delay_ms(const TransferCounts *counts)
{
    int64_t delivered = counts->count - counts->dropped - counts->unfinished;
    return delivered > 0 ? counts->delay_ms / (double)delivered : NAN;
}
