/* A transport block's way from payload to coded bits, as in TS 36.212 5.1.1 to 5.1.5, with a full soft buffer.
 * Bits are held one to a byte, as 0 or 1. For many blocks, see block_encoder.h and block_decoder.h. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* The turbo codes of TS 36.212, of 3GPP2 (rate 1/5) and of IEEE 802.16e (duo-binary). channel_code.h describes them. */
typedef enum { CODE_LTE, CODE_3GPP2, CODE_CTC, CODE_KINDS } CodeKind;

/* One transmission: payload bits, bits per symbol, N_L and G of 5.1.4.1.2, and the redundancy version, which is the
 * subpacket's SPID in 802.16e. `tbs` and `code` hold for all transmissions of a block. */
typedef struct {
    int tbs, qm, layers, coded_bits, rv;
    CodeKind code;
    /* The 3GPP2 code has no versions, and goes on after the coded bits of all earlier transmissions. Several code
     * blocks do so exactly if each transmission has as many symbols and layers, and else to within a few symbols. */
    int sent_bits;
} BlockFormat;

/* Every other function takes only formats that pass this check. A code rate above 1 passes: a retransmission may
 * be shorter than its payload. */
gboolean block_format_check(const BlockFormat *format, GError **error);

/* `tbs` bits in, `coded_bits` unscrambled bits out. */
void transport_block_encode(const BlockFormat *format, const uint8_t *payload, uint8_t *coded);
