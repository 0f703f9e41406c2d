#include "phy/coding/turbo_decoder.h"

#include <stdlib.h>
#include <string.h>

#include "phy/coding/turbo_layout.h"

/* A window does not know the metrics at its ends, so it trains them on its neighbours' steps, starting from what the
 * last iteration found there. Metrics forget their start only as parity bits arrive, so training lasts for a number of
 * those, and a few steps more. This comes within 0.05 dB of decoding without windows, at every code rate. */
enum { TRAINING_PARITY_BITS = 8, TRAINING_STEPS = 16 };

/* One constituent decoder. */
typedef struct {
    Metrics forward_seed, backward_seed; /* where training starts */
    Trellis trellis;
    int16_t last_metrics[TURBO_STATES]; /* at the end of the block, from the tail bits */
} Side;

typedef struct {
    Row received[CODE_MAX_STREAMS * MAX_ROWS + 1], interleaved[MAX_ROWS];
    Row input[MAX_INPUT_ROWS], passed[MAX_INPUT_ROWS], posterior[MAX_ROWS];
    Metrics kept[MAX_ROWS];
    Side sides[2];
} Workspace;

struct TurboDecoder {
    const TrellisKernels *kernels;
    DecoderAlgorithm algorithm;
    int iterations;
    gboolean early_stop;
    Crc crcs[CRC_KINDS];
    GHashTable *layouts;
    Workspace *work;
    /* The block in hand. Training takes `training_rows` of one window, then `training_windows` whole ones. */
    const TurboLayout *layout;
    int training_rows, training_windows;
};

TurboDecoder *turbo_decoder_new(const TrellisKernels *kernels)
{
    TurboDecoder *decoder = g_new0(TurboDecoder, 1);
    decoder->kernels = kernels;
    turbo_decoder_set_iterations(decoder, TURBO_DEFAULT_ITERATIONS, TRUE);
    for (int kind = 0; kind < CRC_KINDS; kind++)
        crc_init(&decoder->crcs[kind], kind);
    decoder->layouts = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)turbo_layout_free);
    decoder->work = (Workspace *)rows_new(sizeof(Workspace) / sizeof(Row));
    return decoder;
}

void turbo_decoder_free(TurboDecoder *decoder)
{
    g_hash_table_unref(decoder->layouts);
    free(decoder->work);
    g_free(decoder);
}

void turbo_decoder_set_iterations(TurboDecoder *decoder, int iterations, gboolean early_stop)
{
    g_assert(iterations >= 1);
    decoder->iterations = iterations;
    decoder->early_stop = early_stop;
}

void turbo_decoder_set_algorithm(TurboDecoder *decoder, DecoderAlgorithm algorithm)
{
    decoder->algorithm = algorithm;
}

void turbo_decoder_combine(const TurboDecoder *decoder, CodeBlock block, const Llr *llrs, int start, int count,
                           Llr *buffer)
{
    for (int done = 0; done < count; start = 0) {
        int run = MIN(count - done, code_block_buffer_bits(block) - start);
        decoder->kernels->combine(buffer + start, llrs + done, run);
        done += run;
    }
}

static const TurboLayout *layout_of(TurboDecoder *decoder, CodeBlock block)
{
    TurboLayout *layout = g_hash_table_lookup(decoder->layouts, code_block_key(block));
    if (!layout) {
        layout = turbo_layout_new(block);
        g_hash_table_insert(decoder->layouts, code_block_key(block), layout);
    }
    return layout;
}

static void spread_into_rows(const TurboLayout *layout, const Llr *buffer, Row *rows)
{
    Llr *lanes = (Llr *)rows;
    const uint16_t *slots = layout->slots;
    int length = code_block_buffer_bits(layout->block);
#pragma GCC unroll 8
    for (int at = 0; at < length; at++)
        lanes[slots[at]] = buffer[at];
    for (int bit = 0; bit < layout->block.filler; bit++) {
        int slot = turbo_layout_slot(layout, bit);
        for (int stream = 0; stream < layout->code->streams; stream++)
            if (layout->code->filler_streams >> stream & 1)
                lanes[stream * layout->stream_rows * ROW_LANES + slot] = LLR_MAX;
    }
}

