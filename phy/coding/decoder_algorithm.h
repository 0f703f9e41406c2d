/* How a turbo decoder adds the likelihoods of two paths. */
#pragma once

#define DECODER_NAMES "max-log-map linear-log-map"
typedef enum {
    DECODER_MAX_LOG,    /* takes the greater, and scales extrinsic values by 3/4 to make up for it */
    DECODER_LINEAR_LOG, /* adds a straight line's fit to ln(1 + exp(-difference)) */
} DecoderAlgorithm;
