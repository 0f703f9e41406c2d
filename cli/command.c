#include "cli/command.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"

/* GLib takes -j4, as make has it, for the options -j and -4. */
static char **with_jobs_spelt_out(char **arguments)
{
    char **copy = g_strdupv(arguments);
    for (char **word = copy; *word; word++)
        if (g_regex_match_simple("^-j[0-9]+$", *word, G_REGEX_RAW, 0)) {
            g_autofree char *short_form = *word;
            *word = g_strconcat("--jobs=", short_form + strlen("-j"), NULL);
        }
    return copy;
}

char **command_parse(char **arguments, const Usage *usage, const GOptionEntry options[], GError **error)
{
    g_auto(GStrv) operands = NULL;
    gboolean help = FALSE;
    /* Text is taken as a file name throughout, which GLib passes on without converting it. */
    const GOptionEntry common[] = {
        {"help", 'h', 0, G_OPTION_ARG_NONE, &help, "Show this help", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &operands, NULL, NULL},
        {NULL},
    };
    g_autofree char *name = g_strconcat("ntisim ", arguments[0], NULL);
    g_set_prgname(name);
    g_autoptr(GOptionContext) context = g_option_context_new(usage->operands);
    g_option_context_set_summary(context, usage->summary);
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, options, NULL);
    g_option_context_add_main_entries(context, common, NULL);

    g_auto(GStrv) rest = with_jobs_spelt_out(arguments);
    g_autoptr(GError) wrong = NULL;
    if (!g_option_context_parse_strv(context, &rest, &wrong)) {
        refuse(error, "%s; '%s --help' lists the options", wrong->message, name);
        return NULL;
    }
    if (help) {
        g_autofree char *text = g_option_context_get_help(context, TRUE, NULL);
        fputs(text, stdout);
        return NULL;
    }
    int count = operands ? (int)g_strv_length(operands) : 0;
    if (count >= usage->least && count <= usage->most)
        return g_steal_pointer(&operands);
    refuse(error, "too %s arguments; the usage is: %s %s", count < usage->least ? "few" : "many", name,
           usage->operands);
    return NULL;
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fflush(stdout);
    fprintf(stderr, "ntisim: %s\n", message);
}

Status status_of(const GError *error)
{
    return g_error_matches(error, NTISIM_ERROR, NTISIM_ERROR_INPUT) ? STATUS_WRONG_INPUT : STATUS_FAILED;
}

Status report_error(const GError *error)
{
    if (!error)
        return STATUS_DONE;
    complain("%s", error->message);
    return status_of(error);
}

gboolean parse_count(const char *text, int most, int *count)
{
    gint64 number = 0;
    gboolean parsed = text && g_ascii_string_to_signed(text, 10, 1, most, &number, NULL);
    *count = (int)number;
    return parsed;
}

char *full_path(const char *path)
{
    g_autofree char *here = g_get_current_dir();
    return g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(here, path, NULL);
}

gboolean same_file(const char *a, const char *b)
{
    GStatBuf first, second;
    return g_stat(a, &first) == 0 && g_stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

char *path_beside(const char *database, const char *ending)
{
    int length = strlen(database) - (g_str_has_suffix(database, ".db") ? strlen(".db") : 0);
    return g_strdup_printf("%.*s%s", length, database, ending);
}
