#include "phy/coding/simd16.h"
#include "phy/coding/trellis.h"

/* Loops over states are unrolled, so that the trellis folds to constants and the metrics stay in registers. */
#define UNROLLED _Pragma("GCC unroll 8")

typedef struct {
    VShort of[TURBO_STATES];
} States;

/* Constants wherever a loop runs, since SPECIALISED compiles it once for each. */
typedef struct {
    Constituent kind;
    DecoderAlgorithm algorithm;
} Shape;

#define WITH_ALGORITHM(loop, kind, trellis, ...)                                                             \
    ((trellis)->algorithm == DECODER_MAX_LOG ? loop((Shape){kind, DECODER_MAX_LOG}, *(trellis), __VA_ARGS__) \
                                             : loop((Shape){kind, DECODER_LINEAR_LOG}, *(trellis), __VA_ARGS__))

/* The loop gets a copy of the trellis, which vector stores cannot alias. */
#define SPECIALISED(loop, trellis, ...)                                                                             \
    ((trellis)->kind == CONSTITUENT_ONE_PARITY ? WITH_ALGORITHM(loop, CONSTITUENT_ONE_PARITY, trellis, __VA_ARGS__) \
     : (trellis)->kind == CONSTITUENT_TWO_PARITIES                                                                  \
         ? WITH_ALGORITHM(loop, CONSTITUENT_TWO_PARITIES, trellis, __VA_ARGS__)                                     \
         : WITH_ALGORITHM(loop, CONSTITUENT_DUO_BINARY, trellis, __VA_ARGS__))

/* A branch weighs what its symbol and its parities do. Only zeros weigh, which saves a quarter of the additions. */
typedef struct {
    VShort symbol[MAX_STEP_SYMBOLS], parities[MAX_STEP_PARITIES];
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

KERNEL_INLINE int symbol_count(Shape shape)
{
    return 1 << constituent_step_bits(shape.kind);
}

KERNEL_INLINE Branches load_branches(Shape shape, const Trellis *trellis, int row, int lane)
{
    VShort input = vs_load(trellis->input[row].lane + lane), parity = vs_load(trellis->parity[row].lane + lane);
    Branches branches = {{input}, {parity}};
    if (shape.kind != CONSTITUENT_ONE_PARITY) {
        VShort second = vs_load(trellis->second_parity[row].lane + lane);
        branches.parities[0] = parity + second;
        branches.parities[1] = second;
        branches.parities[2] = parity;
    }
    if (shape.kind == CONSTITUENT_DUO_BINARY) {
        VShort b = vs_load(trellis->input[trellis->rows + row].lane + lane);
        branches.symbol[0] = input + b + vs_load(trellis->input[2 * trellis->rows + row].lane + lane);
        branches.symbol[1] = input;
        branches.symbol[2] = b;
    }
    return branches;
}

/* The log-likelihood of either of two paths. */
KERNEL_INLINE VShort either(Shape shape, VShort a, VShort b)
{
    VShort best = vs_max(a, b);
    if (shape.algorithm == DECODER_MAX_LOG)
        return best;
    return best + (vs_max(CORRECTION_REACH + (a - best) + (b - best), vs_all(0)) >> CORRECTION_SHIFT);
}

KERNEL_INLINE States normalised(States states)
{
    VShort reference = states.of[0];
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++)
        states.of[state] -= reference;
    return states;
}

KERNEL_INLINE States step(Shape shape, States known, const Branches *branches, gboolean onward)
{
    States found = {0};
    UNROLLED
    for (int symbol = 0; symbol < symbol_count(shape); symbol++) {
        /* A symbol permutes the states, so each gets one path from it. */
        UNROLLED
        for (int state = 0; state < TURBO_STATES; state++) {
            int next = constituent_next(shape.kind, state, symbol), to = onward ? next : state;
            VShort weight =
                branches->symbol[symbol] + branches->parities[constituent_parities(shape.kind, state, symbol)];
            VShort path = known.of[onward ? state : next] + weight;
            found.of[to] = symbol ? either(shape, found.of[to], path) : path;
        }
    }
    return normalised(found);
}

/* All paths through a branch with this symbol, less the symbol's own weight. */
KERNEL_INLINE VShort paths_with(Shape shape, States before, States after, const Branches *branches, int symbol)
{
    VShort alike[MAX_STEP_PARITIES] = {{0}};
    unsigned met = 0;
    UNROLLED
    for (int state = 0; state < TURBO_STATES; state++) {
        int parities = constituent_parities(shape.kind, state, symbol);
        VShort path = before.of[state] + after.of[constituent_next(shape.kind, state, symbol)];
        alike[parities] = met >> parities & 1 ? either(shape, alike[parities], path) : path;
        met |= 1U << parities;
    }
    VShort all = alike[0] + branches->parities[0];
    UNROLLED
    for (int parities = 1; parities < MAX_STEP_PARITIES; parities++)
        if (met >> parities & 1)
            all = either(shape, all, alike[parities] + branches->parities[parities]);
    return all;
}

KERNEL_INLINE VShort scaled(Shape shape, VShort extrinsic)
{
    return shape.algorithm == DECODER_MAX_LOG ? extrinsic - ((extrinsic + 2) >> 2) : extrinsic;
}

