#include "phy/coding/transport_block.h"

#include "core/error.h"
#include "phy/coding/block_encoder.h"

/* Far above any size of TS 36.213, and low enough that no count of bits overflows. */
enum { MAX_TBS = 1 << 20, MAX_CODED_BITS = 1 << 24 };

gboolean block_format_check(const BlockFormat *format, GError **error)
{
    if (format->tbs < 1 || format->tbs > MAX_TBS)
        return refuse(error, "the payload has %d bits; allowed are 1 to %d", format->tbs, MAX_TBS);
    if (format->qm < 2 || format->qm > 8 || format->qm % 2)
        return refuse(error, "qm is %d; allowed values are 2, 4, 6, 8", format->qm);
    if (format->layers < 1 || format->layers > 4)
        return refuse(error, "layers is %d; a transport block takes 1 to 4", format->layers);
    if (format->rv < 0 || format->rv > 3)
        return refuse(error, "rv is %d; allowed values are 0, 1, 2, 3", format->rv);
    int unit = format->qm * format->layers;
    if (format->coded_bits < unit || format->coded_bits > MAX_CODED_BITS)
        return refuse(error, "coded_bits is %d; allowed are %d to %d", format->coded_bits, unit, MAX_CODED_BITS);
    if (format->coded_bits % unit)
        return refuse(error, "coded_bits is %d; it must be a multiple of qm times layers, which is %d",
                      format->coded_bits, unit);
    return TRUE;
}

void transport_block_encode(const BlockFormat *format, const uint8_t *payload, uint8_t *coded)
{
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    block_encoder_encode(encoder, format, payload, coded);
}
