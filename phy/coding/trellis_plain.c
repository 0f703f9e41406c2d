/* The plain twin of trellis_kernel.c: one window at a time, in full-width integers. */
#include <limits.h>
#include <stdlib.h>

#include "phy/coding/trellis.h"

enum { NO_PATH = INT_MIN };

/* Linear-log-MAP rounds, so paths are taken in the same order as in the kernels. */
static int either(const Trellis *trellis, int a, int b)
{
    if (a == NO_PATH || b == NO_PATH || trellis->algorithm == DECODER_MAX_LOG)
        return MAX(a, b);
    return MAX(a, b) + (MAX(CORRECTION_REACH - abs(a - b), 0) >> CORRECTION_SHIFT);
}

static int symbol_weight(const Trellis *trellis, int row, int lane, int symbol)
{
    int input = trellis->input[row].lane[lane];
    if (trellis->kind != CONSTITUENT_DUO_BINARY)
        return symbol ? 0 : input;
    return (symbol & 2 ? 0 : input) + (symbol & 1 ? 0 : trellis->input[trellis->rows + row].lane[lane]) +
           (symbol ? 0 : trellis->input[2 * trellis->rows + row].lane[lane]);
}

static int parity_weight(const Trellis *trellis, int row, int lane, int parities)
{
    return (parities & 1 ? 0 : trellis->parity[row].lane[lane]) +
           (parities & 2 || trellis->kind == CONSTITUENT_ONE_PARITY ? 0 : trellis->second_parity[row].lane[lane]);
}

static void step(const Trellis *trellis, int row, int lane, gboolean onward, Metrics *metrics)
{
    int found[TURBO_STATES];
    for (int state = 0; state < TURBO_STATES; state++)
        found[state] = NO_PATH;
    for (int symbol = 0; symbol < 1 << constituent_step_bits(trellis->kind); symbol++)
        for (int state = 0; state < TURBO_STATES; state++) {
            int next = constituent_next(trellis->kind, state, symbol), to = onward ? next : state;
            int path = metrics->state[onward ? state : next].lane[lane] + symbol_weight(trellis, row, lane, symbol) +
                       parity_weight(trellis, row, lane, constituent_parities(trellis->kind, state, symbol));
            found[to] = either(trellis, found[to], path);
        }
    for (int state = 0; state < TURBO_STATES; state++)
        metrics->state[state].lane[lane] = found[state] - found[0];
}

static void backward(const Trellis *trellis, int first, int end, Metrics *metrics, Metrics *kept)
{
    for (int row = end - 1; row >= first; row--) {
        if (kept)
            kept[row] = *metrics;
        for (int lane = 0; lane < trellis->lanes; lane++)
            step(trellis, row, lane, FALSE, metrics);
    }
}

static void forward(const Trellis *trellis, int first, int end, Metrics *metrics)
{
    for (int row = first; row < end; row++)
        for (int lane = 0; lane < trellis->lanes; lane++)
            step(trellis, row, lane, TRUE, metrics);
}

/* All paths through a branch with this symbol, less the symbol's own weight. */
static int paths_with(const Trellis *trellis, int row, int lane, const Metrics *before, const Metrics *after,
                      int symbol)
{
    int alike[MAX_STEP_PARITIES] = {NO_PATH, NO_PATH, NO_PATH, NO_PATH}, all = NO_PATH;
    for (int state = 0; state < TURBO_STATES; state++) {
        int parities = constituent_parities(trellis->kind, state, symbol);
        int path = before->state[state].lane[lane] + parity_weight(trellis, row, lane, parities) +
                   after->state[constituent_next(trellis->kind, state, symbol)].lane[lane];
        alike[parities] = either(trellis, alike[parities], path);
    }
    for (int parities = 0; parities < MAX_STEP_PARITIES; parities++)
        all = either(trellis, all, alike[parities]);
    return all;
}

static int scaled(const Trellis *trellis, int extrinsic)
{
    return trellis->algorithm == DECODER_MAX_LOG ? extrinsic - ((extrinsic + 2) >> 2) : extrinsic;
}

static void decide_bit(const Trellis *trellis, int row, int lane, const int *paths, Row *posterior, Row *passed)
{
    int extrinsic = CLAMP(paths[0] - paths[1], -EXTRINSIC_MAX, EXTRINSIC_MAX);
    posterior[row].lane[lane] = trellis->input[row].lane[lane] + extrinsic;
    passed[row].lane[lane] = trellis->systematic[row].lane[lane] + scaled(trellis, extrinsic);
}

static void decide_couple(const Trellis *trellis, int row, int lane, const int *paths, Row *posterior, Row *passed)
{
    int best = MAX(MAX(paths[0], paths[1]), MAX(paths[2], paths[3])), total[4], told[4], b = trellis->rows + row;
    for (int symbol = 0; symbol < 4; symbol++) {
        int extrinsic = MAX(paths[symbol] - best, -EXTRINSIC_MAX);
        total[symbol] = symbol_weight(trellis, row, lane, symbol) + extrinsic;
        told[symbol] = scaled(trellis, extrinsic);
    }
    posterior[row].lane[lane] = MAX(total[0], total[1]) - MAX(total[2], total[3]);
    posterior[b].lane[lane] = MAX(total[0], total[2]) - MAX(total[1], total[3]);
    passed[row].lane[lane] = trellis->systematic[row].lane[lane] + told[1] - told[3];
    passed[b].lane[lane] = trellis->systematic[b].lane[lane] + told[2] - told[3];
    passed[b + trellis->rows].lane[lane] = told[0] - told[1] - told[2] + told[3];
}

static void decide(const Trellis *trellis, int first, int end, Metrics *metrics, const Metrics *kept, Row *posterior,
                   Row *passed)
{
    for (int row = first; row < end; row++)
        for (int lane = 0; lane < trellis->lanes; lane++) {
            int paths[MAX_STEP_SYMBOLS] = {0};
            for (int symbol = 0; symbol < 1 << constituent_step_bits(trellis->kind); symbol++)
                paths[symbol] = paths_with(trellis, row, lane, metrics, &kept[row], symbol);
            (trellis->kind == CONSTITUENT_DUO_BINARY ? decide_couple : decide_bit)(trellis, row, lane, paths, posterior,
                                                                                   passed);
            step(trellis, row, lane, TRUE, metrics);
        }
}

static void permute(const Row *from, const RowSource *sources, int rows, int lanes, Row *to)
{
    for (int row = 0; row < rows; row++)
        for (int lane = 0; lane < lanes; lane++)
            to[row].lane[lane] = from[sources[row].row].lane[sources[row].lane[lane]];
}

static uint16_t checksum(const Row *posterior, const Row *weights, int rows, int lanes)
{
    uint16_t sum = 0;
    for (int row = 0; row < rows; row++)
        for (int lane = 0; lane < lanes; lane++)
            if (llr_bit(posterior[row].lane[lane]))
                sum ^= weights[row].lane[lane];
    return sum;
}

static void combine(Llr *sums, const Llr *llrs, int count)
{
    for (int at = 0; at < count; at++) {
        int sum = sums[at] + CLAMP(llrs[at], -LLR_MAX, LLR_MAX);
        sums[at] = CLAMP(sum, -LLR_MAX, LLR_MAX);
    }
}

static int magnitude(const Llr *llrs, int count)
{
    int sum = 0;
    for (int at = 0; at < count; at++)
        sum += abs(llrs[at]);
    return sum;
}

const TrellisKernels trellis_kernels_plain = {backward, forward, decide, permute, checksum, combine, magnitude};
