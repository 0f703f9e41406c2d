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

typedef enum {
    STORE_REPLACE = 1 << 0, /* the point's earlier revisions go in the same transaction */
    STORE_HURRIED = 1 << 1, /* many workers wait for this writer, so the summary may lag further */
} StoreFlags;

/* Stores a run, the rows in its spool, its input files and its measures, all or none. A run that another writer has
 * stored meanwhile is left as it is. */
gboolean runs_store(Database *database, const RunRecord *run, int spool_file, StoreFlags flags, GError **error);

/* Names a table in which a drop's rows in the second file differ from the originals in the first; NULL if none does. */
char *runs_compare(Database *const databases[2], const int64_t point_ids[2], int drop_index);
