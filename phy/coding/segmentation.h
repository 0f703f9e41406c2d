/* How a transport block splits into code blocks (TS 36.212 5.1.2), and how they share the coded bits (5.1.4.1.2). */
#pragma once

#include "phy/coding/crc.h"
#include "phy/coding/transport_block.h"

/* `size` bits enter the turbo encoder: `filler` zeros first, and any check of kind `crc` last. */
typedef struct {
    int size, filler;
    CrcKind crc;
    CodeKind code;
} CodeBlock;

/* C, C-, K+, K- and F of 5.1.2. */
typedef struct {
    int blocks, small_blocks, large_size, small_size, filler;
    CodeKind code;
    /* Code blocks have no checks of their own, and share the coded bits by their sizes instead of equally. */
    gboolean concatenated;
} Segmentation;

/* LTE's. Each ChannelCode names its own. */
Segmentation segmentation_of(int tbs);
CodeBlock segmentation_block(const Segmentation *segmentation, int index);

/* The bits that enter the encoder in the code blocks before `index`. */
int segmentation_bits_before(const Segmentation *segmentation, int index);

/* E, the coded bits of code block `index`. */
int segmentation_coded_bits(const Segmentation *segmentation, const BlockFormat *format, int index);

/* How many bits of the transport block and its check this code block carries. */
static inline int code_block_data_bits(CodeBlock block)
{
    return block.size - block.filler - (block.crc == CRC_24B ? CRC_BITS : 0);
}

/* A different number for each kind of code block, as a key for hash tables. */
static inline gpointer code_block_key(CodeBlock block)
{
    return GINT_TO_POINTER(((block.size << 8 | block.filler) << 2 | (int)block.crc) << 2 | (int)block.code);
}
