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

/* Stores a run, the rows in its spool and its input files and its measures, all or none. With `replace`, the point's
 * earlier revisions go in the same transaction. A run that another writer has stored meanwhile is left as it is. */
gboolean runs_store(Database *database, const RunRecord *run, int spool_file, gboolean replace, GError **error);

/* Names a table in which a drop's rows differ between two files. NULL if they are the same, but for the times taken. */
char *runs_compare(Database *const databases[2], const int64_t point_ids[2], int drop_index);
