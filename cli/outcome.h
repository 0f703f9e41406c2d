/* What a command prints once its runs are over. */
#pragma once

#include "db/database.h"

/* The summaries of these Points, and then that the results are in `path`. */
void outcome_print(Database *database, const GPtrArray *points, const char *path);
