#include "phy/coding/turbo_layout.h"

#include <stdlib.h>
#include <string.h>

#include "phy/coding/rate_matching.h"

int turbo_layout_slot(const TurboLayout *layout, int bit)
{
    return bit % layout->rows * ROW_LANES + layout->lane_of_window[bit / layout->rows];
}

/* A polynomial interleaver maps a row to a row whenever the windows divide the block, and keeps windows together
 * that are congruent modulo the number of groups. So those windows share a group of lanes. */
static void cut_windows(TurboLayout *layout)
{
    int size = layout->block.size;
    layout->windows = size % 32 == 0 ? 32 : size % 16 == 0 ? 16 : 8;
    layout->rows = size / layout->windows;
    int groups = layout->windows / GROUP_LANES;
    for (int window = 0; window < layout->windows; window++)
        layout->lane_of_window[window] = window % groups * GROUP_LANES + window / groups;
}

static void link_windows(TurboLayout *layout)
{
    for (int state = 0; state < TURBO_STATES; state++) {
        layout->from_earlier[state].row = layout->from_later[state].row = state;
        for (int window = 0; window < layout->windows; window++) {
            int lane = layout->lane_of_window[window], next = layout->lane_of_window[(window + 1) % layout->windows];
            layout->from_earlier[state].lane[next] = lane;
            layout->from_later[state].lane[lane] = next;
        }
    }
}

static void place_circular_buffer(TurboLayout *layout)
{
    int size = layout->block.size, length = rate_matching_length(layout->block), stream_bits = turbo_stream_bits(size);
    layout->slots = g_new(uint16_t, length);
    rate_matching_order(layout->block, layout->slots);
    for (int at = 0; at < length; at++) {
        int stream = layout->slots[at] / stream_bits, bit = layout->slots[at] % stream_bits;
        layout->slots[at] = bit < size ? stream * layout->rows * ROW_LANES + turbo_layout_slot(layout, bit)
                                       : 3 * layout->rows * ROW_LANES + 3 * (bit - size) + stream;
    }
}

static void set_source(RowSource *sources, int slot, int from_slot)
{
    sources[slot / ROW_LANES].row = from_slot / ROW_LANES;
    sources[slot / ROW_LANES].lane[slot % ROW_LANES] = from_slot % ROW_LANES;
}

static void place_interleaver(TurboLayout *layout)
{
    uint16_t interleaver[QPP_MAX_SIZE];
    qpp_fill(layout->block.size, interleaver);
    for (int bit = 0; bit < layout->block.size; bit++) {
        int natural = turbo_layout_slot(layout, interleaver[bit]), interleaved = turbo_layout_slot(layout, bit);
        set_source(layout->sources[0], natural, interleaved);
        set_source(layout->sources[1], interleaved, natural);
    }
}

static void weigh_bits(TurboLayout *layout)
{
    uint32_t remainder = 1;
    for (int bit = layout->block.size - 1; bit >= 0; bit--) {
        int slot = turbo_layout_slot(layout, bit);
        layout->check_weights[0][slot / ROW_LANES].lane[slot % ROW_LANES] = (int16_t)remainder;
        remainder = crc_shift(layout->block.crc, remainder);
    }
    trellis_kernels_plain.permute(layout->check_weights[0], layout->sources[1], layout->rows, layout->windows,
                                  layout->check_weights[1]);
}

TurboLayout *turbo_layout_new(CodeBlock block)
{
    TurboLayout *layout = g_new0(TurboLayout, 1);
    layout->block = block;
    cut_windows(layout);
    for (int order = 0; order < 2; order++) {
        layout->sources[order] = g_new0(RowSource, layout->rows);
        layout->check_weights[order] = rows_new(layout->rows);
    }
    link_windows(layout);
    place_circular_buffer(layout);
    place_interleaver(layout);
    weigh_bits(layout);
    return layout;
}

void turbo_layout_free(TurboLayout *layout)
{
    for (int order = 0; order < 2; order++) {
        g_free(layout->sources[order]);
        free(layout->check_weights[order]);
    }
    g_free(layout->slots);
    g_free(layout);
}

Row *rows_new(int count)
{
    Row *rows = aligned_alloc(_Alignof(Row), count * sizeof(Row));
    if (!rows)
        g_error("out of memory");
    return memset(rows, 0, count * sizeof(Row));
}
