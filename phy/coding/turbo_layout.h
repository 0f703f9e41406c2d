/* Where the bits of one kind of code block lie in the decoder's rows (trellis.h). Immutable. */
#pragma once

#include "phy/coding/channel_code.h"
#include "phy/coding/trellis.h"

/* The most rows: 6144 bits in 32 windows. An input of couples has three times 75. */
enum { MAX_ROWS = CODE_MAX_SIZE / ROW_LANES, MAX_INPUT_ROWS = 225 };

/* A received codeword takes `stream_rows` rows for each of its streams, and then one for its tail bits. A slot is a
 * lane counted through all of those rows. Arrays of two are for the natural order, then the interleaved one. */
typedef struct {
    CodeBlock block;
    const ChannelCode *code;
    int step_bits;
    int rows, stream_rows, input_rows; /* the latter two are more with couples (trellis.h) */
    int windows, lanes;
    uint8_t lane_of_window[ROW_LANES];
    uint16_t *slots; /* of each position in the circular buffer */
    /* Where this order lies in the other: row by row if the interleaver is contention-free, and else slot by slot. */
    RowSource *sources[2];
    uint16_t *source_slots[2];
    Row *check_weights[2]; /* the low 16 bits of what each bit adds to the block's remainder */
    RowSource from_earlier[TURBO_STATES], from_later[TURBO_STATES]; /* hand metrics to the neighbouring window */
} TurboLayout;

TurboLayout *turbo_layout_new(CodeBlock block);
void turbo_layout_free(TurboLayout *layout);

/* The slot of a bit within its stream. */
int turbo_layout_slot(const TurboLayout *layout, int bit);

/* Brings the first `rows` rows of a stream or an input into `order` from the other. */
void turbo_layout_reorder(const TurboLayout *layout, const TrellisKernels *kernels, int order, const Row *from,
                          int rows, Row *to);

/* Zeroed rows, to be released with free(). */
Row *rows_new(int count);
