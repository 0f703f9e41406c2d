/* ntisim run */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/campaign.h"
#include "cli/query.h"
#include "core/error.h"
#include "core/isa.h"
#include "db/summary.h"

enum { MAX_JOBS = 4096 };

typedef struct {
    char *output, *jobs, *shard;
    char **sets, **sweeps, **only;
    gboolean replace, dry_run, quiet;
} Options;

typedef struct {
    Options options;
    int workers;
    Shard shard;
    Isa isa;
    Scenario *scenario;
    char *path; /* of the results, in full */
    GPtrArray *overrides, *points;
    Script *script;
} Study;

static void study_clear(Study *study)
{
    g_clear_pointer(&study->points, g_ptr_array_unref);
    g_clear_pointer(&study->overrides, g_ptr_array_unref);
    script_free(study->script);
    scenario_free(study->scenario);
    g_free(study->path);
    g_free(study->options.output);
    g_free(study->options.jobs);
    g_free(study->options.shard);
    g_strfreev(study->options.sets);
    g_strfreev(study->options.sweeps);
    g_strfreev(study->options.only);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Study, study_clear)

static char **parse_options(char **arguments, Options *options, GError **error)
{
    static const Usage usage = {"SCENARIO", "Runs a Lua file or a bundled scenario, and keeps its finished runs.", 1,
                                1};
    const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY, flag = G_OPTION_ARG_NONE;
    const GOptionEntry entries[] = {
        {"output", 'o', 0, one, &options->output, "The results; by default <scenario>.db", "FILE.db"},
        {"set", 0, 0, many, &options->sets, "Set a parameter, whatever the script says", "KEY=VALUE"},
        {"sweep", 0, 0, many, &options->sweeps, "Run a point for each value", "KEY=A,B,C"},
        {"only", 0, 0, many, &options->only, "Run just the experiments named", "EXPERIMENT"},
        {"jobs", 'j', 0, one, &options->jobs, "Runs at a time; by default one for each core", "N"},
        {"shard", 0, 0, one, &options->shard, "Do share K of N of the runs, from 1", "K/N"},
        {"replace", 0, 0, flag, &options->replace, "Delete the earlier revisions of these points", NULL},
        {"dry-run", 0, 0, flag, &options->dry_run, "Check everything and list the runs, but do none", NULL},
        {"quiet", 'q', 0, flag, &options->quiet, "Print no progress and no summary", NULL},
        {NULL},
    };
    return command_parse(arguments, &usage, entries, error);
}

static gboolean parse_count(const char *text, int most, int *count)
{
    gint64 number = 0;
    gboolean parsed = text && g_ascii_string_to_signed(text, 10, 1, most, &number, NULL);
    *count = (int)number;
    return parsed;
}

static gboolean read_options(Study *study, GError **error)
{
    const Options *options = &study->options;
    study->workers = g_get_num_processors();
    if (options->jobs && !parse_count(options->jobs, MAX_JOBS, &study->workers))
        return refuse(error, "--jobs %s is not allowed; it must be a whole number from 1 to %d", options->jobs,
                      MAX_JOBS);
    g_auto(GStrv) parts = g_strsplit(options->shard ? options->shard : "1/1", "/", 2);
    if (!parts[0] || !parse_count(parts[1], G_MAXINT, &study->shard.count) ||
        !parse_count(parts[0], study->shard.count, &study->shard.index))
        return refuse(error, "--shard %s is not allowed; it must be K/N, with K from 1 to N", options->shard);
    study->overrides = plan_overrides(options->sets, options->sweeps, error);
    return study->overrides && isa_choose(&study->isa, error);
}

/* All that can be checked without running. Nothing is written. */
static gboolean prepare(Study *study, char **arguments, GError **error)
{
    g_auto(GStrv) operands = parse_options(arguments, &study->options, error);
    if (!operands || !read_options(study, error))
        return FALSE;
    const Scenario *scenario = study->scenario = scenario_read(operands[0], error);
    if (!scenario)
        return FALSE;
    if (!study->options.output)
        study->options.output = g_strconcat(scenario->title, ".db", NULL);
    g_autofree char *here = g_get_current_dir();
    const char *output = study->options.output;
    study->path = g_path_is_absolute(output) ? g_strdup(output) : g_build_filename(here, output, NULL);
    /* This makes every path in the script relative to it, whichever of Lua's functions takes the path. */
    if (chdir(scenario->folder) != 0)
        return refuse(error, "%s: %s", scenario->folder, g_strerror(errno));
    study->script = script_load(scenario->name, scenario->title, scenario->text, error);
    if (study->script)
        study->points = plan_points(script_experiments(study->script), study->overrides, study->options.only, error);
    return study->points != NULL;
}

/* The results for reading; an empty database where there are none yet. */
static Database *read_results(const Study *study, GError **error)
{
    gboolean stored = study->points->len > 0 && g_file_test(study->path, G_FILE_TEST_EXISTS);
    return stored ? database_read(study->path, error) : database_open(NULL, MIGRATIONS, error);
}