static void plan_training(TurboDecoder *decoder, const Llr *buffer)
{
    const TurboLayout *layout = decoder->layout;
    int systematic_bits = code_block_systematic_bits(layout->block);
    int systematic = decoder->kernels->magnitude(buffer, systematic_bits);
    int parity =
        decoder->kernels->magnitude(buffer + systematic_bits, code_block_buffer_bits(layout->block) - systematic_bits);
    /* The steps from one parity bit to the next, judged by weight so that faded bits count for little. */
    double spacing = 2.0 * systematic / MAX(parity, 1) / layout->step_bits;
    double steps = MIN(TRAINING_PARITY_BITS * spacing + TRAINING_STEPS, (layout->windows - 1) * layout->rows);
    decoder->training_rows = (int)steps % layout->rows;
    decoder->training_windows = (int)steps / layout->rows;
}

/* From each state one path leads through the tail to state 0. */
static void follow_tail(const ChannelCode *code, const Llr *tail, int16_t *metrics)
{
    int weights[TURBO_STATES] = {0};
    for (int first = 0; first < TURBO_STATES; first++) {
        for (int step = 0; step < TURBO_TAIL_STEPS; step++) {
            int outputs = constituent_tail_outputs(first >> step);
            for (int i = 0; i < code->tail_step_bits; i++)
                weights[first] += outputs >> code->tail_outputs[i] & 1 ? 0 : tail[step * code->tail_step_bits + i];
        }
        metrics[first] = weights[first] - weights[0];
    }
}

/* Until its second parities arrive, the rate-1/5 code decodes as well on the cheaper trellis without them. */
static Constituent trellis_needed(const TurboDecoder *decoder, const Llr *buffer)
{
    const TurboLayout *layout = decoder->layout;
    if (layout->code->constituent != CONSTITUENT_TWO_PARITIES)
        return layout->code->constituent;
    int seconds = 2 * code_block_stream_bits(layout->block) - layout->block.filler;
    return decoder->kernels->magnitude(buffer + code_block_buffer_bits(layout->block) - seconds, seconds)
               ? CONSTITUENT_TWO_PARITIES
               : CONSTITUENT_ONE_PARITY;
}

static void start_sides(TurboDecoder *decoder, Constituent kind)
{
    const TurboLayout *layout = decoder->layout;
    const ChannelCode *code = layout->code;
    Workspace *work = decoder->work;
    int stream_rows = layout->stream_rows, to_second = (kind == CONSTITUENT_DUO_BINARY ? 1 : 2) * layout->rows;
    turbo_layout_reorder(layout, decoder->kernels, 1, work->received, stream_rows, work->interleaved);
    memcpy(work->input, work->received, stream_rows * sizeof(Row));
    memset(work->input + stream_rows, 0, (layout->input_rows - stream_rows) * sizeof(Row));
    for (int order = 0; order < 2; order++) {
        Side *side = &work->sides[order];
        const Row *parity = work->received + (1 + order) * stream_rows;
        *side =
            (Side){.trellis = {kind, decoder->algorithm, layout->rows, layout->lanes,
                               order ? work->interleaved : work->received, work->input, parity, parity + to_second}};
        const Llr *tails = work->received[code->streams * stream_rows].lane;
        follow_tail(code, tails + order * TURBO_TAIL_STEPS * code->tail_step_bits, side->last_metrics);
    }
}

/* Moves each window's metrics to its neighbour. Unless the code is circular, `window` has none, and takes the `known`
 * ones. */
static void hand_over(const TurboDecoder *decoder, const RowSource *sources, int window, const int16_t *known,
                      Metrics *metrics)
{
    Metrics before = *metrics;
    decoder->kernels->permute(before.state, sources, TURBO_STATES, decoder->layout->lanes, metrics->state);
    if (decoder->layout->code->tail_step_bits == 0)
        return;
    for (int state = 0; state < TURBO_STATES; state++)
        metrics->state[state].lane[decoder->layout->lane_of_window[window]] = known[state];
}

