/* The tables that hold a point's rows, found from the file itself so that a new format needs no change here. */
#pragma once

#include "db/database.h"

typedef struct {
    char *name;
    gboolean of_runs; /* it has a drop_index */
    char *select;     /* every column but point_id, for a point_id and, if of runs, a drop_index */
    char *insert;     /* takes a point_id and such a row */
} StoredTable;

/* Of StoredTable, with all_runs before those that refer to it. all_points is not among them. */
GArray *tables_list(Database *database);
