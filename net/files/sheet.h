/* A table in a CSV file, as a spreadsheet or a person saves it: with any usual separator, and perhaps with a title
 * above it, comments and empty rows. Fields are tidy (text_tidy). */
#pragma once

#include "net/files/text.h"

typedef struct Sheet Sheet;

/* How well a row would serve as the header: 0 not at all, up to SHEET_HEADER_FITS. */
typedef int (*HeaderTest)(char *const fields[], const void *data);
#define SHEET_HEADER_FITS G_MAXINT

/* The header is the first of the leading rows that fits, or else the best of them, for the caller to find fault with.
 * `text` outlives the result. */
Sheet *sheet_open(const Text *text, HeaderTest test, const void *data, GError **error);
void sheet_free(Sheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sheet, sheet_free)

char *const *sheet_header(const Sheet *sheet); /* ends with NULL */
char sheet_separator(const Sheet *sheet);

/* The next row, which has a field for each that the header names and lasts until the next call.
 * NULL at the end, or with `error` set. */
char *const *sheet_next(Sheet *sheet, GError **error);

int sheet_line(const Sheet *sheet);     /* on which the latest row starts; at first, the header's */
int sheet_comments(const Sheet *sheet); /* lines below the header that were passed over as comments */
