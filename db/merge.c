#include "db/merge.h"

#include "core/error.h"
#include "db/connection.h"
#include "db/points.h"
#include "db/tables.h"

typedef struct {
    Database *into, *from;
    GArray *tables;
    GPtrArray *selects, *inserts; /* a Query for each table */
    MergeCounts *counts;
} Merge;

/* Each point's latest revision with runs, or else the one that waits for its first. A shard has every point, and taking
 * those without runs too keeps the order of declaration. */
enum { ID, HAS_RUNS, EXPERIMENT, LABEL, CURVE, NUMBER, KIND, MADE_BY, SCHEMES, SCRIPT_NAME, SCRIPT_SHA256 };
#define CURRENT_POINTS                                                                                           \
    "SELECT point_id, EXISTS (SELECT 1 FROM all_runs WHERE point_id = this.point_id), experiment, point, curve," \
    " revision, kind, version, schemes, name, sha256 FROM all_points AS this JOIN scripts USING (script_id)"     \
    " WHERE point_id = (SELECT point_id FROM all_points AS other"                                                \
    "  WHERE (other.experiment, other.point) = (this.experiment, this.point)"                                    \
    "  ORDER BY EXISTS (SELECT 1 FROM all_runs WHERE point_id = other.point_id) DESC, revision DESC)"

/* The first column of a row of `ours` that `theirs` finds a contradiction to. */
static char *find_conflict(const Merge *merge, const char *ours, const char *theirs, int64_t our_id, int64_t their_id)
{
    g_autoptr(Query) rows = query_bind(query_new(merge->into, ours), WITH(field_integer(our_id)));
    g_autoptr(Query) conflict = query_new(merge->from, theirs);
    while (query_next(rows))
        if (query_next(query_bind(conflict, WITH(field_integer(their_id), query_field(rows, 0), query_field(rows, 1)))))
            return g_strdup(query_field(rows, 0).text);
    return NULL;
}

static gboolean differ(const Query *ours, const Query *theirs, int column)
{
    return g_strcmp0(query_field(ours, column).text, query_field(theirs, column).text) != 0;
}

/* NULL if they are one revision. */
static char *describe_difference(const Merge *merge, const Query *ours, const Query *theirs)
{
    int64_t our_id = query_field(ours, ID).integer, their_id = query_field(theirs, ID).integer;
    if (differ(ours, theirs, SCRIPT_SHA256))
        return g_strdup("different scripts");
    if (differ(ours, theirs, MADE_BY))
        return g_strdup_printf("different versions of ntisim, %s and %s", query_field(theirs, MADE_BY).text,
                               query_field(ours, MADE_BY).text);
    if (!query_field(theirs, HAS_RUNS).integer)
        return NULL; /* most of a shard's points, which would take long to compare */
    g_autofree char *path =
        find_conflict(merge, "SELECT DISTINCT path, sha256 FROM all_inputs WHERE point_id = ?",
                      "SELECT 1 FROM all_inputs WHERE point_id = ? AND path = ? AND sha256 IS NOT ?", our_id, their_id);
    if (path)
        return g_strconcat("different contents of the input file ", path, NULL);
    g_autofree char *key =
        find_conflict(merge, "SELECT key, value FROM all_params WHERE point_id = ? AND key != 'drops'",
                      "SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM all_params WHERE (point_id, key, value) IS (?, ?, ?))",
                      our_id, their_id);
    if (key)
        return g_strconcat("different values of the parameter ", key, NULL);
    return differ(ours, theirs, SCHEMES) ? g_strdup("different definitions of a scheme") : NULL;
}

/* A drop_index of 0 copies the rows that belong to the point itself. */
static void copy_rows(const Merge *merge, int64_t our_id, int64_t their_id, int drop_index)
{
    for (guint i = 0; i < merge->tables->len; i++) {
        gboolean of_runs = g_array_index(merge->tables, StoredTable, i).of_runs;
        if (of_runs != (drop_index > 0))
            continue;
        Query *rows = merge->selects->pdata[i], *insert = merge->inserts->pdata[i];
        query_bind(rows, (const Field[]){field_integer(their_id), field_integer(drop_index)}, 1 + of_runs);
        sqlite3_reset(insert->statement);
        sqlite3_bind_int64(insert->statement, 1, our_id);
        while (query_next(rows)) {
            query_bind_row(insert, 2, rows);
            query_next(insert);
        }
    }
}

static void copy_files(const Merge *merge, const char *select, int64_t their_id, const char *insert)
{
    g_autoptr(Query) rows = query_bind(query_new(merge->from, select), WITH(field_integer(their_id)));
    g_autoptr(Query) copy = query_new(merge->into, insert);
    while (query_next(rows)) {
        query_bind_row(copy, 1, rows);
        query_next(copy);
    }
}

