/* Shares the groups of PRBs of one cell and subframe among its UEs. */
#pragma once

#include "mac/air.h"
#include "mac/policies.h"

typedef struct {
    const float *prb_bits; /* for each group: the payload that one PRB of it would carry */
    Mask usable;           /* groups */
    double queued_bits, average_bps, waited_s;
    int again_prbs, again_groups; /* a retransmission takes as many as before; 0 for new data */
    Time due;                     /* of a retransmission */
    Mask granted;                 /* the answer */
} Request;

/* Retransmissions come first, the oldest first, each on its best groups. Each group that is left goes to the claim
 * with the highest priority, until a UE's queue is covered. */
void allocate(const Air *air, Policy policy, Request requests[], int count);