static void run_backward(const TurboDecoder *decoder, Side *side)
{
    const Trellis *trellis = &side->trellis;
    Metrics metrics = side->backward_seed;
    for (int pass = 0; pass <= decoder->training_windows; pass++) {
        decoder->kernels->backward(trellis, 0, pass ? trellis->rows : decoder->training_rows, &metrics, NULL);
        hand_over(decoder, decoder->layout->from_later, decoder->layout->windows - 1, side->last_metrics, &metrics);
    }
    decoder->kernels->backward(trellis, decoder->training_rows, trellis->rows, &metrics, decoder->work->kept);
    side->backward_seed = metrics;
    decoder->kernels->backward(trellis, 0, decoder->training_rows, &metrics, decoder->work->kept);
}

static void run_forward(const TurboDecoder *decoder, Side *side)
{
    static const int16_t first_metrics[TURBO_STATES] = {
        0, -UNREACHABLE, -UNREACHABLE, -UNREACHABLE, -UNREACHABLE, -UNREACHABLE, -UNREACHABLE, -UNREACHABLE};
    const Trellis *trellis = &side->trellis;
    Workspace *work = decoder->work;
    int seed_row = trellis->rows - decoder->training_rows;
    Metrics metrics = side->forward_seed;
    for (int pass = 0; pass <= decoder->training_windows; pass++) {
        decoder->kernels->forward(trellis, pass ? 0 : seed_row, trellis->rows, &metrics);
        hand_over(decoder, decoder->layout->from_earlier, 0, first_metrics, &metrics);
    }
    decoder->kernels->decide(trellis, 0, seed_row, &metrics, work->kept, work->posterior, work->passed);
    side->forward_seed = metrics;
    decoder->kernels->decide(trellis, seed_row, trellis->rows, &metrics, work->kept, work->posterior, work->passed);
}

/* Inlined, so that the stride is a constant. */
G_ALWAYS_INLINE static inline void write_bits(const TurboLayout *layout, const Row *posterior, int stride,
                                              uint8_t *bits)
{
    int rows = layout->rows;
    for (int window = 0; window < layout->windows; window++) {
        int lane = layout->lane_of_window[window];
#pragma GCC unroll 4
        for (int row = 0; row < rows; row++)
            bits[(window * rows + row) * stride] = llr_bit(posterior[row].lane[lane]);
    }
}

/* Writes out the last pass's decisions, and says whether they meet the check. */
static gboolean read_decisions(const TurboDecoder *decoder, int order, uint8_t *bits)
{
    const TurboLayout *layout = decoder->layout;
    const Row *posterior = decoder->work->posterior;
    if (order == 1) {
        turbo_layout_reorder(layout, decoder->kernels, 0, posterior, layout->stream_rows, decoder->work->input);
        posterior = decoder->work->input;
    }
    if (layout->step_bits == 1) {
        write_bits(layout, posterior, 1, bits);
    } else {
        write_bits(layout, posterior, 2, bits);
        write_bits(layout, posterior + layout->rows, 2, bits + 1);
    }
    return layout->block.crc == CRC_NONE ||
           crc_parity(&decoder->crcs[layout->block.crc], bits, layout->block.size) == 0;
}

/* Sixteen bits of the check, taken on the rows as they lie, spare nearly every wrong pass its read_decisions. */
static gboolean may_pass(const TurboDecoder *decoder, int order)
{
    const TurboLayout *layout = decoder->layout;
    return !decoder->kernels->checksum(decoder->work->posterior, layout->check_weights[order], layout->stream_rows,
                                       layout->lanes);
}

gboolean turbo_decoder_decode(TurboDecoder *decoder, CodeBlock block, const Llr *buffer, uint8_t *bits)
{
    const TurboLayout *layout = decoder->layout = layout_of(decoder, block);
    Workspace *work = decoder->work;
    spread_into_rows(layout, buffer, work->received);
    plan_training(decoder, buffer);
    start_sides(decoder, trellis_needed(decoder, buffer));
    gboolean early_stop = decoder->early_stop && block.crc != CRC_NONE;
    for (int pass = 0;; pass++) {
        int order = pass % 2;
        run_backward(decoder, &work->sides[order]);
        run_forward(decoder, &work->sides[order]);
        if (pass + 1 == 2 * decoder->iterations)
            return read_decisions(decoder, order, bits);
        if (early_stop && may_pass(decoder, order) && read_decisions(decoder, order, bits))
            return TRUE;
        turbo_layout_reorder(layout, decoder->kernels, !order, work->passed, layout->input_rows, work->input);
    }
}
