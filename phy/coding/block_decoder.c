#include "phy/coding/block_decoder.h"

#include <string.h>

#include "phy/coding/rate_matching.h"
#include "phy/coding/turbo_decoder.h"

struct SoftBuffer {
    int tbs;
    Segmentation segmentation;
    size_t capacity_bytes;
    /* One allocation, which begins with the circular buffers. */
    Llr *llrs;
    uint8_t *passed; /* for each code block */
    uint8_t *data;   /* the payload and its check, as last decided */
};

struct BlockDecoder {
    TurboDecoder *turbo;
    Crc crc;
    uint8_t bits[QPP_MAX_SIZE];
};

SoftBuffer *soft_buffer_new(void)
{
    return g_new0(SoftBuffer, 1);
}

void soft_buffer_free(SoftBuffer *buffer)
{
    g_free(buffer->llrs);
    g_free(buffer);
}

static Llr *circular_buffer(const SoftBuffer *buffer, int index)
{
    return buffer->llrs + index * turbo_codeword_bits(buffer->segmentation.large_size);
}

void soft_buffer_reset(SoftBuffer *buffer, int tbs)
{
    buffer->tbs = tbs;
    buffer->segmentation = segmentation_of(tbs);
    int blocks = buffer->segmentation.blocks;
    size_t zeroed_bytes = blocks * (turbo_codeword_bits(buffer->segmentation.large_size) * sizeof(Llr) + 1);
    size_t bytes = zeroed_bytes + tbs + CRC_BITS;
    if (bytes > buffer->capacity_bytes) {
        g_free(buffer->llrs);
        buffer->llrs = g_malloc(bytes);
        buffer->capacity_bytes = bytes;
    }
    memset(buffer->llrs, 0, zeroed_bytes);
    buffer->passed = (uint8_t *)circular_buffer(buffer, blocks);
    buffer->data = buffer->passed + blocks;
}

void soft_buffer_copy(SoftBuffer *to, const SoftBuffer *from)
{
    soft_buffer_reset(to, from->tbs);
    memcpy(to->llrs, from->llrs, from->data + from->tbs + CRC_BITS - (const uint8_t *)from->llrs);
}

BlockDecoder *block_decoder_new(Isa isa)
{
    BlockDecoder *decoder = g_new(BlockDecoder, 1);
    decoder->turbo = turbo_decoder_new(ISA_PICK(isa, trellis_kernels));
    crc_init(&decoder->crc, CRC_24A);
    return decoder;
}

void block_decoder_free(BlockDecoder *decoder)
{
    turbo_decoder_free(decoder->turbo);
    g_free(decoder);
}

void block_decoder_set_iterations(BlockDecoder *decoder, int iterations)
{
    turbo_decoder_set_iterations(decoder->turbo, iterations, TRUE);
}

void block_decoder_combine(const BlockDecoder *decoder, SoftBuffer *buffer, const BlockFormat *format, const Llr *llrs)
{
    g_assert(format->tbs == buffer->tbs);
    for (int index = 0; index < buffer->segmentation.blocks; index++) {
        CodeBlock block = segmentation_block(&buffer->segmentation, index);
        int count = segmentation_coded_bits(&buffer->segmentation, format, index);
        turbo_decoder_combine(decoder->turbo, block, llrs, rate_matching_start(block, format->rv), count,
                              circular_buffer(buffer, index));
        llrs += count;
    }
}

/* Each code block has met its own check. If the whole does not, one of them passed by chance, and none is trusted. */
static gboolean check_whole(const BlockDecoder *decoder, SoftBuffer *buffer)
{
    if (buffer->segmentation.blocks == 1 || crc_parity(&decoder->crc, buffer->data, buffer->tbs + CRC_BITS) == 0)
        return TRUE;
    memset(buffer->passed, 0, buffer->segmentation.blocks);
    return FALSE;
}

gboolean block_decoder_decode(BlockDecoder *decoder, SoftBuffer *buffer, uint8_t *payload)
{
    g_assert(buffer->tbs > 0);
    gboolean passed = TRUE;
    uint8_t *data = buffer->data;
    for (int index = 0; index < buffer->segmentation.blocks && (passed || payload); index++) {
        CodeBlock block = segmentation_block(&buffer->segmentation, index);
        if (!buffer->passed[index]) {
            buffer->passed[index] =
                turbo_decoder_decode(decoder->turbo, block, circular_buffer(buffer, index), decoder->bits);
            memcpy(data, decoder->bits + block.filler, code_block_data_bits(block));
        }
        passed = passed && buffer->passed[index];
        data += code_block_data_bits(block);
    }
    if (payload)
        memcpy(payload, buffer->data, buffer->tbs);
    return passed && check_whole(decoder, buffer);
}
