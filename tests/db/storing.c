/* A run's way from its spool into the file. */
#include <unistd.h>

#include "db/points.h"
#include "db/runs.h"
#include "db/spool.h"
#include "db/spool_format.h"
#include "db/summary.h"
#include "net/parameters.h"
#include "net/records.h"

static Revision enter_point(Database *database)
{
    g_autoptr(Params) params = params_new(parameters());
    g_autoptr(GHashTable) checksums = g_hash_table_new(g_str_hash, g_str_equal);
    PointRecord record = {"system", "study", "", "", "study.lua", "", NULL, params};
    Revision revision = points_find(database, &record, checksums);
    points_enter(database, &record, &revision);
    return revision;
}

static int spool_drop(double cell_se)
{
    int file = spool_file_new(NULL);
    Spool *spool = spool_new(dup(file));
    spool_add(spool, &TRACE_POINTS[TRACE_RECORD], (Field[]){field_real(NAN), field_text("a"), field_text("b")});
    Field row[MAX_COLUMNS] = {field_text("downlink")};
    const TraceColumn *columns = TRACE_POINTS[TRACE_DROP].columns;
    for (int i = 1; columns[i].name; i++)
        row[i] = g_str_equal(columns[i].name, "cell_se") ? field_real(cell_se) : field_integer(1);
    spool_add(spool, &TRACE_POINTS[TRACE_DROP], row);
    g_assert_true(spool_finish(spool, NULL));
    return file;
}

static gboolean store(Database *database, int64_t point_id, int drop_index, int spool)
{
    g_autoptr(GError) error = NULL;
    RunRecord run = {.point_id = point_id, .drop_index = drop_index, .isa = "baseline"};
    return runs_store(database, &run, spool, 0, &error);
}

static int64_t count_rows(Database *database)
{
    return database_integer(database,
                            "SELECT (SELECT count(*) FROM all_runs) + (SELECT count(*) FROM all_records) +"
                            " (SELECT count(*) FROM all_drop_results) + (SELECT count(*) FROM all_summary)",
                            NULL, 0);
}

static void test_a_cut_spool_stores_nothing(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(NULL, MIGRATIONS, &error);
    int64_t point_id = enter_point(database).point_id;
    int spool = spool_drop(1);
    for (off_t size = lseek(spool, 0, SEEK_END) - 1; size >= 0; size--) {
        g_assert_cmpint(ftruncate(spool, size), ==, 0);
        g_assert_false(store(database, point_id, 1, spool));
        g_assert_cmpint(count_rows(database), ==, 0);
    }
    close(spool);
    spool = spool_drop(1);
    for (int time = 0; time < 2; time++) {
        g_assert_true(store(database, point_id, 1, spool));
        g_assert_cmpint(count_rows(database), ==, 4);
    }
    close(spool);
}

/* In floating point, the sum of these depends on its order. */
static double mean_after(const int order[3])
{
    static const double cell_se[] = {0.1, 0.2, 0.3};
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(NULL, MIGRATIONS, &error);
    int64_t point_id = enter_point(database).point_id;
    for (int i = 0; i < 3; i++) {
        int spool = spool_drop(cell_se[order[i] - 1]);
        g_assert_true(store(database, point_id, order[i], spool));
        close(spool);
    }
    g_autoptr(Query) query = query_new(database, "SELECT cell_se FROM summary");
    g_assert_true(query_next(query));
    return query_field(query, 0).real;
}

static void test_order_leaves_no_trace(void)
{
    g_assert_cmpfloat_with_epsilon(mean_after((int[]){1, 2, 3}), 0.2, 1e-15);
    g_assert_cmpfloat(mean_after((int[]){1, 2, 3}), ==, mean_after((int[]){3, 2, 1}));
}

static int64_t summarised_drops(Database *database)
{
    return database_integer(database, "SELECT drops FROM summary", NULL, 0);
}

static void test_a_large_summary_lags_little_and_settles(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(NULL, MIGRATIONS, &error);
    int64_t point_id = enter_point(database).point_id;
    int remade = 0;
    for (int drop = 1; drop <= 300; drop++) {
        int spool = spool_drop(drop);
        g_assert_true(store(database, point_id, drop, spool));
        close(spool);
        g_assert_cmpfloat(summarised_drops(database) * (drop <= 100 ? 1 : 1.1), >=, drop);
        remade += drop > 100 && summarised_drops(database) == drop;
    }
    g_assert_cmpfloat(remade, <=, log(3) / log(1.1));
    g_assert_true(summary_settle(database, &error));
    g_assert_cmpint(database_integer(database, "SELECT 2 * cell_se FROM summary", NULL, 0), ==, 301);
}

/* Each kind of field, in enough rows of two tables to fill several blocks of each. */
static void test_every_field_arrives(void)
{
    enum { ROWS = 9000 };
    g_autofree char *long_text = g_strnfill(200000, 'x');
    const Field values[] = {field_integer(0),          field_integer(249),        field_integer(250),
                            field_integer(-1),         field_integer(G_MAXINT32), field_integer(G_MAXINT32 + 1L),
                            field_integer(G_MININT64), field_real(0.1),           field_text(""),
                            field_text("'\"\n"),       field_text(NULL)};
    int file = spool_file_new(NULL), kinds = G_N_ELEMENTS(values);
    Spool *spool = spool_new(dup(file));
    for (int i = 0; i < ROWS; i++) {
        Field name = field_text(i == ROWS / 2 ? long_text : "name");
        spool_add(spool, &TRACE_POINTS[TRACE_RECORD], (Field[]){field_real(i), name, values[i % kinds]});
        spool_add(spool, &INPUT_ROWS, (Field[]){name, field_text(NULL)});
    }
    g_assert_true(spool_finish(spool, NULL));
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(NULL, MIGRATIONS, &error);
    g_assert_true(store(database, enter_point(database).point_id, 1, file));
    close(file);
    g_autoptr(Query) same =
        query_new(database, "SELECT 1 FROM all_records WHERE (point_id, drop_index, row_index, time_s, value)"
                            " IS (1, 1, ?1 + 1, ?1, ?2)");
    for (int i = 0; i < ROWS; i++)
        g_assert_true(query_next(query_bind(same, WITH(field_integer(i), values[i % kinds]))));
    g_assert_cmpint(database_integer(database, "SELECT sum(length(path)) FROM inputs", NULL, 0), ==,
                    4 * (ROWS - 1) + 200000);
}

static void test_another_version_makes_a_revision(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(NULL, MIGRATIONS, &error);
    int spool = spool_drop(1);
    g_assert_true(store(database, enter_point(database).point_id, 1, spool));
    close(spool);
    g_assert_cmpint(enter_point(database).number, ==, 1);
    database_execute(database, "UPDATE all_points SET version = '0.0.1'", NULL, 0);
    Revision revision = enter_point(database);
    g_assert_cmpint(revision.number, ==, 2);
    g_assert_cmpstr(revision.change, ==, "the version of ntisim (from 0.0.1 to " PACKAGE_VERSION ")");
    g_free(revision.change);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/storing/a-cut-spool-stores-nothing", test_a_cut_spool_stores_nothing);
    g_test_add_func("/storing/order-leaves-no-trace", test_order_leaves_no_trace);
    g_test_add_func("/storing/a-large-summary-lags-little-and-settles", test_a_large_summary_lags_little_and_settles);
    g_test_add_func("/storing/every-field-arrives", test_every_field_arrives);
    g_test_add_func("/storing/another-version-makes-a-revision", test_another_version_makes_a_revision);
    return g_test_run();
}
