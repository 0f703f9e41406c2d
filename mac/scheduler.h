/* The scheduler of one cell, or of a cluster. Each subframe it selects an entry for each UE, shares out the PRBs, and
 * fills the grants. */
#pragma once

#include "mac/grant.h"

typedef struct Scheduler Scheduler;

Scheduler *scheduler_new(const Mac *mac, Aperture aperture);
void scheduler_free(Scheduler *scheduler);

/* Where a scheduler works out its plans. Each thread has one for all its cells, which so stays in the cache. */
typedef struct Drafts Drafts;
Drafts *drafts_new(const Mac *mac);
void drafts_free(Drafts *drafts);

typedef struct {
    User *const *at;
    int count;
} Users;

/* The grants are good until the next call. Returns how many there are. It fetches the `upcoming` users as it goes. */
int scheduler_run(Scheduler *scheduler, Drafts *drafts, Users users, Users upcoming, const Grant **grants);
