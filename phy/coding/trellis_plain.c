/* The plain twin of trellis_kernel.c: one window at a time, in full-width integers. */
#include <limits.h>
#include <stdlib.h>

#include "phy/coding/trellis.h"

static int branch_weight(const Trellis *trellis, int row, int lane, int state, int bit)
{
    return (bit ? 0 : trellis->input[row].lane[lane]) +
           (turbo_parity(state, bit) ? 0 : trellis->parity[row].lane[lane]);
}

static void step(const Trellis *trellis, int row, int lane, gboolean onward, Metrics *metrics)
{
    int best[TURBO_STATES];
    for (int state = 0; state < TURBO_STATES; state++)
        best[state] = INT_MIN;
    for (int state = 0; state < TURBO_STATES; state++)
        for (int bit = 0; bit < 2; bit++) {
            int next = turbo_next_state(state, bit), from = onward ? state : next, to = onward ? next : state;
            int path = metrics->state[from].lane[lane] + branch_weight(trellis, row, lane, state, bit);
            best[to] = MAX(best[to], path);
        }
    for (int state = 0; state < TURBO_STATES; state++)
        metrics->state[state].lane[lane] = best[state] - best[0];
}

static void backward(const Trellis *trellis, int first, int end, Metrics *metrics, Metrics *kept)
{
    for (int row = end - 1; row >= first; row--) {
        if (kept)
            kept[row] = *metrics;
        for (int lane = 0; lane < trellis->windows; lane++)
            step(trellis, row, lane, FALSE, metrics);
    }
}

static void forward(const Trellis *trellis, int first, int end, Metrics *metrics)
{
    for (int row = first; row < end; row++)
        for (int lane = 0; lane < trellis->windows; lane++)
            step(trellis, row, lane, TRUE, metrics);
}

static int likelihood_ratio(const Trellis *trellis, int row, int lane, const Metrics *before, const Metrics *after)
{
    int best[2] = {INT_MIN, INT_MIN};
    for (int state = 0; state < TURBO_STATES; state++)
        for (int bit = 0; bit < 2; bit++) {
            int path = before->state[state].lane[lane] + branch_weight(trellis, row, lane, state, bit) +
                       after->state[turbo_next_state(state, bit)].lane[lane];
            best[bit] = MAX(best[bit], path);
        }
    return best[0] - best[1];
}

static void decide(const Trellis *trellis, int first, int end, Metrics *metrics, const Metrics *kept, Row *posterior,
                   Row *passed)
{
    for (int row = first; row < end; row++)
        for (int lane = 0; lane < trellis->windows; lane++) {
            int input = trellis->input[row].lane[lane];
            int extrinsic = likelihood_ratio(trellis, row, lane, metrics, &kept[row]) - input;
            extrinsic = CLAMP(extrinsic, -EXTRINSIC_MAX, EXTRINSIC_MAX);
            posterior[row].lane[lane] = input + extrinsic;
            passed[row].lane[lane] = trellis->systematic[row].lane[lane] + extrinsic - ((extrinsic + 2) >> 2);
            step(trellis, row, lane, TRUE, metrics);
        }
}

static void permute(const Row *from, const RowSource *sources, int rows, int windows, Row *to)
{
    for (int row = 0; row < rows; row++)
        for (int lane = 0; lane < windows; lane++)
            to[row].lane[lane] = from[sources[row].row].lane[sources[row].lane[lane]];
}

static uint16_t checksum(const Row *posterior, const Row *weights, int rows, int windows)
{
    uint16_t sum = 0;
    for (int row = 0; row < rows; row++)
        for (int lane = 0; lane < windows; lane++)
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
