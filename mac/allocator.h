/* Shares the groups of PRBs of one transmitter and subframe among its UEs. */
#pragma once

#include "mac/beams.h"
#include "mac/policies.h"

/* Of a request whose groups must lie in runs (mac/runs.h). */
typedef struct {
    int max_runs, max_groups;
    int fair_groups;            /* that it gets before any gets more than its own */
    gboolean waits;             /* until it can be laid over another */
    Mask foreign;               /* to its fair share */
    float marginal[MAX_GROUPS]; /* the share of a group's rate that it adds to so many others, as the power thins out */

    float priorities[MAX_GROUPS];
    Mask barred; /* groups from which it has no valid step at present */
    int best;    /* the group that it would take next, or -1 */
} Growth;

typedef struct {
    const float *prb_bits; /* for each group: the payload that one PRB of it would carry */
    Mask usable;           /* groups, for new data */
    Mask closed;           /* groups that not even a retransmission can have */
    double queued_bits, average_bps, waited_s;
    int point;         /* of the transmitter */
    int again_prbs;    /* a retransmission takes as many as before; 0 for new data */
    Mask again_groups; /* that it had then */
    Time due;          /* of a retransmission */
    Growth *growth;
    double priority; /* on the group that is being given out */
    Mask granted;    /* the answer */
    double lateness;
    const double *priorities; /* for each group, in place of the policy's; or NULL */
} Request;

Claim request_claim(const Air *air, const Request *request, int group);
double request_priority(const Air *air, Policy policy, const Request *request, int group);

/* The requests that have one group, and the share of its `prb_bits` that each keeps beside the others. */
typedef struct {
    int count, members[MAX_SHARERS];
    float shares[MAX_SHARERS];
} Company;

/* What lets several UEs have one group. */
typedef struct {
    Company *companies; /* for each group: the answer */
    /* Adds to a company those usable requests that are worth having in it. May be NULL. */
    void (*invite)(void *data, int group, Company *company);
    /* Where groups lie in runs, a second round of those goes over the first. This gives the shares that a group's
     * holder and a newcomer would keep, or FALSE if they cannot share. May be NULL. */
    gboolean (*overlay)(void *data, int group, int holder, int newcomer, float shares[2]);
    void *data;
} Sharing;

/* Retransmissions come first, the oldest first, each on its best groups; those of different points may meet. Each group
 * that is left goes to the claim with the highest priority, until a UE's queue is covered. `sharing` may be NULL. */
void allocate(const Air *air, Policy policy, Request requests[], int count, const Sharing *sharing);
