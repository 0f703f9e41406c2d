#include "phy/coding/transport_block.h"

#include "core/error.h"
#include "phy/coding/block_encoder.h"
#include "phy/coding/channel_code.h"

/* Far above any size of TS 36.213, and low enough that no count of bits overflows. */
enum { MAX_TBS = 1 << 20, MAX_CODED_BITS = 1 << 24 };

/* Bit n of `allowed` is set if `value` may be n. */
static gboolean check_among(const char *name, int value, unsigned allowed, GError **error)
{
    if (value >= 0 && value < 32 && allowed >> value & 1)
        return TRUE;
    g_autoptr(GString) list = g_string_new(NULL);
    for (int n = 0; n < 32; n++)
        if (allowed >> n & 1)
            g_string_append_printf(list, "%s%d", list->len ? ", " : "", n);
    return refuse(error, "%s is %d; allowed values are %s", name, value, list->str);
}

gboolean block_format_check(const BlockFormat *format, GError **error)
{
    g_assert(format->code < CODE_KINDS);
    const ChannelCode *code = &channel_codes[format->code];
    if (format->tbs < 1 || format->tbs > MAX_TBS)
        return refuse(error, "the payload has %d bits; allowed are 1 to %d", format->tbs, MAX_TBS);
    if (!check_among("qm", format->qm, code->modulations, error))
        return FALSE;
    if (format->layers < 1 || format->layers > 4)
        return refuse(error, "layers is %d; a transport block takes 1 to 4", format->layers);
    if (!check_among("rv", format->rv, (1U << code->versions) - 1, error))
        return FALSE;
    if (format->sent_bits < 0)
        return refuse(error, "sent_bits is %d; it cannot be negative", format->sent_bits);
    if (format->sent_bits > 0 && !code->continues)
        return refuse(error, "sent_bits is %d; the %s code starts where rv says", format->sent_bits, code->name);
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
