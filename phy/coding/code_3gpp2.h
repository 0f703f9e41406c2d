/* The rate-1/5 turbo code of 3GPP2 C.S0024-0 9.3.1.3.2.3.2, as parts of a ChannelCode. Its streams are X, Y0, Y0', Y1
 * and Y1'. */
#pragma once

#include "phy/coding/channel_code.h"

/* The standard has no segmentation for packets of any size, so this is LTE's. */
Segmentation code_3gpp2_segment(int tbs);

/* For any size up to 16384. */
void code_3gpp2_interleaver(int size, uint16_t *source);

/* X, then Y0 and Y0' in turn, then Y1 and Y1' in turn. Wherever a transmission ends, the puncturing is regular. */
void code_3gpp2_order(CodeBlock block, uint16_t *order);
