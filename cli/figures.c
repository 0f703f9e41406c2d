/* ntisim plot and ntisim report. The work is done in lua/ntisim/plot.lua and report.lua. */
#include <errno.h>

#include "cli/command.h"
#include "core/error.h"
#include "lua/script.h"

/* The first of `words` is the file to write. */
static gboolean draw(const char *hook, const char *path, const char *const words[], GError **error)
{
    if (same_file(path, words[0]))
        return refuse(error, "-o %s would overwrite the results", words[0]);
    g_autofree char *folder = g_path_get_dirname(words[0]);
    if (!g_file_test(folder, G_FILE_TEST_IS_DIR) || g_file_test(words[0], G_FILE_TEST_IS_DIR))
        return refuse(error, "-o %s: it must name a file in a folder that exists", words[0]);
    g_autoptr(Database) database = database_read(path, error);
    g_autoptr(Script) script = database ? script_load(hook, hook, "", error) : NULL;
    return script && script_consult(script, hook, database, words, error);
}

Status command_report(char **arguments)
{
    static const Usage usage = {"FILE.db", "Writes one HTML page of the results, which needs no other file.", 1, 1};
    g_autofree char *output = NULL, *folder = NULL;
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, "The page; by default FILE.html", "FILE.html"},
        {"figures", 0, 0, G_OPTION_ARG_FILENAME, &folder, "Also write each figure there, as SVG and PDF", "FOLDER"},
        {NULL},
    };
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) operands = command_parse(arguments, &usage, entries, &error);
    if (operands && !output)
        output = path_beside(operands[0], ".html");
    if (operands && folder && database_check(operands[0], &error) && g_mkdir_with_parents(folder, 0777) != 0)
        refuse(&error, "--figures %s: %s", folder, g_strerror(errno));
    if (operands && !error && draw("report", operands[0], (const char *[]){output, operands[0], folder, NULL}, &error))
        complain("the report is in %s", output);
    return report_error(error);
}

/* Each goes to Lua under its name. One without a value is a switch. */
static const struct {
    const char *name, *value, *help;
} PLOT_OPTIONS[] = {
    {"title", "TEXT", "Above the figure"},
    {"xlabel", "TEXT", "By default the first column's name"},
    {"ylabel", "TEXT", "By default the curve's name, if there is one curve"},
    {"style", "NAME", "linespoints, lines, points, steps, bars or stacked"},
    {"errors", "A,B", "Columns that are error bars of the curve before them, as those named *ci95 are"},
    {"logx", NULL, "A logarithmic x axis"},
    {"logy", NULL, "A logarithmic y axis"},
    {"xmin", "X", "Where the x axis starts"},
    {"xmax", "X", "Where it ends"},
    {"ymin", "Y", "Where the y axis starts"},
    {"ymax", "Y", "Where it ends"},
    {"width", "PIXELS", "By default 560"},
    {"height", "PIXELS", "Without the legend; by default 360"},
};
enum { PLOT_OPTION_COUNT = G_N_ELEMENTS(PLOT_OPTIONS) };

Status command_plot(char **arguments)
{
    static const Usage usage = {
        "FILE.db SQL -o FILE.svg|pdf|png",
        "Draws a query with gnuplot. Its first column is x, each further column of numbers is a "
        "curve,\nand columns of text split the rows into series.",
        2, 2};
    g_autofree char *output = NULL;
    char *texts[PLOT_OPTION_COUNT] = {NULL};
    gboolean switches[PLOT_OPTION_COUNT] = {FALSE};
    GOptionEntry entries[PLOT_OPTION_COUNT + 2] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, "The figure", "FILE.svg|pdf|png"}};
    for (int i = 0; i < PLOT_OPTION_COUNT; i++) {
        const char *value = PLOT_OPTIONS[i].value;
        entries[i + 1] = (GOptionEntry){PLOT_OPTIONS[i].name,
                                        0,
                                        0,
                                        value ? G_OPTION_ARG_FILENAME : G_OPTION_ARG_NONE,
                                        value ? (void *)&texts[i] : &switches[i],
                                        PLOT_OPTIONS[i].help,
                                        value};
    }
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) operands = command_parse(arguments, &usage, entries, &error);
    if (operands && !output) {
        refuse(&error, "name the figure with -o FILE.svg, FILE.pdf or FILE.png");
    } else if (operands) {
        const char *words[2 * PLOT_OPTION_COUNT + 3] = {output, operands[1]}, **word = words + 2;
        for (int i = 0; i < PLOT_OPTION_COUNT; i++) {
            if (texts[i] || switches[i]) {
                *word++ = PLOT_OPTIONS[i].name;
                *word++ = texts[i] ? texts[i] : "";
            }
        }
        draw("plot", operands[0], words, &error);
    }
    for (int i = 0; i < PLOT_OPTION_COUNT; i++)
        g_free(texts[i]);
    return report_error(error);
}
