/* An encoder for many blocks. It allocates only when it first meets a size. One thread may use it at a time. */
#pragma once

#include "phy/coding/segmentation.h"

typedef struct BlockEncoder BlockEncoder;

BlockEncoder *block_encoder_new(void);
void block_encoder_free(BlockEncoder *encoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BlockEncoder, block_encoder_free)

/* As transport_block_encode. */
void block_encoder_encode(BlockEncoder *encoder, const BlockFormat *format, const uint8_t *payload, uint8_t *coded);

/* One code block, from its code_block_data_bits: `count` bits of its circular buffer, from position `start` on. */
void block_encoder_encode_one(BlockEncoder *encoder, CodeBlock block, const uint8_t *data, int start, int count,
                              uint8_t *coded);
