#include "db/points.h"

#include <stdio.h>

#include "core/version.h"

const TracePoint INPUT_ROWS = {"input", "inputs", NULL,
                               (const TraceColumn[]){{"path", FIELD_TEXT}, {"sha256", FIELD_TEXT}, {NULL, FIELD_NULL}}};

char *input_checksum(const char *path)
{
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rb") : NULL;
    if (!file)
        return NULL;
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    guchar block[BUFSIZ];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
        g_checksum_update(checksum, block, size);
    fclose(file);
    return g_strdup(g_checksum_get_string(checksum));
}

static Field field_of(const Value *value)
{
    if (!value || value->type != VALUE_NUMBER)
        return field_text(value ? value->text : NULL);
    gboolean whole = value->number == floor(value->number) && fabs(value->number) < 0x1p53;
    return whole ? field_integer((int64_t)value->number) : field_real(value->number);
}

static void compare_inputs(Database *database, int64_t point_id, GHashTable *checksums, GPtrArray *changes)
{
    g_autoptr(Query) inputs = query_new(database, "SELECT DISTINCT path, sha256 FROM all_inputs WHERE point_id = ?");
    for (query_bind(inputs, WITH(field_integer(point_id))); query_next(inputs);) {
        const char *path = query_field(inputs, 0).text;
        if (!g_hash_table_contains(checksums, path))
            g_hash_table_insert(checksums, g_strdup(path), input_checksum(path));
        if (g_strcmp0(g_hash_table_lookup(checksums, path), query_field(inputs, 1).text) != 0)
            g_ptr_array_add(changes, g_strconcat("the input file ", path, NULL));
    }
}

static void compare_params(Database *database, int64_t point_id, const Params *params, GPtrArray *changes)
{
    g_autoptr(Query) same =
        query_new(database, "SELECT 1 WHERE (SELECT value FROM all_params WHERE point_id = ? AND key = ?) IS ?");
    for (const ParamSpec *spec = params_specs(params); spec->key; spec++) {
        if (!params_concern(params, spec) || g_str_equal(spec->key, "drops"))
            continue;
        g_autoptr(Value) value = params_get(params, spec->key);
        if (!query_next(query_bind(same, WITH(field_integer(point_id), field_text(spec->key), field_of(value)))))
            g_ptr_array_add(changes, g_strconcat("the parameter ", spec->key, NULL));
    }
}

enum { ID, NUMBER, HAS_RUNS, STORED_VERSION, SAME_SCRIPT, SCHEMES };
static const char REVISIONS[] =
    "SELECT point_id, revision, EXISTS (SELECT 1 FROM all_runs WHERE all_runs.point_id = all_points.point_id),"
    " version, text = ?, schemes FROM all_points JOIN scripts USING (script_id)"
    " WHERE experiment = ? AND point = ? ORDER BY revision DESC";

/* NULL if nothing has changed. Parameters are named only where nothing else explains why they differ. */
static char *describe_change(Database *database, const Query *stored, const PointRecord *record, GHashTable *checksums)
{
    g_autoptr(GPtrArray) changes = g_ptr_array_new_with_free_func(g_free);
    int64_t point_id = query_field(stored, ID).integer;
    const char *version = query_field(stored, STORED_VERSION).text;
    if (!query_field(stored, SAME_SCRIPT).integer)
        g_ptr_array_add(changes, g_strdup("the script"));
    if (!g_str_equal(version, NTISIM_VERSION))
        g_ptr_array_add(changes, g_strdup_printf("the version of ntisim (from %s to %s)", version, NTISIM_VERSION));
    compare_inputs(database, point_id, checksums, changes);
    if (changes->len == 0)
        compare_params(database, point_id, record->params, changes);
    if (changes->len == 0 && g_strcmp0(query_field(stored, SCHEMES).text, record->schemes) != 0)
        g_ptr_array_add(changes, g_strdup("the definition of a scheme"));
    if (changes->len == 0)
        return NULL;
    g_ptr_array_add(changes, NULL);
    return g_strjoinv(" and ", (char **)changes->pdata);
}

