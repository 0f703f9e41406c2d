/* Rows on standard output. CSV and JSON carry every digit and are printed as they come; the other two are for reading,
 * so they are rounded, and held until their columns can be aligned. */
#pragma once

#include "core/trace.h"

#define FORMAT_NAMES "table csv json markdown"
typedef enum { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON, FORMAT_MARKDOWN } Format;

/* The --format option, which fills a `char *`. */
#define FORMAT_OPTION(name) \
    ((GOptionEntry){"format", 0, 0, G_OPTION_ARG_FILENAME, name, "table (the default), csv, json or markdown", "NAME"})

/* A NULL name gives FORMAT_TABLE. */
gboolean format_named(const char *name, Format *format, GError **error);

typedef struct Table Table;

/* `names` ends with NULL. */
Table *table_new(Format format, const char *const names[]);
void table_free(Table *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Table, table_free)

/* For a table that we lay out, not the user: four digits in place of six, and no column that is empty throughout. */
void table_make_brief(Table *table);

void table_add(Table *table, const Field row[]);
void table_end(Table *table);
