/* One cell's scheduler. Each subframe it selects an entry for each UE, shares out the PRBs, and fills the grants. */
#pragma once

#include "mac/user.h"

typedef struct {
    int user; /* its place in the list given */
    Process *process;
    int entries[MAX_PRBS]; /* of the codebook, for each PRB of the transmission */
    Transmission transmission;
} Grant;

typedef struct Scheduler Scheduler;

Scheduler *scheduler_new(const Mac *mac, int antennas);
void scheduler_free(Scheduler *scheduler);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scheduler, scheduler_free)

/* The grants are good until the next call. Returns how many there are. */
int scheduler_run(Scheduler *scheduler, User *const users[], int count, const Grant **grants);
