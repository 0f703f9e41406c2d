#include "phy/coding/block_encoder.h"

#include <string.h>

#include "phy/coding/channel_code.h"

struct BlockEncoder {
    Crc crcs[CRC_KINDS];
    GHashTable *tables; /* by code block: its interleaver, then the order of its circular buffer */
    uint8_t last_data[CODE_MAX_SIZE], codeword[CODE_MAX_BITS];
};

BlockEncoder *block_encoder_new(void)
{
    BlockEncoder *encoder = g_new(BlockEncoder, 1);
    for (int kind = 0; kind < CRC_KINDS; kind++)
        crc_init(&encoder->crcs[kind], kind);
    encoder->tables = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    return encoder;
}

void block_encoder_free(BlockEncoder *encoder)
{
    g_hash_table_unref(encoder->tables);
    g_free(encoder);
}

static const uint16_t *tables_of(BlockEncoder *encoder, CodeBlock block)
{
    uint16_t *tables = g_hash_table_lookup(encoder->tables, code_block_key(block));
    if (!tables) {
        tables = g_new(uint16_t, block.size + code_block_buffer_bits(block));
        channel_codes[block.code].interleaver(block.size, tables);
        channel_codes[block.code].order(block, tables + block.size);
        g_hash_table_insert(encoder->tables, code_block_key(block), tables);
    }
    return tables;
}

static void gather(const uint8_t *codeword, const uint16_t *order, int count, uint8_t *coded)
{
#pragma GCC unroll 8
    for (int i = 0; i < count; i++)
        coded[i] = codeword[order[i]];
}

void block_encoder_encode_one(BlockEncoder *encoder, CodeBlock block, const uint8_t *data, int start, int count,
                              uint8_t *coded)
{
    const uint16_t *interleaver = tables_of(encoder, block), *order = interleaver + block.size;
    memset(encoder->codeword, 0, block.filler);
    memcpy(encoder->codeword + block.filler, data, code_block_data_bits(block));
    int checked = block.size - CRC_BITS;
    if (block.crc == CRC_24B)
        crc_write(crc_parity(&encoder->crcs[CRC_24B], encoder->codeword, checked), encoder->codeword + checked);
    channel_codes[block.code].encode(block, interleaver, encoder->codeword);
    for (int done = 0; done < count; start = 0) {
        int run = MIN(count - done, code_block_buffer_bits(block) - start);
        gather(encoder->codeword, order + start, run, coded + done);
        done += run;
    }
}

/* The last code block's data: the end of the payload, and the check of all of it. */
static const uint8_t *last_data(BlockEncoder *encoder, const uint8_t *payload, int tbs, int from)
{
    memcpy(encoder->last_data, payload + from, tbs - from);
    crc_write(crc_parity(&encoder->crcs[CRC_24A], payload, tbs), encoder->last_data + tbs - from);
    return encoder->last_data;
}

void block_encoder_encode(BlockEncoder *encoder, const BlockFormat *format, const uint8_t *payload, uint8_t *coded)
{
    const ChannelCode *code = &channel_codes[format->code];
    Segmentation segmentation = code->segment(format->tbs);
    for (int index = 0, from = 0; index < segmentation.blocks; index++) {
        CodeBlock block = segmentation_block(&segmentation, index);
        int count = segmentation_coded_bits(&segmentation, format, index);
        const uint8_t *data =
            index + 1 < segmentation.blocks ? payload + from : last_data(encoder, payload, format->tbs, from);
        block_encoder_encode_one(encoder, block, data, code->start(block, format, count), count, coded);
        from += code_block_data_bits(block);
        coded += count;
    }
}
