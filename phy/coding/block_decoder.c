#include "phy/coding/block_decoder.h"

#include <string.h>

#include "phy/coding/turbo_decoder.h"

struct SoftBuffer {
    int tbs;
    Segmentation segmentation; /* it has no blocks while the buffer is empty */
    size_t capacity_bytes;
    /* One allocation, which begins with the circular buffers. */
    Llr *llrs;
    uint8_t *passed; /* for each code block */
    uint8_t *data;   /* the payload and its check, as last decided */
};

struct BlockDecoder {
    TurboDecoder *turbo;
    Crc crc;
    uint8_t bits[CODE_MAX_SIZE];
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

static int buffer_stride(const SoftBuffer *buffer)
{
    return code_block_buffer_bits(
        (CodeBlock){.size = buffer->segmentation.large_size, .code = buffer->segmentation.code});
}

static Llr *circular_buffer(const SoftBuffer *buffer, int index)
{
    return buffer->llrs + index * buffer_stride(buffer);
}

void soft_buffer_reset(SoftBuffer *buffer, int tbs)
{
    buffer->tbs = tbs;
    buffer->segmentation.blocks = 0;
}

static void lay_out(SoftBuffer *buffer, Segmentation segmentation)
{
    buffer->segmentation = segmentation;
    int blocks = segmentation.blocks;
    size_t zeroed_bytes = blocks * (buffer_stride(buffer) * sizeof(Llr) + 1);
    size_t bytes = zeroed_bytes + buffer->tbs + CRC_BITS;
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
    if (from->segmentation.blocks == 0)
        return;
    lay_out(to, from->segmentation);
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

void block_decoder_set_algorithm(BlockDecoder *decoder, DecoderAlgorithm algorithm)
{
    turbo_decoder_set_algorithm(decoder->turbo, algorithm);
}

void block_decoder_combine(const BlockDecoder *decoder, SoftBuffer *buffer, const BlockFormat *format, const Llr *llrs)
{
    const ChannelCode *code = &channel_codes[format->code];
    if (buffer->segmentation.blocks == 0)
        lay_out(buffer, code->segment(buffer->tbs));
    g_assert(format->tbs == buffer->tbs && format->code == buffer->segmentation.code);
    for (int index = 0; index < buffer->segmentation.blocks; index++) {
        CodeBlock block = segmentation_block(&buffer->segmentation, index);
        int count = segmentation_coded_bits(&buffer->segmentation, format, index);
        turbo_decoder_combine(decoder->turbo, block, llrs, code->start(block, format, count), count,
                              circular_buffer(buffer, index));
        llrs += count;
    }
}

/* Each code block has met any check of its own. If the whole does not, one of them is wrong, and none is trusted. */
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
    if (buffer->segmentation.blocks == 0) {
        if (payload)
            memset(payload, llr_bit(0), buffer->tbs);
        return FALSE;
    }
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
