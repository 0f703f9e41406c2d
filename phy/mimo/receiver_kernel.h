/* The half of a receiver that knows the scheme: the filters of receiver.h, in single precision and across many points.
 */
#pragma once

#include "phy/mimo/combiner_kernel.h"
#include "phy/mimo/receiver.h"

enum { MAX_BLOCK_SYMBOLS = 16 };

/* For each symbol of the scheme. */
typedef struct {
    Plane *sinr;
    Plane *estimates; /* unbiased, two planes each; NULL if nothing was received */
    gboolean in_turn; /* each SINR is that with the earlier codewords cancelled; there are no estimates then */
} Separated;

/* `members` lie in one block, and `units` has an element for each unit of the scheme. */
typedef struct {
    /* `receiver.whitens` says that Q is R. */
    void (*separate)(Receiver receiver, const Nti *nti, NtiBlock members, const Matched units[], int points,
                     Separated out);
    /* The members' matched channel (eq. 10), whole, and matched filter output (eq. 11). */
    void (*expose)(const Nti *nti, NtiBlock members, const Matched units[], int points, Plane gain[], Plane matched[]);
    /* What the antennas send of some symbols in one unit. `values` has two planes for each symbol of the scheme. */
    void (*precode)(const Nti *nti, int unit, Mask symbols, const Plane values[], int points, Plane antennas[]);
} ReceiverKernels;

ISA_DECLARE(ReceiverKernels, receiver_kernels);
