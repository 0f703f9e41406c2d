/* The circular buffer of TS 36.212 5.1.4.1, at its full length. Positions here leave out the dummy and filler bits,
 * which are never sent, so a transmission is an unbroken stretch of the buffer. */
#pragma once

#include "phy/coding/channel_code.h"

/* For each position of the buffer, the bit of the codeword that it holds. The systematic stream comes first, and
 * the two parity streams, interlaced, fill the rest. */
void rate_matching_order(CodeBlock block, uint16_t *order);

/* Where redundancy version `rv` begins. */
int rate_matching_start(CodeBlock block, int rv);
