#include "phy/coding/channel_code.h"

#include "phy/coding/code_3gpp2.h"
#include "phy/coding/ctc.h"
#include "phy/coding/rate_matching.h"
#include "phy/coding/turbo_code.h"

static int start_of_version(CodeBlock block, const BlockFormat *format, int count)
{
    (void)count;
    return rate_matching_start(block, format->rv);
}

/* A code block had the same share of the earlier transmissions as it has of this one. */
static int start_after_last(CodeBlock block, const BlockFormat *format, int count)
{
    return (int)((int64_t)format->sent_bits * count / format->coded_bits % code_block_buffer_bits(block));
}

/* IEEE 802.16e 8.4.9.2.3.4.4. */
static int start_of_subpacket(CodeBlock block, const BlockFormat *format, int count)
{
    return format->rv * count % code_block_buffer_bits(block);
}

const ChannelCode channel_codes[CODE_KINDS] = {
    [CODE_LTE] =
        {
            .name = "LTE",
            .constituent = CONSTITUENT_ONE_PARITY,
            .streams = 3,
            .filler_streams = 1 << 0 | 1 << 1,
            .known_per_filler = 2,
            .tail_step_bits = 2,
            .tail_outputs = {OUTPUT_X, OUTPUT_Y0},
            .stream_tail_bits = 4,
            .contention_free = TRUE,
            .modulations = 1 << 2 | 1 << 4 | 1 << 6 | 1 << 8,
            .versions = 4,
            .segment = segmentation_of,
            .interleaver = qpp_fill,
            .encode = turbo_encode,
            .order = rate_matching_order,
            .start = start_of_version,
        },
    [CODE_3GPP2] =
        {
            .name = "3GPP2",
            .constituent = CONSTITUENT_TWO_PARITIES,
            .streams = 5,
            .filler_streams = 1 << 0 | 1 << 1 | 1 << 3,
            .known_per_filler = 3,
            /* The standard's X X Y0 Y1 Y1, so ordered that the first three streams are its code of rate 1/3. */
            .tail_step_bits = 5,
            .tail_outputs = {OUTPUT_X, OUTPUT_Y0, OUTPUT_X, OUTPUT_Y1, OUTPUT_Y1},
            .stream_tail_bits = 6,
            .modulations = 1 << 2 | 1 << 3 | 1 << 4 | 1 << 6,
            .versions = 1,
            .continues = TRUE,
            .segment = code_3gpp2_segment,
            .interleaver = code_3gpp2_interleaver,
            .encode = turbo_encode,
            .order = code_3gpp2_order,
            .start = start_after_last,
        },
    [CODE_CTC] =
        {
            .name = "802.16e",
            .constituent = CONSTITUENT_DUO_BINARY,
            .streams = 3,
            .filler_streams = 1 << 0,
            .known_per_filler = 1,
            .modulations = 1 << 2 | 1 << 4 | 1 << 6,
            .versions = 4,
            .segment = ctc_segment,
            .interleaver = ctc_interleaver,
            .encode = ctc_encode,
            .order = ctc_order,
            .start = start_of_subpacket,
        },
};
