/* From a bid and the groups of PRBs that it has won to a transmission, with its blocks. */
#pragma once

#include "mac/bid.h"

typedef struct {
    int user; /* its place in the scheduler's list */
    Process *process;
    int entries[MAX_PRBS]; /* of the codebook, for each PRB of the transmission */
    Mask shared;           /* groups */
    int partners;          /* the most on any of those */
    int tpmi;              /* or NO_TPMI */
    Transmission transmission;
} Grant;

/* FALSE if no block fits. */
gboolean grant_fill(Grant *grant, Bid *bid, const Request *request);

/* The size of the assignment that tells the UE of it, without its CRC. */
int grant_assignment_bits(const Grant *grant, const User *user);
