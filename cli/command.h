/* The commands, and what they share. */
#pragma once

#include <glib.h>

typedef enum { STATUS_DONE = 0, STATUS_FAILED = 1, STATUS_WRONG_INPUT = 2, STATUS_INTERRUPTED = 130 } Status;

/* `arguments` starts with the command's name. */
Status command_run(char **arguments);
Status command_query(char **arguments);
Status command_report(char **arguments);
Status command_merge(char **arguments);
Status command_redo(char **arguments);
Status command_plot(char **arguments);
Status command_list(char **arguments);

typedef struct {
    const char *operands, *summary;
    int least, most; /* operands */
} Usage;

/* Takes out the options and returns the operands. For --help it prints them, and returns NULL without an error. */
char **command_parse(char **arguments, const Usage *usage, const GOptionEntry options[], GError **error);

/* Prints a line on standard error, after the program's name. */
void complain(const char *format, ...) G_GNUC_PRINTF(1, 2);

Status status_of(const GError *error);

/* Prints the error and returns its status. With none, the command is done. */
Status report_error(const GError *error);

/* A whole number from 1 to `most`. */
gboolean parse_count(const char *text, int most, int *count);

/* One that holds when the working folder changes. */
char *full_path(const char *path);

gboolean same_file(const char *a, const char *b);

/* A results file's path with `ending` in place of ".db". */
char *path_beside(const char *database, const char *ending);
