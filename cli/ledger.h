/* Which runs a command is to do: its share of the plan, less what the results file already holds. */
#pragma once

#include "cli/plan.h"
#include "cli/scenario.h"

typedef struct {
    const Point *point;
    int drop_index;
    gboolean stored;
} Job;

typedef struct {
    int index, count; /* from 1 */
} Shard;

/* Finds each point's revision, with a notice for those that are new. With `enter` it also stores them, and with
 * `replace` deletes the revisions that they have superseded. */
gboolean ledger_open(Database *database, const Scenario *scenario, GPtrArray *points, gboolean enter, gboolean replace,
                     GError **error);

/* Stores the files that the script's top level has read, before anyone can edit them. */
gboolean ledger_keep_inputs(Database *database, const Script *script, GError **error);

/* The same for two commands if they make the same revisions of the same points, in the same shard. */
char *ledger_fingerprint(const Scenario *scenario, const Script *script, const GPtrArray *points, Shard shard);

/* The Jobs of a shard, in the order of `points`. Which shard a run is in depends on the names of the runs alone, not on
 * the order of declaration nor on what is stored. */
GArray *ledger_jobs(Database *database, const GPtrArray *points, Shard shard, GError **error);
