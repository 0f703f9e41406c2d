#include "db/runs.h"

#include <string.h>

#include "core/error.h"
#include "core/version.h"
#include "core/words.h"
#include "db/inputs.h"
#include "db/points.h"
#include "db/spool.h"
#include "db/summary.h"
#include "db/tables.h"

gboolean runs_has(Database *database, int64_t point_id, int drop_index)
{
    return database_integer(database, "SELECT 1 FROM all_runs WHERE point_id = ? AND drop_index = ?",
                            WITH(field_integer(point_id), field_integer(drop_index))) != 0;
}

static void insert_run(Database *database, const RunRecord *run, int spool_file, gboolean hurried, GError **error)
{
    database_execute(database,
                     "INSERT INTO all_runs (point_id, drop_index, seed, isa, simulated_s, cpu_s, wall_s)"
                     " VALUES (?, ?, ?, ?, ?, ?, ?)",
                     WITH(field_integer(run->point_id), field_integer(run->drop_index), field_integer(run->seed),
                          field_text(run->isa), field_real(run->simulated_s), field_real(run->cpu_s),
                          field_real(run->wall_s)));
    if (!spool_load(spool_file, database, run->point_id, run->drop_index, error))
        return;
    inputs_keep_run(database, run->point_id, run->drop_index);
    points_raise_drops(database, run->point_id, run->drop_index);
    summary_add_run(database, run->point_id, run->drop_index, hurried);
}

gboolean runs_store(Database *database, const RunRecord *run, int spool_file, StoreFlags flags, GError **error)
{
    database_begin(database);
    if (database_integer(database, "SELECT ? NOT IN (SELECT point_id FROM all_points)",
                         WITH(field_integer(run->point_id))))
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED,
                    "another command has put a new revision of this point into the file");
    else if (!runs_has(database, run->point_id, run->drop_index))
        insert_run(database, run, spool_file, flags & STORE_HURRIED, error);
    if (flags & STORE_REPLACE)
        points_forget_earlier(database, run->point_id);
    return database_commit(database, error);
}

static gboolean same_field(Field a, Field b)
{
    if (a.type != b.type || a.type == FIELD_NULL)
        return a.type == b.type;
    return a.type == FIELD_TEXT ? g_str_equal(a.text, b.text) : a.integer == b.integer; /* or the bits of a real */
}

/* An earlier version had no value for what was added since. */
static gboolean same_rows(Query *original, Query *redone, gboolean earlier_version)
{
    int64_t rows = 0;
    for (; query_next(original); rows++) {
        if (!query_next(redone))
            return FALSE;
        for (int i = 0; i < query_columns(original); i++) {
            Field field = query_field(original, i);
            if (!(earlier_version && field.type == FIELD_NULL) && !same_field(field, query_field(redone, i)))
                return FALSE;
        }
    }
    return (earlier_version && rows == 0) || !query_next(redone);
}

char *runs_compare(Database *const databases[2], const int64_t point_ids[2], int drop_index)
{
    gboolean earlier_version = database_integer(databases[0], "SELECT version != ? FROM all_points WHERE point_id = ?",
                                                WITH(field_text(NTISIM_VERSION), field_integer(point_ids[0]))) != 0;
    g_autoptr(GArray) tables = tables_list(databases[1]);
    for (guint i = 0; i < tables->len; i++) {
        const StoredTable *table = &g_array_index(tables, StoredTable, i);
        if (!table->of_runs || words_index("all_runs all_drop_measures", table->name) >= 0)
            continue;
        g_autoptr(Query) original = query_new(databases[0], table->select);
        g_autoptr(Query) redone = query_new(databases[1], table->select);
        query_bind(original, WITH(field_integer(point_ids[0]), field_integer(drop_index)));
        query_bind(redone, WITH(field_integer(point_ids[1]), field_integer(drop_index)));
        if (!same_rows(original, redone, earlier_version))
            return g_strdup(table->name + strlen("all_"));
    }
    return NULL;
}
