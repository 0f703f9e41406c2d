/* The script that a command names: a file, or one that is built into the program. */
#pragma once

#include <glib.h>

/* The files of scenarios/, as {name, text} pairs that end with NULLs. */
extern const char *const BUNDLED_SCENARIOS[][2];

typedef struct {
    char *name;   /* for messages: the path as typed */
    char *title;  /* without folder or ".lua" */
    char *folder; /* that its paths are relative to */
    char *text;
} Scenario;

/* A file wins over a bundled scenario of the same name. */
Scenario *scenario_read(const char *name, GError **error);
void scenario_free(Scenario *scenario);
