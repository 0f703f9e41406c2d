/* Finished runs. */
#pragma once

#include "db/database.h"

typedef struct {
    int64_t point_id;
    int drop_index;
    uint32_t seed;
    const char *isa;
    double simulated_s, cpu_s, wall_s;
} RunRecord;

gboolean runs_has(Database *database, int64_t point_id, int drop_index);

/* Stores a run, the rows in its spool and its point's new summary, all or none. With `replace`, the point's earlier
 * revisions go in the same transaction. A run that another writer has stored meanwhile is left as it is. */
gboolean runs_store(Database *database, const RunRecord *run, int spool_file, gboolean replace, GError **error);
