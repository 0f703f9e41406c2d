/* LTE's tail-biting convolutional code of rate 1/3 (TS 36.212 5.1.3.1), and its rate matching (5.1.4.2). Bits are held
 * one to a byte. A block of `size` bits has a codeword of three streams of that size, one after the other. */
#pragma once

#include <stdint.h>

enum { CONVOLUTIONAL_STREAMS = 3, CONVOLUTIONAL_MEMORY = 6, CONVOLUTIONAL_MAX_BITS = 144 };

/* `size` is from CONVOLUTIONAL_MEMORY to CONVOLUTIONAL_MAX_BITS. */
void convolutional_encode(const uint8_t bits[], int size, uint8_t codeword[]);

/* The likeliest block, by Viterbi's algorithm. A soft bit is finite, and positive for a 0. */
void convolutional_decode(const float soft[], int size, uint8_t bits[]);

/* The sub-block interleaver without its dummy bits: for each of `count` outputs, which input it is. */
void convolutional_interleave(int count, uint16_t order[]);

/* For each place in the circular buffer, the bit of the codeword that it holds. */
void convolutional_buffer(int size, uint16_t order[]);
