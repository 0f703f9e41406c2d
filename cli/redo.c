/* ntisim redo */
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/campaign.h"
#include "core/error.h"
#include "core/version.h"
#include "db/inputs.h"

typedef struct {
    char *output, *jobs, **only;
    gboolean restore, quiet;
    CrewSetup crew;
    Database *source, *target;
    int same, different; /* runs */
} Redo;

static void redo_clear(Redo *redo)
{
    database_close(redo->source);
    database_close(redo->target);
    g_free(redo->output);
    g_free(redo->jobs);
    g_strfreev(redo->only);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Redo, redo_clear)

/* Points in a row that have one script and the same input files are done together. */
enum { ID, EXPERIMENT, LABEL, DROPS, SCRIPT_NAME, SCRIPT_TEXT, BATCH };
static const char POINTS[] =
    "SELECT point_id, experiment, point, (SELECT value FROM all_params WHERE point_id = p.point_id AND key = 'drops'),"
    " name, text, script_id || ':' || ifnull((SELECT group_concat(DISTINCT path || ifnull(sha256, '')) FROM all_inputs"
    "  WHERE point_id = p.point_id), '') FROM points AS p JOIN scripts USING (script_id) ORDER BY script_id, point_id";

static const char INPUTS[] = "SELECT DISTINCT path, sha256 FROM all_inputs WHERE point_id = ? AND sha256 NOT NULL";

static gboolean write_input(const Redo *redo, const char *path, const char *sha256, GError **error)
{
    g_autoptr(GBytes) content = inputs_content(redo->source, sha256);
    if (!content)
        return refuse(error, "the results hold only the checksum of the input file %s", path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0777);
    gsize size;
    const char *bytes = g_bytes_get_data(content, &size);
    return g_file_set_contents(path, size ? bytes : "", size, error);
}

/* A script names a file outside its folder by a full path, so that is where the file has to be. */
static gboolean place_input(const Redo *redo, const char *path, const char *sha256, GError **error)
{
    if (!g_path_is_absolute(path))
        return write_input(redo, path, sha256, error);
    g_autofree char *checksum = input_checksum(path);
    if (g_strcmp0(checksum, sha256) == 0)
        return TRUE;
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return refuse(error, "the script read %s, which has changed since; move it aside, and give --restore", path);
    return redo->restore ? write_input(redo, path, sha256, error)
                         : refuse(error, "the script read %s, which is gone; --restore writes it there again", path);
}

/* Goes deep enough below the working folder that no path leads out of it, and writes the point's inputs there. */
static gboolean unpack(const Redo *redo, Field point_id, GError **error)
{
    int64_t depth = database_integer(redo->source,
                                     "SELECT max(length(path) - length(replace(path, '..', '.'))) FROM all_inputs"
                                     " WHERE point_id = ?",
                                     &point_id, 1);
    for (int i = 0; i < depth; i++)
        if (mkdir("script", 0777) != 0 || chdir("script") != 0)
            return refuse(error, "cannot make a folder in %s: %s", g_get_tmp_dir(), g_strerror(errno));
    g_autoptr(Query) inputs = query_bind(query_new(redo->source, INPUTS), &point_id, 1);
    while (query_next(inputs))
        if (!place_input(redo, query_field(inputs, 0).text, query_field(inputs, 1).text, error))
            return FALSE;
    return database_ok(redo->source, error);
}

static Point *point_for(const Script *script, const Query *stored, GError **error)
{
    const GPtrArray *experiments = script_experiments(script);
    const char *name = query_field(stored, EXPERIMENT).text;
    for (guint i = 0; i < experiments->len; i++)
        if (g_str_equal(((const Experiment *)experiments->pdata[i])->name, name))
            return point_labelled(experiments->pdata[i], query_field(stored, LABEL).text,
                                  query_field(stored, DROPS).integer, error);
    refuse(error, "the stored script does not declare experiment %s this time", name);
    return NULL;
}

static gboolean next_chosen(const Redo *redo, Query *stored)
{
    while (query_next(stored))
        if (!redo->only || g_strv_contains((const char *const *)redo->only, query_field(stored, EXPERIMENT).text))
            return TRUE;
    return FALSE;
}

typedef struct {
    GPtrArray *points;
    GHashTable *originals; /* the point_id that each has in the source */
} Batch;

static int64_t original_of(const Batch *batch, const Point *point)
{
    return GPOINTER_TO_SIZE(g_hash_table_lookup(batch->originals, point));
}

static GArray *jobs_of(const Redo *redo, const Batch *batch)
{
    GArray *jobs = g_array_new(FALSE, FALSE, sizeof(Job));
    g_autoptr(Query) runs = query_new(redo->source, "SELECT drop_index FROM all_runs WHERE point_id = ?");
    for (guint i = 0; i < batch->points->len; i++) {
        const Point *point = batch->points->pdata[i];
        for (query_bind(runs, WITH(field_integer(original_of(batch, point)))); query_next(runs);) {
            int drop = query_field(runs, 0).integer;
            Job job = {point, drop, runs_has(redo->target, point->revision.point_id, drop)};
            g_array_append_val(jobs, job);
        }
    }
    return jobs;
}

static void compare(Redo *redo, const Job *job, int64_t original)
{
    g_autofree char *table = runs_compare((Database *[]){redo->source, redo->target},
                                          (int64_t[]){original, job->point->revision.point_id}, job->drop_index);
    redo->same += !table;
    if (!table || redo->different++ > 0)
        return;
    g_autoptr(Query) made = query_new(redo->source, "SELECT version, isa FROM all_points JOIN all_runs USING (point_id)"
                                                    " WHERE point_id = ? AND drop_index = ?");
    g_autofree char *title = point_title(job->point);
    if (query_next(query_bind(made, WITH(field_integer(original), field_integer(job->drop_index)))))
        complain("%s, drop %d differs in %s; it was made by ntisim %s with NTISIM_ISA=%s, and now by %s with %s", title,
                 job->drop_index, table, query_field(made, 0).text, query_field(made, 1).text, NTISIM_VERSION,
                 isa_name(redo->crew.isa));
}

