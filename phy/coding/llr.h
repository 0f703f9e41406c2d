/* A soft bit: ln(P(0) / P(1)) in fixed point. */
#pragma once

#include <stdint.h>

typedef int16_t Llr;

/* Rounding costs under 0.05 dB down to an SINR of -20 dB, and the limit of 32 nats stands for certainty. */
enum { LLR_PER_NAT = 16, LLR_MAX = 511 };
