/* Gathers the runs of several files into one. */
#pragma once

#include "db/database.h"

typedef struct {
    int64_t added, present; /* runs */
} MergeCounts;

/* Copies the runs of each point's latest revision that `into` lacks, within the caller's transaction on it. Refuses a
 * point that both have, unless it is of one script, version, set of parameters and input files. The
 * summaries are left to summary_catch_up. */
gboolean merge_from(Database *into, Database *from, MergeCounts *counts, GError **error);

/* The runs that the points' `drops` ask for, and that the file lacks. */
int64_t merge_missing_runs(Database *database);
