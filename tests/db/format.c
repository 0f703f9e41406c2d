/* The file format: its agreement with the trace points, and its way from one version to the next. */
#include <glib/gstdio.h>
#include <unistd.h>

#include "core/error.h"
#include "db/points.h"
#include "net/records.h"

static void assert_columns(Database *database, const TracePoint *point)
{
    static const char *const sql_types[] = {
        [FIELD_INTEGER] = "INTEGER", [FIELD_REAL] = "REAL", [FIELD_TEXT] = "TEXT", [FIELD_BOOLEAN] = "INTEGER"};
    g_autoptr(GString) expected = g_string_new("experiment TEXT, point TEXT, drop_index INTEGER");
    for (const TraceColumn *column = point->columns; column->name; column++) {
        gboolean any_type = point == &TRACE_POINTS[TRACE_RECORD] && g_str_equal(column->name, "value");
        g_string_append_printf(expected, ", %s %s", column->name, any_type ? "BLOB" : sql_types[column->type]);
    }
    g_autoptr(Query) columns = query_new(database, "SELECT group_concat(name || ' ' || ifnull(nullif(type, ''),"
                                                   " 'BLOB'), ', ') FROM pragma_table_info(?) WHERE name != 'curve'");
    g_assert_true(query_next(query_bind(columns, WITH(field_text(point->table)))));
    g_assert_cmpstr(query_field(columns, 0).text, ==, expected->str);
}

static void test_views_agree_with_trace_points(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(NULL, MIGRATIONS, &error);
    g_assert_no_error(error);
    assert_columns(database, &INPUT_ROWS);
    for (const TracePoint *point = TRACE_POINTS; point->name; point++)
        if (point->table)
            assert_columns(database, point);
}

static char *new_file(void)
{
    char *path;
    close(g_file_open_tmp(NULL, &path, NULL));
    return path;
}

static const char *const ONE_STEP[][2] = {{"1", "CREATE TABLE t (a); INSERT INTO t VALUES (20)"}, {NULL, NULL}};
static const char *const TWO_STEPS[][2] = {
    {"1", "not run again"}, {"2", "ALTER TABLE t ADD b; UPDATE t SET b = a + 1"}, {NULL, NULL}};
static const char *const BROKEN_STEP[][2] = {{"1", ""}, {"2", "DROP TABLE t; nonsense"}, {NULL, NULL}};

static void test_migration_takes_the_missing_steps(void)
{
    g_autofree char *path = new_file();
    g_autoptr(GError) error = NULL;
    database_close(database_open(path, ONE_STEP, &error));
    for (int time = 0; time < 2; time++) {
        g_autoptr(Database) database = database_open(path, TWO_STEPS, &error);
        g_assert_no_error(error);
        g_assert_cmpint(database_integer(database, "SELECT b FROM t", NULL, 0), ==, 21);
        g_assert_cmpint(database_integer(database, "PRAGMA user_version", NULL, 0), ==, 2);
    }
    g_remove(path);
}

static void assert_refused_untouched(const char *path, const char *const migrations[][2], const char *cause)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *before = input_checksum(path);
    g_assert_null(database_open(path, migrations, &error));
    g_assert_true(g_pattern_match_simple(cause, error->message));
    g_autofree char *after = input_checksum(path);
    g_assert_cmpstr(before, ==, after);
}

static void test_what_cannot_be_migrated_is_untouched(void)
{
    g_autofree char *path = new_file();
    g_autoptr(GError) error = NULL;
    database_close(database_open(path, ONE_STEP, &error));
    assert_refused_untouched(path, BROKEN_STEP, "*syntax error*");

    g_autoptr(Database) database = database_open(path, TWO_STEPS, &error);
    assert_refused_untouched(path, ONE_STEP, "*newer ntisim*format is 2*up to 1*");
    database_execute(database, "PRAGMA application_id = 0", NULL, 0);
    assert_refused_untouched(path, TWO_STEPS, "*not an ntisim database*");
    g_remove(path);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/format/views-agree-with-trace-points", test_views_agree_with_trace_points);
    g_test_add_func("/format/migration-takes-the-missing-steps", test_migration_takes_the_missing_steps);
    g_test_add_func("/format/what-cannot-be-migrated-is-untouched", test_what_cannot_be_migrated_is_untouched);
    return g_test_run();
}
