#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, USUAL_COLUMNS = 80 };
#define ERASE_LINE "\r\033[K"

Progress progress_start(gboolean quiet)
{
    gboolean terminal = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
    return (Progress){.enabled = terminal && !quiet, .start_us = g_get_monotonic_time()};
}

static void append_time(GString *line, double seconds)
{
    int64_t whole = (int64_t)ceil(fmin(seconds, 1e9));
    if (whole >= 3600)
        g_string_append_printf(line, "%d h %02d min", (int)(whole / 3600), (int)(whole / 60 % 60));
    else if (whole >= 60)
        g_string_append_printf(line, "%d min %02d s", (int)(whole / 60), (int)(whole % 60));
    else
        g_string_append_printf(line, "%d s", (int)whole);
}

static int terminal_columns(void)
{
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : USUAL_COLUMNS;
}

void progress_draw(Progress *progress, int ended, double under_way)
{
    int64_t now_us = g_get_monotonic_time();
    if (!progress->enabled || (progress->visible && now_us - progress->drawn_us < PROGRESS_PERIOD_MS * 1000 / 2))
        return;
    double share = fmin((ended + under_way) / progress->total, 1);
    g_autoptr(GString) line = g_string_new("[");
    for (int i = 0; i < BAR_WIDTH; i++)
        g_string_append_c(line, i < (int)(share * BAR_WIDTH) ? '#' : '.');
    g_string_append_printf(line, "] %3d%%  %d of %d runs", (int)(100 * share), ended, progress->total);
    if (share > 0) {
        g_string_append(line, ", ");
        append_time(line, (double)(now_us - progress->start_us) / G_USEC_PER_SEC * (1 - share) / share);
        g_string_append(line, " left");
    }
    /* A line that wrapped could not be erased. */
    fprintf(stderr, ERASE_LINE "%.*s", terminal_columns() - 1, line->str);
    progress->visible = TRUE;
    progress->drawn_us = now_us;
}

void progress_clear(Progress *progress)
{
    if (progress->visible)
        fputs(ERASE_LINE, stderr);
    progress->visible = FALSE;
}