/* Where one vector of one row is read and written, in rows taken as plain arrays. */
typedef struct {
    const int16_t *systematic;
    int16_t *posterior, *passed;
    int stride; /* from A's row to B's */
} Verdict;

KERNEL_INLINE void decide_bit(Shape shape, const VShort *paths, const Branches *branches, Verdict verdict)
{
    VShort extrinsic = vs_clamp(paths[0] - paths[1], EXTRINSIC_MAX);
    vs_store(verdict.posterior, branches->symbol[0] + extrinsic);
    vs_store(verdict.passed, vs_load(verdict.systematic) + scaled(shape, extrinsic));
}

/* Extrinsic values are limited from the best couple down, so that the limit never blurs the likely ones. */
KERNEL_INLINE void decide_couple(Shape shape, const VShort *paths, const Branches *branches, Verdict verdict)
{
    VShort best = vs_max(vs_max(paths[0], paths[1]), vs_max(paths[2], paths[3])), total[4], passed[4];
    UNROLLED
    for (int symbol = 0; symbol < 4; symbol++) {
        VShort extrinsic = vs_max(paths[symbol] - best, vs_all(-EXTRINSIC_MAX));
        total[symbol] = branches->symbol[symbol] + extrinsic;
        passed[symbol] = scaled(shape, extrinsic);
    }
    int b = verdict.stride;
    vs_store(verdict.posterior, vs_max(total[0], total[1]) - vs_max(total[2], total[3]));
    vs_store(verdict.posterior + b, vs_max(total[0], total[2]) - vs_max(total[1], total[3]));
    vs_store(verdict.passed, vs_load(verdict.systematic) + passed[1] - passed[3]);
    vs_store(verdict.passed + b, vs_load(verdict.systematic + b) + passed[2] - passed[3]);
    vs_store(verdict.passed + 2 * b, passed[0] - passed[1] - passed[2] + passed[3]);
}

KERNEL_INLINE void backward_loop(Shape shape, Trellis trellis, int first, int end, Metrics *metrics, Metrics *kept)
{
    for (int lane = 0; lane < trellis.lanes; lane += SHORT_LANES) {
        States states = load_states(metrics, lane);
        for (int row = end - 1; row >= first; row--) {
            if (kept)
                keep(kept, &trellis, row, lane, states);
            Branches branches = load_branches(shape, &trellis, row, lane);
            states = step(shape, states, &branches, FALSE);
        }
        store_states(metrics, lane, states);
    }
}

KERNEL_INLINE void forward_loop(Shape shape, Trellis trellis, int first, int end, Metrics *metrics)
{
    for (int lane = 0; lane < trellis.lanes; lane += SHORT_LANES) {
        States states = load_states(metrics, lane);
        for (int row = first; row < end; row++) {
            Branches branches = load_branches(shape, &trellis, row, lane);
            states = step(shape, states, &branches, TRUE);
        }
        store_states(metrics, lane, states);
    }
}

KERNEL_INLINE void decide_loop(Shape shape, Trellis trellis, int first, int end, Metrics *metrics, const Metrics *kept,
                               Row *posterior, Row *passed)
{
    for (int lane = 0; lane < trellis.lanes; lane += SHORT_LANES) {
        States states = load_states(metrics, lane);
        for (int row = first; row < end; row++) {
            Branches branches = load_branches(shape, &trellis, row, lane);
            States after = recall(kept, &trellis, row, lane);
            VShort paths[MAX_STEP_SYMBOLS] = {{0}};
            UNROLLED
            for (int symbol = 0; symbol < symbol_count(shape); symbol++)
                paths[symbol] = paths_with(shape, states, after, &branches, symbol);
            Verdict verdict = {(const int16_t *)(trellis.systematic + row) + lane, (int16_t *)(posterior + row) + lane,
                               (int16_t *)(passed + row) + lane, trellis.rows * ROW_LANES};
            if (shape.kind == CONSTITUENT_DUO_BINARY)
                decide_couple(shape, paths, &branches, verdict);
            else
                decide_bit(shape, paths, &branches, verdict);
            states = step(shape, states, &branches, TRUE);
        }
        store_states(metrics, lane, states);
    }
}

static void backward(const Trellis *trellis, int first, int end, Metrics *metrics, Metrics *kept)
{
    SPECIALISED(backward_loop, trellis, first, end, metrics, kept);
}

static void forward(const Trellis *trellis, int first, int end, Metrics *metrics)
{
    SPECIALISED(forward_loop, trellis, first, end, metrics);
}

static void decide(const Trellis *trellis, int first, int end, Metrics *metrics, const Metrics *kept, Row *posterior,
                   Row *passed)
{
    SPECIALISED(decide_loop, trellis, first, end, metrics, kept, posterior, passed);
}

static void permute(const Row *from, const RowSource *sources, int rows, int lanes, Row *to)
{
    for (int row = 0; row < rows; row++)
        for (int lane = 0; lane < lanes; lane += SHORT_LANES)
            vs_store(to[row].lane + lane, vs_pick(from[sources[row].row].lane, sources[row].lane + lane));
}

static uint16_t checksum(const Row *posterior, const Row *weights, int rows, int lanes)
{
    VShort sums = {0};
    for (int lane = 0; lane < lanes; lane += SHORT_LANES)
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
