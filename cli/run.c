/* ntisim run */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/assignments.h"
#include "cli/campaign.h"
#include "cli/memory.h"
#include "cli/outcome.h"
#include "cli/table.h"
#include "core/error.h"
#include "core/team.h"

typedef struct {
    char *output, *jobs, *threads, *shard, *until, *max_drops;
    char **sets, **sweeps, **only;
    gboolean replace, dry_run, quiet;
} Options;

typedef struct {
    Options options;
    World world;
    CrewSetup crew;
    Shard shard;
    Precision precision;
    Scenario *scenario;
    char *path; /* of the results, in full */
    GPtrArray *overrides, *points;
} Study;

static void study_clear(Study *study)
{
    g_clear_pointer(&study->points, g_ptr_array_unref);
    g_clear_pointer(&study->overrides, g_ptr_array_unref);
    script_free(study->crew.script);
    scenario_free(study->scenario);
    g_free(study->path);
    g_free(study->options.output);
    g_free(study->options.jobs);
    g_free(study->options.threads);
    g_free(study->options.shard);
    g_free(study->options.until);
    g_free(study->options.max_drops);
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
        {"jobs", 'j', 0, one, &options->jobs, "Runs at a time; by default one for each core, or MPI rank", "N"},
        {"threads", 0, 0, one, &options->threads, "Threads for each network; by default the jobs that are spare", "N"},
        {"shard", 0, 0, one, &options->shard, "Do share K of N of the runs, from 1", "K/N"},
        {"until-ci95", 0, 0, one, &options->until, "Add drops until the interval of cell_se is as narrow as 2% or 0.05",
         "[edge_se=]WIDTH"},
        {"max-drops", 0, 0, one, &options->max_drops, "The most that --until-ci95 goes to; by default 200", "N"},
        {"replace", 0, 0, flag, &options->replace, "Delete the earlier revisions of these points", NULL},
        {"dry-run", 0, 0, flag, &options->dry_run, "Check everything and list the runs and their memory, but do none",
         NULL},
        {"quiet", 'q', 0, flag, &options->quiet, "Print no progress and no summary", NULL},
        {NULL},
    };
    return command_parse(arguments, &usage, entries, error);
}

static gboolean read_options(Study *study, GError **error)
{
    const Options *options = &study->options;
    if (!crew_setup(&study->crew, options->jobs || study->world.size == 1 ? options->jobs : "1", options->threads,
                    error))
        return FALSE;
    g_auto(GStrv) parts = g_strsplit(options->shard ? options->shard : "1/1", "/", 2);
    if (!parts[0] || !parse_count(parts[1], G_MAXINT, &study->shard.count) ||
        !parse_count(parts[0], study->shard.count, &study->shard.index))
        return refuse(error, "--shard %s is not allowed; it must be K/N, with K from 1 to N", options->shard);
    if (options->max_drops && !options->until)
        return refuse(error, "--max-drops limits --until-ci95; for a number of drops, use --set drops=%s",
                      options->max_drops);
    if (options->until && study->shard.count > 1)
        return refuse(error, "--until-ci95 cannot go with --shard, since a shard sees only some of the drops");
    if (options->until && !precision_parse(&study->precision, options->until, options->max_drops, error))
        return FALSE;
    study->overrides = assignments_parse(options->sets, options->sweeps, error);
    return study->overrides != NULL;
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
    study->path = full_path(study->options.output);
    /* This makes every path in the script relative to it, whichever of Lua's functions takes the path. */
    if (chdir(scenario->folder) != 0)
        return refuse(error, "%s: %s", scenario->folder, g_strerror(errno));
    const Script *script = study->crew.script = script_load(scenario->name, scenario->title, scenario->text, error);
    if (script)
        study->points = plan_points(script_experiments(script), study->overrides, study->options.only, error);
    return study->points && (!study->options.until || precision_start(&study->precision, study->points, error));
}

/* The results for reading; an empty database where there are none yet. */
static Database *read_results(const Study *study, GError **error)
{
    gboolean stored = study->points->len > 0 && g_file_test(study->path, G_FILE_TEST_EXISTS);
    return stored ? database_read(study->path, error) : database_open(NULL, MIGRATIONS, error);
}

static void warn_of_idle_threads(const Study *study)
{
    for (guint i = 0; study->crew.threads > 1 && i < study->points->len; i++) {
        const Point *point = study->points->pdata[i];
        int cells = (int)memory_census(point).cells; /* 0 where the script adds them all */
        if (cells == 0 || cells >= TEAM_FEWEST_ITEMS)
            continue;
        complain("warning: --threads leaves cores idle in %s, since a link or a network of fewer than %d cells has one "
                 "thread",
                 point->experiment->name, TEAM_FEWEST_ITEMS);
        return;
    }
}

