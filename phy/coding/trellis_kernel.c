#include "phy/coding/simd16.h"
#include "phy/coding/trellis.h"

/* Loops over states are unrolled, so that the trellis folds to constants and the metrics stay in registers. */
#define UNROLLED _Pragma("GCC unroll 8")

typedef struct {
    VShort of[TURBO_STATES];
} States;

/* The weight of a branch, by its bit and its parity. Only zeros weigh, which saves a quarter of the additions. */
typedef struct {
    VShort of[2][2];
} Branches;

KERNEL_INLINE States load_states(const Metrics *metrics, int lane)
{
    States states = {0};
    UNROLLED
    for (int state = 1; state < TURBO_STATES; state++)
        states.of[state] = vs_load(metrics->state[state].lane + lane);
    return states;
}

KERNEL_INLINE void store_states(Metrics *metrics, int lane, States states)
{
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++)
        vs_store(metrics->state[state].lane + lane, states.of[state]);
}

/* Kept metrics outgrow the first cache, and their traffic bounds the speed. So each vector of windows has its rows
 * packed together, without state 0, which is always zero. */
KERNEL_INLINE int kept_offset(const Trellis *trellis, int row, int lane, int state)
{
    return (lane * trellis->rows + row * SHORT_LANES) * (TURBO_STATES - 1) + (state - 1) * SHORT_LANES;
}

KERNEL_INLINE void keep(Metrics *kept, const Trellis *trellis, int row, int lane, States states)
{
    UNROLLED
    for (int state = 1; state < TURBO_STATES; state++)
        vs_store((int16_t *)kept + kept_offset(trellis, row, lane, state), states.of[state]);
}

KERNEL_INLINE States recall(const Metrics *kept, const Trellis *trellis, int row, int lane)
{
    States states = {0};
    UNROLLED
    for (int state = 1; state < TURBO_STATES; state++)
        states.of[state] = vs_load((const int16_t *)kept + kept_offset(trellis, row, lane, state));
    return states;
}

KERNEL_INLINE Branches load_branches(const Trellis *trellis, int row, int lane)
{
    VShort input = vs_load(trellis->input[row].lane + lane), parity = vs_load(trellis->parity[row].lane + lane);
    return (Branches){{{input + parity, input}, {parity, {0}}}};
}

KERNEL_INLINE VShort branch(Branches branches, int state, int bit)
{
    return branches.of[bit][turbo_parity(state, bit)];
}

KERNEL_INLINE States normalised(States states)
{
    VShort reference = states.of[0];
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++)
        states.of[state] -= reference;
    return states;
}

KERNEL_INLINE States step_back(States after, Branches branches)
{
    States before;
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++)
        before.of[state] = vs_max(after.of[turbo_next_state(state, 0)] + branch(branches, state, 0),
                                  after.of[turbo_next_state(state, 1)] + branch(branches, state, 1));
    return normalised(before);
}

KERNEL_INLINE States step_on(States before, Branches branches)
{
    States after;
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++) {
        /* The two states that lead here differ in their oldest bit, and so in the input that they need. */
        int even = state % 4 * 2, bit = state / 4 ^ turbo_feedback(even);
        after.of[state] = vs_max(before.of[even] + branch(branches, even, bit),
                                 before.of[even + 1] + branch(branches, even + 1, !bit));
    }
    return normalised(after);
}

/* The best path through a branch with this bit, less the bit's own weight. */
KERNEL_INLINE VShort best_path(States before, States after, VShort parity, int bit)
{
    VShort best[2] = {{0}, {0}};
    gboolean met[2] = {FALSE, FALSE};
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++) {
        int kind = turbo_parity(state, bit);
        VShort path = before.of[state] + after.of[turbo_next_state(state, bit)];
        best[kind] = met[kind] ? vs_max(best[kind], path) : path;
        met[kind] = TRUE;
    }
    return vs_max(best[0] + parity, best[1]);
}

static void backward(const Trellis *shared, int first, int end, Metrics *metrics, Metrics *kept)
{
    const Trellis trellis = *shared; /* a copy, which vector stores cannot alias */
    for (int lane = 0; lane < trellis.windows; lane += SHORT_LANES) {
        States states = load_states(metrics, lane);
        for (int row = end - 1; row >= first; row--) {
            if (kept)
                keep(kept, &trellis, row, lane, states);
            states = step_back(states, load_branches(&trellis, row, lane));
        }
        store_states(metrics, lane, states);
    }
}

static void forward(const Trellis *trellis, int first, int end, Metrics *metrics)
{
    for (int lane = 0; lane < trellis->windows; lane += SHORT_LANES) {
        States states = load_states(metrics, lane);
        for (int row = first; row < end; row++)
            states = step_on(states, load_branches(trellis, row, lane));
        store_states(metrics, lane, states);
    }
}

static void decide(const Trellis *shared, int first, int end, Metrics *metrics, const Metrics *kept, Row *posterior,
                   Row *passed)
{
    const Trellis trellis = *shared;
    for (int lane = 0; lane < trellis.windows; lane += SHORT_LANES) {
        States states = load_states(metrics, lane);
        for (int row = first; row < end; row++) {
            Branches branches = load_branches(&trellis, row, lane);
            VShort input = branches.of[0][1], parity = branches.of[1][0];
            States after = recall(kept, &trellis, row, lane);
            VShort extrinsic =
                vs_clamp(best_path(states, after, parity, 0) - best_path(states, after, parity, 1), EXTRINSIC_MAX);
            vs_store(posterior[row].lane + lane, input + extrinsic);
            vs_store(passed[row].lane + lane,
                     vs_load(trellis.systematic[row].lane + lane) + extrinsic - ((extrinsic + 2) >> 2));
            states = step_on(states, branches);
        }
        store_states(metrics, lane, states);
    }
}

static void permute(const Row *from, const RowSource *sources, int rows, int windows, Row *to)
{
    for (int row = 0; row < rows; row++)
        for (int lane = 0; lane < windows; lane += SHORT_LANES)
            vs_store(to[row].lane + lane, vs_pick(from[sources[row].row].lane, sources[row].lane + lane));
}

static uint16_t checksum(const Row *posterior, const Row *weights, int rows, int windows)
{
    VShort sums = {0};
    for (int lane = 0; lane < windows; lane += SHORT_LANES)
        for (int row = 0; row < rows; row++)
            sums ^= vs_load(weights[row].lane + lane) & (vs_load(posterior[row].lane + lane) - 1) >> 15;
    uint16_t sum = 0;
    for (int lane = 0; lane < SHORT_LANES; lane++)
        sum ^= sums[lane];
    return sum;
}

static void combine(Llr *sums, const Llr *llrs, int count)
{
    int at = 0;
    for (; at + SHORT_LANES <= count; at += SHORT_LANES)
        vs_store(sums + at, vs_clamp(vs_load(sums + at) + vs_clamp(vs_load(llrs + at), LLR_MAX), LLR_MAX));
    trellis_kernels_plain.combine(sums + at, llrs + at, count - at);
}

static int magnitude(const Llr *llrs, int count)
{
    VInt sums = {0};
    int at = 0, sum = 0;
    for (; at + SHORT_LANES <= count; at += SHORT_LANES) {
        VInt pairs = (VInt)vs_max(vs_load(llrs + at), -vs_load(llrs + at));
        sums += (pairs & 0xFFFF) + (pairs >> 16);
    }
    for (int lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum + trellis_kernels_plain.magnitude(llrs + at, count - at);
}

const TrellisKernels KERNEL_TABLE(trellis_kernels) = {backward, forward, decide, permute, checksum, combine, magnitude};
