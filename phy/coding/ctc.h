/* The duo-binary circular turbo code of IEEE 802.16e 8.4.9.2.3, as parts of a ChannelCode. Sizes are in bits, two to a
 * couple. Its streams are the couples (A, B), (Y1, W1) and (Y2, W2). */
#pragma once

#include "phy/coding/channel_code.h"

enum { CTC_SIZES = 17 };

/* Rising, from 48 to 4800. */
int ctc_size(int index);

/* Concatenates blocks of at most two sizes, of which the smaller is as large as it can be. They hold the payload and
 * its check exactly if that is a multiple of 24 bits, as every number of slots is at the standard's rates. Several
 * blocks have no checks of their own. */
Segmentation ctc_segment(int tbs);

void ctc_interleaver(int size, uint16_t *source);
void ctc_encode(CodeBlock block, const uint16_t *interleaver, uint8_t *codeword);

/* A, B, Y1 and Y2 in turn, then W1 and W2 in turn, each through the sub-block interleaver. */
void ctc_order(CodeBlock block, uint16_t *order);
