/* Copies of the files that scripts read, so that a result can be redone from the database alone. */
#pragma once

#include "db/database.h"

enum { INPUT_MAX_MIB = 256 };

/* Stores the file, if it still has that checksum and is not too large. `sha256` may be NULL, for a missing file. */
void inputs_keep(Database *database, const char *path, const char *sha256);

/* The same for each file that a stored run has read. */
void inputs_keep_run(Database *database, int64_t point_id, int drop_index);

/* NULL if it was not kept. */
GBytes *inputs_content(Database *database, const char *sha256);