Revision points_find(Database *database, const PointRecord *record, GHashTable *checksums)
{
    g_autoptr(Query) stored = query_new(database, REVISIONS);
    query_bind(stored,
               WITH(field_text(record->script_text), field_text(record->experiment), field_text(record->label)));
    while (query_next(stored)) {
        int number = query_field(stored, NUMBER).integer;
        g_autofree char *change = describe_change(database, stored, record, checksums);
        if (!change)
            return (Revision){query_field(stored, ID).integer, number, NULL};
        if (query_field(stored, HAS_RUNS).integer)
            return (Revision){0, number + 1, g_steal_pointer(&change)};
    }
    return (Revision){0, 1, NULL};
}

/* After a statement that may have deleted points. */
static void forget_unused_files(Database *database)
{
    if (database_integer(database, "SELECT changes()", NULL, 0) == 0)
        return;
    database_execute(database, "DELETE FROM scripts WHERE script_id NOT IN (SELECT script_id FROM all_points)", NULL,
                     0);
    database_execute(
        database, "DELETE FROM input_files WHERE sha256 NOT IN (SELECT sha256 FROM all_inputs WHERE sha256 NOT NULL)",
        NULL, 0);
}

static int64_t insert_point(Database *database, const PointRecord *record, int revision)
{
    g_autofree char *checksum = g_compute_checksum_for_string(G_CHECKSUM_SHA256, record->script_text, -1);
    Field name = field_text(record->script_name), sha256 = field_text(checksum);
    database_execute(database, "INSERT OR IGNORE INTO scripts (name, sha256, text) VALUES (?, ?, ?)",
                     WITH(name, sha256, field_text(record->script_text)));
    database_execute(database,
                     "INSERT INTO all_points (experiment, point, curve, revision, kind, version, schemes, script_id)"
                     " SELECT ?, ?, ?, ?, ?, ?, ?, script_id FROM scripts WHERE name = ? AND sha256 = ?",
                     WITH(field_text(record->experiment), field_text(record->label), field_text(record->curve),
                          field_integer(revision), field_text(record->kind), field_text(NTISIM_VERSION),
                          field_text(record->schemes), name, sha256));
    int64_t point_id = database_integer(database, "SELECT last_insert_rowid()", NULL, 0);
    g_autoptr(Query) insert = query_new(database, "INSERT INTO all_params (point_id, key, value) VALUES (?, ?, ?)");
    for (const ParamSpec *spec = params_specs(record->params); spec->key; spec++) {
        g_autoptr(Value) value = params_get(record->params, spec->key);
        if (params_concern(record->params, spec))
            query_next(query_bind(insert, WITH(field_integer(point_id), field_text(spec->key), field_of(value))));
    }
    return point_id;
}

void points_enter(Database *database, const PointRecord *record, Revision *revision)
{
    /* These are revisions that never had a run, as points_find stops at the first that did. */
    database_execute(database,
                     "DELETE FROM all_points WHERE experiment = ? AND point = ? AND revision >= ? AND point_id != ?",
                     WITH(field_text(record->experiment), field_text(record->label), field_integer(revision->number),
                          field_integer(revision->point_id)));
    forget_unused_files(database);
    if (!revision->point_id)
        revision->point_id = insert_point(database, record, revision->number);
    points_raise_drops(database, revision->point_id, params_int(record->params, "drops"));
}

void points_raise_drops(Database *database, int64_t point_id, int drops)
{
    database_execute(database, "UPDATE all_params SET value = ?2 WHERE point_id = ?1 AND key = 'drops' AND value < ?2",
                     WITH(field_integer(point_id), field_integer(drops)));
}

void points_forget_earlier(Database *database, int64_t point_id)
{
    database_execute(database,
                     "DELETE FROM all_points WHERE point_id IN (SELECT earlier.point_id FROM points AS latest"
                     " JOIN all_points AS earlier USING (experiment, point)"
                     " WHERE latest.point_id = ? AND earlier.revision < latest.revision)",
                     WITH(field_integer(point_id)));
    forget_unused_files(database);
}
