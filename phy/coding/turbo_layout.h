/* Where the bits of one kind of code block lie in the decoder's rows (trellis.h). Immutable. */
#pragma once

#include "phy/coding/segmentation.h"
#include "phy/coding/trellis.h"

/* The most rows: 6144 bits in 32 windows. */
enum { MAX_ROWS = QPP_MAX_SIZE / ROW_LANES };

/* A received codeword takes `rows` rows for each of its three streams, and then one for its tail bits. A slot is a
 * lane counted through all of those rows. Arrays of two are for the natural order, then the interleaved one. */
typedef struct {
    CodeBlock block;
    int rows, windows;
    uint8_t lane_of_window[ROW_LANES];
    uint16_t *slots;       /* of each position in the circular buffer */
    RowSource *sources[2]; /* of this order's rows, in the other order */
    Row *check_weights[2]; /* the low 16 bits of what each bit adds to the block's remainder */
    RowSource from_earlier[TURBO_STATES], from_later[TURBO_STATES]; /* hand metrics to the neighbouring window */
} TurboLayout;

TurboLayout *turbo_layout_new(CodeBlock block);
void turbo_layout_free(TurboLayout *layout);

/* The slot of a bit within its stream. */
int turbo_layout_slot(const TurboLayout *layout, int bit);

/* Zeroed rows, to be released with free(). */
Row *rows_new(int count);