static Status run_batch(Redo *redo, const Scenario *scenario, const Batch *batch)
{
    g_autoptr(GError) error = NULL;
    if (!ledger_open(redo->target, scenario, batch->points, TRUE, FALSE, &error))
        return report_error(error);
    g_autoptr(GArray) jobs = jobs_of(redo, batch);
    Status status = campaign_run(&(CampaignSetup){redo->crew, .database = redo->target, .quiet = redo->quiet}, jobs);
    for (guint i = 0; status == STATUS_DONE && i < jobs->len; i++)
        compare(redo, &g_array_index(jobs, Job, i), original_of(batch, g_array_index(jobs, Job, i).point));
    return database_ok(redo->source, &error) && database_ok(redo->target, &error) ? status : report_error(error);
}

/* In an empty working folder. Leaves `stored` at the next batch, and says whether there is one. */
static Status redo_batch(Redo *redo, Query *stored, gboolean *more)
{
    g_autofree char *name = g_strdup(query_field(stored, SCRIPT_NAME).text);
    g_autofree char *title = g_strndup(name, strlen(name) - (g_str_has_suffix(name, ".lua") ? strlen(".lua") : 0));
    g_autofree char *text = g_strdup(query_field(stored, SCRIPT_TEXT).text);
    g_autofree char *key = g_strdup(query_field(stored, BATCH).text);
    g_autoptr(GError) error = NULL;
    g_autoptr(Script) script =
        unpack(redo, query_field(stored, ID), &error) ? script_load(name, title, text, &error) : NULL;
    g_autoptr(GPtrArray) points = g_ptr_array_new_with_free_func((GDestroyNotify)point_free);
    g_autoptr(GHashTable) originals = g_hash_table_new(NULL, NULL);
    for (; *more && g_str_equal(query_field(stored, BATCH).text, key); *more = next_chosen(redo, stored)) {
        Point *point = script ? point_for(script, stored, &error) : NULL;
        if (!point)
            return report_error(error);
        g_ptr_array_add(points, point);
        g_hash_table_insert(originals, point, GSIZE_TO_POINTER(query_field(stored, ID).integer));
    }
    redo->crew.script = script;
    return run_batch(redo, &(Scenario){.name = name, .title = title, .text = text}, &(Batch){points, originals});
}

static int remove_entry(const char *path, const struct stat *about G_GNUC_UNUSED, int type G_GNUC_UNUSED,
                        struct FTW *place G_GNUC_UNUSED)
{
    return remove(path);
}

static Status redo_all(Redo *redo)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Query) stored = query_new(redo->source, POINTS);
    Status status = STATUS_DONE;
    for (gboolean more = next_chosen(redo, stored); more && status == STATUS_DONE;) {
        g_autofree char *folder = g_dir_make_tmp("ntisim-XXXXXX", &error);
        if (!folder)
            return report_error(error);
        g_autofree char *here = g_get_current_dir();
        status = chdir(folder) == 0 ? redo_batch(redo, stored, &more) : STATUS_FAILED;
        if (chdir(here) == 0)
            nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }
    return database_ok(redo->source, &error) ? status : report_error(error);
}

static gboolean open_files(Redo *redo, const char *path, GError **error)
{
    if (!redo->output)
        redo->output = path_beside(path, "-redone.db");
    if (same_file(path, redo->output))
        return refuse(error, "-o %s is the file to be redone; name a new one", redo->output);
    if (!(redo->source = database_read(path, error)))
        return FALSE;
    for (char **name = redo->only; name && *name; name++)
        if (!database_integer(redo->source, "SELECT 1 FROM points WHERE experiment = ?", WITH(field_text(*name))))
            return refuse(error, "--only %s: %s has no runs of such an experiment", *name, path);
    if (!(redo->target = database_open(redo->output, MIGRATIONS, error)))
        return FALSE;
    database_admit_readers(redo->target);
    return TRUE;
}

Status command_redo(char **arguments)
{
    static const Usage usage = {"FILE.db",
                                "Does every run again from the script and input files in FILE.db, and compares the "
                                "rows.\nA script is a program: redo only a file that you trust.",
                                1, 1};
    g_auto(Redo) redo = {0};
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &redo.output, "The new results; by default FILE-redone.db", "NEW.db"},
        {"only", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &redo.only, "Redo just the experiments named", "EXPERIMENT"},
        {"jobs", 'j', 0, G_OPTION_ARG_FILENAME, &redo.jobs, "Runs at a time; by default one for each core", "N"},
        {"restore", 0, 0, G_OPTION_ARG_NONE, &redo.restore, "Write back missing inputs that had a full path", NULL},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &redo.quiet, "Print no progress", NULL},
        {NULL},
    };
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) operands = command_parse(arguments, &usage, entries, &error);
    if (!operands || !crew_setup(&redo.crew, redo.jobs, NULL, &error) || !open_files(&redo, operands[0], &error))
        return report_error(error);
    Status status = redo_all(&redo);
    if (status != STATUS_DONE)
        return status;
    printf("%d of %d runs have the same rows in %s as in %s\n", redo.same, redo.same + redo.different, redo.output,
           operands[0]);
    return redo.different > 0 ? STATUS_FAILED : STATUS_DONE;
}
