/* A channel of Gaussian noise between the real mapper and demapper, and the statistics of decoding thresholds. The
 * error curves are measured and checked with these. */
#pragma once

#include "core/isa.h"
#include "core/random.h"
#include "phy/coding/llr.h"

/* Runs of this many symbols, as in a resource block, share an SINR. */
enum { AWGN_RUN = 12 };

typedef struct Awgn Awgn;

Awgn *awgn_new(Isa isa, RandomKey key);
void awgn_free(Awgn *awgn);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Awgn, awgn_free)

/* Runs of symbols take the `sinr_count` linear SINRs in turn. The same state of `random` gives the same noise. */
void awgn_pass(const Awgn *awgn, Random *random, int qm, const uint8_t *bits, int symbols, const double *sinrs,
               int sinr_count, Llr *llrs);

/* The same for a retransmission. Each subframe scrambles anew, so a bit comes back with other neighbours in its symbol,
 * which makes adding the soft bits of QAM worth up to a decibel more. */
void awgn_pass_again(const Awgn *awgn, Random *random, int qm, const uint8_t *bits, int symbols, const double *sinrs,
                     int sinr_count, Llr *llrs);

void awgn_random_bits(Random *random, uint8_t *bits, int count);

/* `draw` makes a new block with its noise, and `decodes` tries that same block and noise at an SINR. */
typedef struct {
    void (*draw)(void *context);
    gboolean (*decodes)(void *context, double sinr_db);
    void *context;
} AwgnTrial;

#define AWGN_NEVER_DB 99.0

/* The SINRs at which the shares `blers` of `blocks` blocks fail, or AWGN_NEVER_DB if that is above `high_db`. Each
 * block has a threshold, found by bisection, and the error curve is the distribution of those. Blocks that decode at
 * `low_db` cost one try, so a tail is cheap if `low_db` lies just below it. */
void awgn_thresholds(AwgnTrial trial, int blocks, double low_db, double high_db, const double *blers, int count,
                     double *thresholds_db);
