/* The inner loops of the turbo decoder.
 *
 * A block is cut into up to 32 windows of equal length, which are decoded side by side: row r holds step r of
 * every window, one to a lane. The cut depends on the block size alone and the arithmetic is exact, so every
 * instruction set gives the same bits.
 *
 * Nothing overflows 16 bits. A binary branch weighs at most B = 3 LLR_MAX + EXTRINSIC_MAX = 3580. Any state leads to
 * any other in three steps, so metrics lie within 3 B of each other, or within 2 B + UNREACHABLE just after the known
 * first state. A forward metric, a backward metric and a branch then sum to less than 32768. A duo-binary branch has
 * one soft bit more, but needs only two steps and has no known state. */
#pragma once

#include "core/isa.h"
#include "phy/coding/constituent.h"
#include "phy/coding/decoder_algorithm.h"
#include "phy/coding/llr.h"

enum { ROW_LANES = 32, GROUP_LANES = 8, EXTRINSIC_MAX = 2047, UNREACHABLE = 10000 };

/* For ln(1 + exp(-difference)), linear-log-MAP adds (2.5 nats - difference) / 4, rounded, while that is positive. */
enum { CORRECTION_REACH = 5 * LLR_PER_NAT / 2 + 2, CORRECTION_SHIFT = 2 };

typedef struct {
    _Alignas(64) int16_t lane[ROW_LANES];
} Row;

/* Log-likelihoods of the states in each window, relative to state 0. */
typedef struct {
    Row state[TURBO_STATES];
} Metrics;

/* Where a row's lanes come from. Each group of GROUP_LANES lanes draws on one group only. */
typedef struct {
    uint8_t lane[ROW_LANES];
    uint16_t row;
} RowSource;

/* What one constituent decoder reads. `input` is `systematic` plus the other decoder's extrinsic information.
 *
 * Only zeros weigh. With couples, `systematic` and posteriors have `rows` rows for A and then as many for B. An input
 * has as many again, for what the couple 00 weighs beyond its two zeros. */
typedef struct {
    Constituent kind;
    DecoderAlgorithm algorithm;
    int rows, lanes;
    const Row *systematic, *input, *parity, *second_parity;
} Trellis;

/* Lanes from `lanes` on mean nothing, and a kernel may or may not write them. */
typedef struct {
    /* Carries backward metrics from the start of row `end` to the start of row `first`. If `kept` is given,
     * it receives the metrics at the end of each row, in a layout that only `decide` knows. */
    void (*backward)(const Trellis *trellis, int first, int end, Metrics *metrics, Metrics *kept);
    /* Carries forward metrics from the start of row `first` to the start of row `end`. */
    void (*forward)(const Trellis *trellis, int first, int end, Metrics *metrics);
    /* As `forward`, and gives each bit's posterior and the other decoder's input: systematic + scaled extrinsic. */
    void (*decide)(const Trellis *trellis, int first, int end, Metrics *metrics, const Metrics *kept, Row *posterior,
                   Row *passed);
    void (*permute)(const Row *from, const RowSource *sources, int rows, int lanes, Row *to);
    /* The exclusive or of the weights of the bits that `posterior` takes for ones. */
    uint16_t (*checksum)(const Row *posterior, const Row *weights, int rows, int lanes);
    /* Adds `llrs` to `sums`, holding both within LLR_MAX. */
    void (*combine)(Llr *sums, const Llr *llrs, int count);
    /* The sum of the absolute values of LLRs that lie within LLR_MAX. */
    int (*magnitude)(const Llr *llrs, int count);
} TrellisKernels;

ISA_DECLARE(TrellisKernels, trellis_kernels);
extern const TrellisKernels trellis_kernels_plain;

/* A tie is taken for a one, or else a block about which nothing is known would pass its check as all zeros. */
static inline int llr_bit(int llr)
{
    return llr <= 0;
}