/* `our_id` is that of a revision without runs, which gives way but keeps its place; or 0. */
static int64_t copy_point(const Merge *merge, int64_t our_id, const Query *theirs)
{
    int64_t their_id = query_field(theirs, ID).integer;
    copy_files(merge, "SELECT name, sha256, text FROM scripts JOIN all_points USING (script_id) WHERE point_id = ?",
               their_id, "INSERT OR IGNORE INTO scripts (name, sha256, text) VALUES (?, ?, ?)");
    database_execute(merge->into, "DELETE FROM all_points WHERE point_id = ?", WITH(field_integer(our_id)));
    g_autoptr(Query) insert = query_new(
        merge->into, "INSERT INTO all_points (point_id, experiment, point, curve, revision, kind, version, schemes,"
                     " script_id) SELECT nullif(?1, 0), ?4, ?5, ?6, ?7, ?8, ?9, ?10, script_id FROM scripts"
                     " WHERE name = ?11 AND sha256 = ?12");
    sqlite3_bind_int64(insert->statement, 1, our_id);
    query_bind_row(insert, 2, theirs);
    query_next(insert);
    our_id = database_integer(merge->into, "SELECT last_insert_rowid()", NULL, 0);
    copy_rows(merge, our_id, their_id, 0);
    return our_id;
}

static void copy_runs(const Merge *merge, int64_t our_id, int64_t their_id)
{
    Field theirs = field_integer(their_id);
    g_autoptr(Query) runs = query_new(merge->from, "SELECT drop_index FROM all_runs WHERE point_id = ?");
    g_autoptr(Query) present = query_new(merge->into, "SELECT 1 FROM all_runs WHERE point_id = ? AND drop_index = ?");
    for (query_bind(runs, &theirs, 1); query_next(runs);) {
        if (query_next(query_bind(present, WITH(field_integer(our_id), query_field(runs, 0))))) {
            merge->counts->present++;
        } else {
            copy_rows(merge, our_id, their_id, query_field(runs, 0).integer);
            merge->counts->added++;
        }
    }
    copy_files(merge, "SELECT * FROM input_files WHERE sha256 IN (SELECT sha256 FROM all_inputs WHERE point_id = ?)",
               their_id, "INSERT OR IGNORE INTO input_files VALUES (?, ?)");
    points_raise_drops(
        merge->into, our_id,
        database_integer(merge->from, "SELECT value FROM all_params WHERE point_id = ? AND key = 'drops'", &theirs, 1));
}

/* A point without runs counts if others of its experiment and script have some. Shards of different scripts are then
 * refused even where each point has one drop, and so is in one shard only. */
static gboolean is_in_use(Database *database, const Query *point)
{
    return database_integer(database,
                            "SELECT 1 FROM all_points AS this"
                            " JOIN all_points AS other USING (experiment, script_id, version)"
                            " JOIN all_runs ON all_runs.point_id = other.point_id WHERE this.point_id = ?",
                            WITH(query_field(point, ID))) != 0;
}

static gboolean merge_point(const Merge *merge, Query *ours, const Query *theirs, GError **error)
{
    Field experiment = query_field(theirs, EXPERIMENT), label = query_field(theirs, LABEL);
    gboolean known = query_next(query_bind(ours, WITH(experiment, label)));
    int64_t our_id = known ? query_field(ours, ID).integer : 0;
    gboolean has_runs = query_field(theirs, HAS_RUNS).integer != 0;
    g_autofree char *difference = known ? describe_difference(merge, ours, theirs) : NULL;
    if (difference && is_in_use(merge->into, ours) && is_in_use(merge->from, theirs))
        return refuse(error, "%s: %s%s%s%s comes from %s here and in the files before; nothing was merged",
                      merge->from->name, experiment.text, *label.text ? " [" : "", label.text, *label.text ? "]" : "",
                      difference);
    sqlite3_reset(ours->statement);
    if (!known || (difference && has_runs))
        our_id = copy_point(merge, our_id, theirs);
    if (has_runs)
        copy_runs(merge, our_id, query_field(theirs, ID).integer);
    return TRUE;
}

gboolean merge_from(Database *into, Database *from, MergeCounts *counts, GError **error)
{
    g_autoptr(GArray) tables = tables_list(into);
    g_autoptr(GPtrArray) selects = g_ptr_array_new_with_free_func((GDestroyNotify)query_free);
    g_autoptr(GPtrArray) inserts = g_ptr_array_new_with_free_func((GDestroyNotify)query_free);
    for (guint i = 0; i < tables->len; i++) {
        g_ptr_array_add(selects, query_new(from, g_array_index(tables, StoredTable, i).select));
        g_ptr_array_add(inserts, query_new(into, g_array_index(tables, StoredTable, i).insert));
    }
    const Merge merge = {into, from, tables, selects, inserts, counts};
    /* While this query is under way, all others see `from` as it was at one moment, even if it is being written. */
    g_autoptr(Query) theirs = query_new(from, CURRENT_POINTS " ORDER BY point_id");
    g_autoptr(Query) ours = query_new(into, CURRENT_POINTS " AND experiment = ? AND point = ?");
    while (query_next(theirs) && !into->failure && !database_interrupted())
        if (!merge_point(&merge, ours, theirs, error))
            break;
    return !*error && database_ok(from, error) && database_ok(into, error);
}

int64_t merge_missing_runs(Database *database)
{
    return database_integer(database,
                            "SELECT sum(value - (SELECT count(*) FROM all_runs WHERE point_id = current.point_id))"
                            " FROM (" CURRENT_POINTS
                            ") AS current JOIN all_params USING (point_id) WHERE key = 'drops'",
                            NULL, 0);
}
