/* The turbo code's block sizes and internal interleaver: TS 36.212 5.1.3.2.3. */
#pragma once

#include <stdint.h>

enum { QPP_SIZES = 188, QPP_MIN_SIZE = 40, QPP_MAX_SIZE = 6144 };

/* The smallest block size that holds `bits`, and the size before `size`. */
int qpp_size_at_least(int bits);
int qpp_size_below(int size);

/* How many sizes are smaller than `size`. */
int qpp_index(int size);

/* Bit i of the interleaved block is bit source[i] of the original. */
void qpp_fill(int size, uint16_t *source);
