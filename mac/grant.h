/* From a bid and the groups of PRBs that it has won to a transmission, with its blocks. */
#pragma once

#include "mac/bid.h"

typedef struct {
    int user; /* its place in the scheduler's list */
    Process *process;
    int entries[MAX_PRBS];    /* of the codebook, for each PRB of the transmission */
    uint8_t shared[MAX_PRBS]; /* for each of them too */
    int partners;             /* the most on any */
    int tpmi;                 /* or NO_TPMI */
    double power_dbm;         /* in the uplink: of a scheme of power 1, on all PRBs together */
    Transmission transmission;
} Grant;

/* FALSE if no block fits. */
gboolean grant_fill(Grant *grant, Bid *bid, const Request *request);

/* In the uplink. A precoder that turns antennas off sends less, and so does a codeword that is blank. */
double grant_radiated_mw(const Grant *grant);

/* The size of the assignment that tells the UE of it, without its CRC. */
int grant_assignment_bits(const Grant *grant, const User *user);
