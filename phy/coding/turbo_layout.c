#include "phy/coding/turbo_layout.h"

#include <stdlib.h>
#include <string.h>

int turbo_layout_slot(const TurboLayout *layout, int bit)
{
    int step = bit / layout->step_bits, row = bit % layout->step_bits * layout->rows + step % layout->rows;
    return row * ROW_LANES + layout->lane_of_window[step / layout->rows];
}

/* A polynomial interleaver maps a row to a row whenever the windows divide the block, and keeps windows together
 * that are congruent modulo the number of groups. So those windows share a group of lanes. Numbers of couples
 * have few factors of two, so their windows fill all groups in part. */
static void cut_windows(TurboLayout *layout)
{
    int steps = layout->block.size / layout->step_bits, groups = ROW_LANES / GROUP_LANES, members = GROUP_LANES;
    while (layout->step_bits == 1 && groups > 1 && steps % (groups * members))
        groups /= 2;
    while (members > 1 && steps % (groups * members))
        members--;
    layout->windows = groups * members;
    layout->lanes = groups * GROUP_LANES;
    layout->rows = steps / layout->windows;
    layout->stream_rows = layout->step_bits * layout->rows;
    layout->input_rows = ((1 << layout->step_bits) - 1) * layout->rows;
    g_assert(steps % layout->windows == 0 && layout->rows <= MAX_ROWS && layout->input_rows <= MAX_INPUT_ROWS);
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
    int size = layout->block.size, length = code_block_buffer_bits(layout->block), streams = layout->code->streams;
    int stream_bits = code_block_stream_bits(layout->block), stream_slots = layout->stream_rows * ROW_LANES;
    layout->slots = g_new(uint16_t, length);
    layout->code->order(layout->block, layout->slots);
    for (int at = 0; at < length; at++) {
        int stream = layout->slots[at] / stream_bits, bit = layout->slots[at] % stream_bits;
        layout->slots[at] = bit < size ? stream * stream_slots + turbo_layout_slot(layout, bit)
                                       : streams * stream_slots + streams * (bit - size) + stream;
    }
}

static void set_source(TurboLayout *layout, int order, int slot, int from_slot)
{
    if (layout->code->contention_free) {
        layout->sources[order][slot / ROW_LANES].row = from_slot / ROW_LANES;
        layout->sources[order][slot / ROW_LANES].lane[slot % ROW_LANES] = from_slot % ROW_LANES;
        return;
    }
    layout->source_slots[order][slot] = from_slot;
    /* What a couple weighs beyond its bits moves with it, whether or not they change places. */
    int plane = layout->rows * ROW_LANES;
    if (layout->step_bits == 2)
        layout->source_slots[order][2 * plane + slot % plane] = 2 * plane + from_slot % plane;
}

static void place_interleaver(TurboLayout *layout, const uint16_t *interleaver)
{
    for (int bit = 0; bit < layout->block.size; bit++) {
        int natural = turbo_layout_slot(layout, interleaver[bit]), interleaved = turbo_layout_slot(layout, bit);
        set_source(layout, 0, natural, interleaved);
        set_source(layout, 1, interleaved, natural);
    }
}

static void gather(const int16_t *from, const uint16_t *slots, int rows, int lanes, Row *to)
{
    for (int row = 0; row < rows; row++, slots += ROW_LANES)
        for (int group = 0; group < lanes; group += GROUP_LANES) {
#pragma GCC unroll 8
            for (int member = 0; member < GROUP_LANES; member++)
                to[row].lane[group + member] = from[slots[group + member]];
        }
}

void turbo_layout_reorder(const TurboLayout *layout, const TrellisKernels *kernels, int order, const Row *from,
                          int rows, Row *to)
{
    if (layout->code->contention_free)
        kernels->permute(from, layout->sources[order], rows, layout->lanes, to);
    else
        gather((const int16_t *)from, layout->source_slots[order], rows, layout->lanes, to);
}

static void weigh_bits(TurboLayout *layout, const uint16_t *interleaver)
{
    int16_t *natural = (int16_t *)layout->check_weights[0], *interleaved = (int16_t *)layout->check_weights[1];
    uint32_t remainder = 1;
    for (int bit = layout->block.size - 1; bit >= 0; bit--) {
        natural[turbo_layout_slot(layout, bit)] = (int16_t)remainder;
        remainder = crc_shift(layout->block.crc, remainder);
    }
    for (int bit = 0; bit < layout->block.size; bit++)
        interleaved[turbo_layout_slot(layout, bit)] = natural[turbo_layout_slot(layout, interleaver[bit])];
}

TurboLayout *turbo_layout_new(CodeBlock block)
{
    TurboLayout *layout = g_new0(TurboLayout, 1);
    layout->block = block;
    layout->code = &channel_codes[block.code];
    layout->step_bits = constituent_step_bits(layout->code->constituent);
    cut_windows(layout);
    for (int order = 0; order < 2; order++) {
        if (layout->code->contention_free)
            layout->sources[order] = g_new0(RowSource, layout->rows);
        else
            layout->source_slots[order] = g_new0(uint16_t, layout->input_rows * ROW_LANES);
        layout->check_weights[order] = rows_new(layout->stream_rows);
    }
    link_windows(layout);
    place_circular_buffer(layout);
    uint16_t interleaver[CODE_MAX_SIZE];
    layout->code->interleaver(block.size, interleaver);
    place_interleaver(layout, interleaver);
    if (block.crc != CRC_NONE)
        weigh_bits(layout, interleaver);
    return layout;
}

void turbo_layout_free(TurboLayout *layout)
{
    for (int order = 0; order < 2; order++) {
        g_free(layout->sources[order]);
        g_free(layout->source_slots[order]);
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
