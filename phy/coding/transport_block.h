/* A transport block's way from payload to coded bits: TS 36.212 5.1.1 to 5.1.5, with a full soft buffer.
 * Bits are held one to a byte, as 0 or 1. For many blocks, see block_encoder.h and block_decoder.h. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* One transmission: payload bits, bits per symbol, N_L and G of 5.1.4.1.2, and the redundancy version. */
typedef struct {
    int tbs, qm, layers, coded_bits, rv;
} BlockFormat;

/* Every other function takes only formats that pass this check. A code rate above 1 passes: a retransmission may
 * be shorter than its payload. */
gboolean block_format_check(const BlockFormat *format, GError **error);

/* `tbs` bits in, `coded_bits` unscrambled bits out. */
void transport_block_encode(const BlockFormat *format, const uint8_t *payload, uint8_t *coded);