static GArray *find_jobs(Study *study, Database *database, GError **error)
{
    const Options *options = &study->options;
    if (!database || !ledger_open(database, study->scenario, study->points, !options->dry_run, options->replace, error))
        return NULL;
    return ledger_jobs(database, study->points, study->shard, error);
}

static Status list_runs(Study *study)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = read_results(study, &error);
    g_autoptr(GArray) jobs = find_jobs(study, database, &error);
    if (!jobs)
        return report_error(error);
    g_autoptr(Table) table =
        table_new(FORMAT_TABLE, (const char *[]){"experiment", "point", "drop_index", "revision", "state", NULL});
    table_make_brief(table);
    for (guint i = 0; i < jobs->len; i++) {
        const Job *job = &g_array_index(jobs, Job, i);
        table_add(table, (const Field[]){field_text(job->point->experiment->name), field_text(job->point->label),
                                         field_integer(job->drop_index), field_integer(job->point->revision.number),
                                         field_text(job->stored ? "stored" : "to run")});
    }
    if (jobs->len > 0)
        table_end(table);
    return STATUS_DONE;
}

/* By the id of each revision, so that a point whose runs have all failed does not show an earlier one's numbers. */
static const char *const SUMMARIES[] = {
    "SELECT experiment, point, direction, drops, cells, ues, cell_se, cell_se_ci95 AS ci95, edge_se, cell_mbps, jain,"
    " first_bler, prb_use, mean_rank FROM all_summary JOIN all_points USING (point_id) WHERE point_id = ? ORDER BY "
    "direction",

    "SELECT experiment, point, direction, count(*) AS audited_blocks, avg(predicted_bler) AS predicted_bler,"
    " 1 - avg(decoded) AS real_bler, 100 * (1 - avg(decoded) - avg(predicted_bler)) AS points_apart"
    " FROM all_audit JOIN all_points USING (point_id) WHERE point_id = ? GROUP BY direction",

    "SELECT experiment, curve, CASE WHEN (SELECT count(*) FROM all_runs WHERE point_id = ?1) > 1 THEN drop_index END AS"
    " drop_index, snr_db, blocks, block_errors, bler, bler_ci95 AS ci95, ber, throughput_mbps,"
    " throughput_fraction FROM all_link_results JOIN all_points USING (point_id)"
    " WHERE point_id = ?1 AND NOT EXISTS (SELECT 1 FROM all_link_thresholds WHERE point_id = ?1) ORDER BY drop_index",

    "SELECT experiment, point, measure, value, snr_db FROM all_link_thresholds JOIN all_points USING (point_id)"
    " WHERE point_id = ? ORDER BY drop_index",
};

/* Whether it had rows. */
static gboolean print_table(const Study *study, Database *database, const char *sql, gboolean after_another)
{
    g_autoptr(Query) query = query_new(database, sql);
    g_autoptr(Table) table = table_for_query(FORMAT_TABLE, query);
    table_make_brief(table);
    int rows = 0;
    for (guint i = 0; i < study->points->len; i++) {
        const Point *point = study->points->pdata[i];
        for (query_bind(query, WITH(field_integer(point->revision.point_id))); query_next(query); rows++)
            table_add_from(table, query);
    }
    if (rows > 0 && after_another)
        putchar('\n');
    if (rows > 0)
        table_end(table);
    return rows > 0;
}

static void print_summary(const Study *study, Database *database)
{
    gboolean printed = FALSE;
    for (size_t i = 0; i < G_N_ELEMENTS(SUMMARIES); i++)
        printed |= print_table(study, database, SUMMARIES[i], printed);
    if (printed)
        complain("the results are in %s", study->options.output);
}

static Status do_runs(Study *study)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(study->path, MIGRATIONS, &error);
    g_autoptr(GArray) jobs = find_jobs(study, database, &error);
    if (!jobs)
        return report_error(error);
    const Options *options = &study->options;
    CampaignSetup setup = {study->script,  database,         isa_name(study->isa),
                           study->workers, options->replace, options->quiet};
    Status status = campaign_run(&setup, jobs);
    if (!summary_settle(database, &error))
        return report_error(error);
    if (status != STATUS_INTERRUPTED && !options->quiet)
        print_summary(study, database);
    return database_ok(database, &error) ? status : report_error(error);
}

static Status finish(const Study *study)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < study->points->len; i++) {
        const Point *point = study->points->pdata[i];
        g_ptr_array_add(names, point->experiment->name);
        g_ptr_array_add(names, point->label);
    }
    g_ptr_array_add(names, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = read_results(study, &error);
    if (database)
        script_consult(study->script, "finish", database, (const char *const *)names->pdata, &error);
    return report_error(error);
}

Status command_run(char **arguments)
{
    g_auto(Study) study = {0};
    g_autoptr(GError) error = NULL;
    if (!prepare(&study, arguments, &error))
        return report_error(error);
    if (study.options.dry_run)
        return list_runs(&study);
    Status status = study.points->len > 0 ? do_runs(&study) : STATUS_DONE;
    /* From a part of the runs, the finish functions would print numbers that look like those of the whole. */
    return status == STATUS_DONE && study.shard.count == 1 ? finish(&study) : status;
}
