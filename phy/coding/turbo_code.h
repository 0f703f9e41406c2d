/* The encoder of the binary turbo codes: TS 36.212 5.1.3.2, and 3GPP2's, which adds a second parity. */
#pragma once

#include "phy/coding/channel_code.h"

/* ChannelCode's `encode`. The size is a multiple of 8. */
void turbo_encode(CodeBlock block, const uint16_t *interleaver, uint8_t *codeword);
