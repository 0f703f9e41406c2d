/* ntisim merge */
#include "db/merge.h"

#include <glib/gstdio.h>

#include "cli/command.h"
#include "core/error.h"
#include "db/summary.h"

static gboolean merge_all(Database *into, const char *output, char *const inputs[], MergeCounts *counts, GError **error)
{
    database_begin(into);
    for (char *const *input = inputs; *input && !*error; input++) {
        if (same_file(output, *input)) /* as with `merge all.db *.db`, the second time */
            continue;
        g_autoptr(Database) from = database_read(*input, error);
        if (from && merge_from(into, from, counts, error) && database_interrupted())
            refuse(error, "interrupted");
    }
    if (!*error)
        summary_catch_up(into);
    return database_commit(into, error);
}

Status command_merge(char **arguments)
{
    static const Usage usage = {"OUT.db IN.db...",
                                "Adds the runs of each IN.db that OUT.db lacks: all of them, or none.", 2, G_MAXINT};
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) operands = command_parse(arguments, &usage, (GOptionEntry[]){{NULL}}, &error);
    if (!operands)
        return report_error(error);
    const char *output = operands[0];
    gboolean existed = g_file_test(output, G_FILE_TEST_EXISTS);
    for (char **input = operands + 1; *input && !error; input++)
        database_check(*input, &error);
    g_autoptr(Database) into = error ? NULL : database_open(output, MIGRATIONS, &error);
    MergeCounts counts = {0};
    if (!into || !merge_all(into, output, operands + 1, &counts, &error)) {
        if (into && !existed)
            g_unlink(output);
        return report_error(error);
    }
    complain("added %" G_GINT64_FORMAT " runs to %s; %" G_GINT64_FORMAT " were there already", counts.added, output,
             counts.present);
    int64_t missing = merge_missing_runs(into);
    if (missing > 0)
        complain("warning: %" G_GINT64_FORMAT " runs are still missing; merge the other shards, or run with -o %s",
                 missing, output);
    return STATUS_DONE;
}
