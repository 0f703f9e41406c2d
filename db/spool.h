/* The rows of one run, on their way from its worker to the one writer. A spool names its own tables and columns. */
#pragma once

#include "db/database.h"

/* An open file with no name, so that nothing is left behind however the program ends. -1 on failure. */
int spool_file_new(GError **error);

/* Gives 0, or an errno. */
int spool_file_append(int file, const void *bytes, size_t size);

/* Whether `cause` is an errno and not 0, with the message for it. */
gboolean spool_file_failed(int cause, GError **error);

typedef struct Spool Spool;

/* Writes to a file from spool_file_new, and takes it over. */
Spool *spool_new(int file);

/* A TraceSink, whose data is the spool, for points that have a table. */
void spool_add(void *data, const TracePoint *point, const Field row[]);

/* Marks the spool as complete, and frees it. */
gboolean spool_finish(Spool *spool, GError **error);

/* Inserts the rows under one run, within the caller's transaction. Fails if the spool is not complete. */
gboolean spool_load(int file, Database *database, int64_t point_id, int drop_index, GError **error);
