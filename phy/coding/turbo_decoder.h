/* Iterative decoding of one code block of any code, in 16 bits. Every instruction set gives the same result.
 * A decoder allocates only when it first meets a size. One thread may use it at a time. */
#pragma once

#include "phy/coding/channel_code.h"
#include "phy/coding/trellis.h"

enum { TURBO_DEFAULT_ITERATIONS = 8 };

typedef struct TurboDecoder TurboDecoder;

/* `kernels` is ISA_PICK(isa, trellis_kernels), or the plain twin. */
TurboDecoder *turbo_decoder_new(const TrellisKernels *kernels);
void turbo_decoder_free(TurboDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TurboDecoder, turbo_decoder_free)

/* The most iterations, each a pass of both constituent decoders. With `early_stop`, the default, decoding ends at
 * the first pass whose decisions meet the block's check. */
void turbo_decoder_set_iterations(TurboDecoder *decoder, int iterations, gboolean early_stop);

/* DECODER_MAX_LOG unless set. */
void turbo_decoder_set_algorithm(TurboDecoder *decoder, DecoderAlgorithm algorithm);

/* Adds `count` received bits to a circular buffer (channel_code.h), from position `start` on. */
void turbo_decoder_combine(const TurboDecoder *decoder, CodeBlock block, const Llr *llrs, int start, int count,
                           Llr *buffer);

/* Decides `block.size` bits from a circular buffer whose values lie within LLR_MAX. TRUE if they meet the check.
 * A block that has none takes every iteration, and passes. */
gboolean turbo_decoder_decode(TurboDecoder *decoder, CodeBlock block, const Llr *buffer, uint8_t *bits);
