/* Points and their revisions. A revision is everything that a point's rows depend on: the script, the files that it
 * read, the parameters other than `drops`, and the version of ntisim. */
#pragma once

#include "core/params.h"
#include "db/database.h"

/* The files that a run read. Its worker spools a row for each. */
extern const TracePoint INPUT_ROWS;

/* NULL for anything but a regular file that can be read. */
char *input_checksum(const char *path);

typedef struct {
    const char *kind, *experiment, *label;
    const char *curve; /* the label, without the keys that are lists of their own */
    const char *script_name, *script_text;
    const char *schemes; /* in full, since `params` has only their names; may be NULL */
    const Params *params;
} PointRecord;

typedef struct {
    int64_t point_id; /* 0 while the file lacks this revision */
    int number;
    char *change; /* what sets it apart from the last revision with results, or NULL */
} Revision;

/* The stored revision that `record` continues, or else the one that it would start. `checksums` maps paths to
 * input_checksum, owns both, and saves reading a file for each point. */
Revision points_find(Database *database, const PointRecord *record, GHashTable *checksums);

/* Stores what points_find gave, within the same transaction, and fills in its `point_id`. */
void points_enter(Database *database, const PointRecord *record, Revision *revision);

/* The stored parameter `drops` is the most that has been asked for. */
void points_raise_drops(Database *database, int64_t point_id, int drops);

/* Deletes a point's earlier revisions, if this one has a run to show in their place. */
void points_forget_earlier(Database *database, int64_t point_id);
