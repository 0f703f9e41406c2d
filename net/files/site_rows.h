/* The first half of reading a site list: from its rows to the cells that pass the filters. sites.c places them. */
#pragma once

#include "net/files/number.h"
#include "net/files/sheet.h"
#include "net/files/sites.h"

typedef struct {
    const char *file;
    const SiteOptions *options;
    GStringChunk *strings;
    Sheet *sheet;
    SiteColumns columns;
    gboolean geographic;
    GArray *cells; /* of SiteCell, one for each row that is kept */
    SiteCounts counts;
    int first_duplicate_line;
    GHashTable *radios, *carriers; /* how many rows have each, of those that reached its filter */
    /* Private. */
    char *const *row;
    GArray *where;
    GHashTable *seen;
    Notation notation;
    GError **error;
} SiteRows;

/* The cells' texts go in `strings`. `rows` needs clearing even after a refusal. */
gboolean site_rows_read(SiteRows *rows, const Text *text, const SiteOptions *options, GStringChunk *strings,
                        GError **error);
void site_rows_clear(SiteRows *rows);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SiteRows, site_rows_clear)

/* "GSM (203 rows), UMTS (796 rows)" */
char *tally_listed(GHashTable *tally);