static GArray *find_jobs(Study *study, Database *database, GError **error)
{
    const Options *options = &study->options;
    if (!database || !ledger_open(database, study->scenario, study->points, !options->dry_run, options->replace, error))
        return NULL;
    GArray *jobs = ledger_jobs(database, study->points, study->shard, error);
    if (jobs)
        memory_warn(jobs, study->crew.size, crew_threads(&study->crew, (int)jobs->len));
    warn_of_idle_threads(study);
    return jobs;
}

static Status list_runs(Study *study)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = read_results(study, &error);
    g_autoptr(GArray) jobs = find_jobs(study, database, &error);
    if (!jobs)
        return report_error(error);
    g_autoptr(Table) table = table_new(
        FORMAT_TABLE, (const char *[]){"experiment", "point", "drop_index", "revision", "state", "memory_mib", NULL});
    table_make_brief(table);
    int memory_mib = 0;
    for (guint i = 0; i < jobs->len; i++) {
        const Job *job = &g_array_index(jobs, Job, i);
        if (i == 0 || job->point != job[-1].point)
            memory_mib = memory_estimate_mib(job->point, crew_threads(&study->crew, (int)jobs->len));
        table_add(table, (const Field[]){field_text(job->point->experiment->name), field_text(job->point->label),
                                         field_integer(job->drop_index), field_integer(job->point->revision.number),
                                         field_text(job->stored ? "stored" : "to run"), field_integer(memory_mib)});
    }
    if (jobs->len > 0)
        table_end(table);
    return STATUS_DONE;
}

static Status do_runs(Study *study, Ranks *ranks)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Database) database = database_open(study->path, MIGRATIONS, &error);
    if (database)
        database_admit_readers(database);
    g_autoptr(GArray) jobs = find_jobs(study, database, &error);
    if (!jobs)
        return report_error(error);
    const Options *options = &study->options;
    CampaignSetup setup = {.crew = study->crew,
                           .ranks = ranks,
                           .database = database,
                           .precision = options->until ? &study->precision : NULL,
                           .replace = options->replace,
                           .quiet = options->quiet};
    Status status = campaign_run(&setup, jobs);
    if (status != STATUS_INTERRUPTED && !options->quiet)
        outcome_print(database, study->points, options->output);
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
        script_consult(study->crew.script, "finish", database, (const char *const *)names->pdata, &error);
    return report_error(error);
}

/* As the only process, or as rank 0. */
static Status lead(Study *study, char **arguments)
{
    g_autoptr(GError) error = NULL;
    if (!prepare(study, arguments, &error))
        return report_error(error);
    if (study->options.dry_run)
        return list_runs(study);
    if (study->points->len == 0)
        return STATUS_DONE;
    if (study->world.size == 1)
        return do_runs(study, NULL);
    g_autofree char *fingerprint = ledger_fingerprint(study->scenario, study->crew.script, study->points, study->shard);
    g_autoptr(Ranks) ranks = ranks_summon(&study->world, study->points, fingerprint, &error);
    return ranks ? do_runs(study, ranks) : report_error(error);
}

/* Rank 0 has shown what the script prints, and the warnings. */
static gboolean prepare_silently(Study *study, char **arguments, GError **error)
{
    int nowhere = open("/dev/null", O_WRONLY), output = dup(STDOUT_FILENO), messages = dup(STDERR_FILENO);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    gboolean prepared = prepare(study, arguments, error);
    fflush(NULL);
    dup2(output, STDOUT_FILENO);
    dup2(messages, STDERR_FILENO);
    close(nowhere);
    close(output);
    close(messages);
    return prepared;
}

static Status follow(Study *study, char **arguments)
{
    if (!ranks_await_summons())
        return STATUS_DONE;
    g_autoptr(GError) error = NULL;
    if (!prepare_silently(study, arguments, &error)) {
        ranks_decline(error ? error->message : "it was given other options");
        return STATUS_DONE;
    }
    g_autofree char *fingerprint = ledger_fingerprint(study->scenario, study->crew.script, study->points, study->shard);
    return ranks_serve(&study->crew, study->points, fingerprint);
}

Status command_run(char **arguments)
{
    g_auto(Study) study = {0};
    g_autoptr(GError) error = NULL;
    if (!world_join(&study.world, &error))
        return report_error(error);
    Status status = (study.world.rank == 0 ? lead : follow)(&study, arguments);
    if (status == STATUS_INTERRUPTED)
        return status; /* mpirun ends the other ranks */
    if (study.world.rank == 0)
        ranks_dismiss(&study.world);
    world_leave(&study.world);
    /* From a part of the runs, the finish functions would print numbers that look like those of the whole. */
    gboolean whole = study.world.rank == 0 && study.points && !study.options.dry_run && study.shard.count == 1;
    return status == STATUS_DONE && whole ? finish(&study) : status;
}
