/* The summary is stored, not a view, because stock SQLite has neither percentiles nor a square root. */
#pragma once

#include "db/database.h"

/* Makes a point's rows again from all its runs. They do not depend on the order in which those were stored. */
void summary_refresh(Database *database, int64_t point_id);
