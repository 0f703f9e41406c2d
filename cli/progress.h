/* A progress bar with the time left, on standard error. It shows only on a terminal. */
#pragma once

#include <glib.h>

typedef struct {
    gboolean enabled, visible;
    int total; /* runs; it may grow */
    int64_t start_us, drawn_us;
} Progress;

enum { PROGRESS_PERIOD_MS = 200 };

Progress progress_start(gboolean quiet);

/* `under_way` sums the shares done of the runs that have not ended. */
void progress_draw(Progress *progress, int ended, double under_way);

/* Before anything else is printed. */
void progress_clear(Progress *progress);
