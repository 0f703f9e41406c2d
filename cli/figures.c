/* ntisim plot. The drawing is in lua/ntisim/plot.lua. */
#include "cli/command.h"
#include "core/error.h"
#include "lua/script.h"

static void draw(const char *hook, const char *path, const char *const words[], GError **error)
{
    g_autoptr(Database) database = database_read(path, error);
    g_autoptr(Script) script = database ? script_load(hook, hook, "", error) : NULL;
    if (script)
        script_consult(script, hook, database, words, error);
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
        const char *words[2 * PLOT_OPTION_COUNT + 3] = {operands[1], output}, **word = words + 2;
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
