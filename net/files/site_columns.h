/* Which column of a site list holds what, and in which unit. */
#pragma once

#include <glib.h>

#define SITE_COLUMN_NAMES \
    "x y latitude longitude azimuth height power tilt mechanical_tilt earfcn frequency carrier radio name id"
typedef enum {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_LATITUDE,
    COLUMN_LONGITUDE,
    COLUMN_AZIMUTH,
    COLUMN_HEIGHT,
    COLUMN_POWER,
    COLUMN_TILT,
    COLUMN_MECHANICAL_TILT,
    COLUMN_EARFCN,
    COLUMN_FREQUENCY,
    COLUMN_CARRIER,
    COLUMN_RADIO,
    COLUMN_NAME,
    COLUMN_ID,
    SITE_COLUMNS,
} SiteColumn;

/* Ours are metres, degrees, dBm and MHz. */
typedef struct {
    const char *names; /* core/words.h */
    double factor, offset;
    gboolean to_db; /* between the factor and the offset */
} Unit;

typedef struct {
    int index[SITE_COLUMNS];        /* in the header, or -1 */
    const Unit *unit[SITE_COLUMNS]; /* NULL where the header states none */
} SiteColumns;

/* Below, `chosen` has for each column NULL to know it by its usual spellings, its heading, or "" to go without it. */

/* A HeaderTest (net/files/sheet.h). */
int site_columns_score(char *const header[], const void *chosen);

/* Finds either x and y, or latitude and longitude, never both. The error has no file and line yet. */
gboolean site_columns_find(char *const header[], const char *const chosen[], SiteColumns *columns, GError **error);

/* The first column with that heading, whatever its letter case, accents and punctuation. */
gboolean heading_find(char *const header[], const char *heading, int *index, GError **error);

/* For a unit that is written after a number. NULL if that column has no such unit. */
const Unit *site_column_unit(SiteColumn column, const char *text);
double unit_convert(const Unit *unit, double number);

/* The name of a missing column that an unknown heading hints at, as "Mast height" does; or NULL. */
const char *site_column_hinted(const SiteColumns *columns, const char *const chosen[], const char *heading);
