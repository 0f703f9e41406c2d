/* The summary is stored, not a view, because stock SQLite has neither percentiles nor a square root. It does not depend
 * on the order in which runs were stored. All but summary_settle work within the caller's transaction. */
#pragma once

#include "db/database.h"

/* Stores a new run's own measures. Its point's summary is made again too, unless that has many drops and lacks few, or
 * the writer is `hurried` and it lacks less than half. The work then stays in proportion to the number of runs. */
void summary_add_run(Database *database, int64_t point_id, int drop_index, gboolean hurried);

/* Makes every summary that lacks a run again. */
void summary_catch_up(Database *database);
gboolean summary_settle(Database *database, GError **error);

/* Makes all measures and summaries again, for a new format. */
void summary_rebuild(Database *database);

typedef struct {
    double value, ci95;
} Estimate;

#define ESTIMATE_NAMES "cell_se edge_se"

/* What the summary would say of one of ESTIMATE_NAMES from drops 1 to `drops` alone. */
Estimate summary_estimate(Database *database, int64_t point_id, const char *direction, const char *measure, int drops);
