/* A turbo code as a description. The encoder, the decoder and the abstract model work from this alone.
 *
 * A codeword is `streams` streams of equal length, one after another: the block itself, the first encoder's parity,
 * the second's, and then their second parities if those are streams of their own. Tail bits are dealt to the ends of
 * the streams in turn. The circular buffer is the codeword in its order of transmission, less the bits that filler
 * makes known, so a transmission is an unbroken stretch of it. Systematic bits come first. */
#pragma once

#include "phy/coding/constituent.h"
#include "phy/coding/qpp.h"
#include "phy/coding/segmentation.h"

enum { CODE_MAX_SIZE = QPP_MAX_SIZE, CODE_MAX_STREAMS = 5, CODE_MAX_BITS = CODE_MAX_STREAMS * (CODE_MAX_SIZE + 6) };

typedef struct {
    const char *name;
    Constituent constituent;
    int streams;
    unsigned filler_streams; /* bit s is set if stream s has zeros wherever the block has filler */
    int known_per_filler;    /* how many such streams there are */
    /* What each tail step sends. A code without a tail is circular. */
    int tail_step_bits;
    ConstituentOutput tail_outputs[CODE_MAX_STREAMS];
    int stream_tail_bits;
    gboolean contention_free; /* the interleaver maps the decoder's rows to rows (turbo_layout.c) */

    unsigned modulations; /* bit qm is set for each that it has error curves for */
    int versions;         /* of BlockFormat's `rv` */
    gboolean continues;   /* it reads BlockFormat's `sent_bits` */

    Segmentation (*segment)(int tbs);
    /* Bit i of the interleaved block is bit source[i] of the original. */
    void (*interleaver)(int size, uint16_t *source);
    /* Completes a codeword whose first `block.size` bits are the block. */
    void (*encode)(CodeBlock block, const uint16_t *interleaver, uint8_t *codeword);
    /* For each position of the circular buffer, the bit of the codeword that it holds. */
    void (*order)(CodeBlock block, uint16_t *order);
    /* Where in the buffer a transmission begins, if this code block has `count` of its coded bits. */
    int (*start)(CodeBlock block, const BlockFormat *format, int count);
} ChannelCode;

extern const ChannelCode channel_codes[CODE_KINDS];

static inline int code_block_stream_bits(CodeBlock block)
{
    return block.size + channel_codes[block.code].stream_tail_bits;
}

/* The length of the circular buffer. */
static inline int code_block_buffer_bits(CodeBlock block)
{
    const ChannelCode *code = &channel_codes[block.code];
    return code->streams * code_block_stream_bits(block) - code->known_per_filler * block.filler;
}

/* Where a first transmission begins. */
static inline int code_block_first_start(CodeBlock block)
{
    return channel_codes[block.code].start(block, &(BlockFormat){.coded_bits = 1}, 0);
}

static inline int code_block_systematic_bits(CodeBlock block)
{
    return code_block_stream_bits(block) - block.filler;
}
