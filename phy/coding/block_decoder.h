/* The receiving side of transport_block.h: soft combining over transmissions, decoding, and the checks. */
#pragma once

#include "core/isa.h"
#include "phy/coding/decoder_algorithm.h"
#include "phy/coding/llr.h"
#include "phy/coding/transport_block.h"

/* What one HARQ process has received of one transport block. It takes about 7 bytes for each bit of the largest
 * block that it has held, or 11 at rate 1/5, and allocates only to grow. */
typedef struct SoftBuffer SoftBuffer;

SoftBuffer *soft_buffer_new(void);
void soft_buffer_free(SoftBuffer *buffer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SoftBuffer, soft_buffer_free)

/* Empties the buffer for a new transport block. Its first transmission says which code it has. */
void soft_buffer_reset(SoftBuffer *buffer, int tbs);

void soft_buffer_copy(SoftBuffer *to, const SoftBuffer *from);

/* Serves any number of soft buffers. It allocates only when it first meets a size. One thread may use it at a time. */
typedef struct BlockDecoder BlockDecoder;

BlockDecoder *block_decoder_new(Isa isa);
void block_decoder_free(BlockDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BlockDecoder, block_decoder_free)

/* The most turbo iterations: 8 unless set, as in the error curves of the abstract PHY. */
void block_decoder_set_iterations(BlockDecoder *decoder, int iterations);

/* DECODER_MAX_LOG unless set, as in those curves. */
void block_decoder_set_algorithm(BlockDecoder *decoder, DecoderAlgorithm algorithm);

/* Adds the `coded_bits` descrambled soft bits of one transmission. */
void block_decoder_combine(const BlockDecoder *decoder, SoftBuffer *buffer, const BlockFormat *format, const Llr *llrs);

/* TRUE if the block meets all its checks. Code blocks that passed earlier are not decoded again. `payload` receives
 * the `tbs` decisions, right or wrong; if it is NULL, decoding stops at the first code block that fails. */
gboolean block_decoder_decode(BlockDecoder *decoder, SoftBuffer *buffer, uint8_t *payload);
