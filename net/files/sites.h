/* A list of cells from a CSV file. Immutable and reference-counted. docs/files.md describes the format. */
#pragma once

#include "core/value.h"
#include "net/files/geodesy.h"
#include "net/files/site_columns.h"
#include "net/files/text.h"

#define SITES_MAX_BYTES (256 * MIB)
#define SITES_MAX_CELLS 200000  /* that pass the filters */
#define SITES_MAX_RANGE_M 250e3 /* from the origin, where the plane shrinks distances by 0.08% */

/* What the file does not give is NAN or NULL. */
typedef struct {
    int line;
    int site; /* from 0; cells at the same position share it */
    double x_m, y_m;
    Place place;
    double azimuth_deg; /* from 0 to under 360; NAN for an omnidirectional cell */
    double height_m, power_dbm, tilt_deg, mechanical_tilt_deg;
    double frequency_ghz; /* as given, or from the EARFCN */
    const char *carrier;  /* the EARFCN, or else the frequency in MHz, or else the carrier column's text */
    const char *radio;    /* GSM, UMTS, LTE, NR, or the file's own word */
    const char *name, *id;
} SiteCell;

/* Of the file's rows. Each is kept, or counted under the first reason that removed it. */
typedef struct {
    int rows, kept, other_radio, other_carrier, not_where, outside_area, duplicates;
} SiteCounts;

typedef struct {
    char *label;           /* the file's path, as it was given */
    const SiteCell *cells; /* in the file's order */
    int count, sites;      /* at least 1 */
    Place origin;          /* of x_m and y_m; NAN for a file in metres */
    SiteCounts counts;
    GPtrArray *notes;          /* of text: what was removed or assumed. The user must be told */
    GPtrArray *unused_columns; /* of text */
    GStringChunk *strings;     /* private */
} SiteList;

/* In the file's own coordinates, so x is a longitude and y a latitude if it has those. Edges are inside. */
typedef struct {
    enum { AREA_ALL, AREA_BOX, AREA_CIRCLE_ON_EARTH, AREA_CIRCLE_ON_PLANE } kind;
    double west, east, south, north; /* a box whose west is the greater longitude crosses the date line */
    double x, y, radius_m;
} SiteArea;

/* Zero is the default of each. Lists end with NULL. */
typedef struct {
    const char *columns[SITE_COLUMNS]; /* a heading, or "" to go without */
    char decimal_mark;
    const char *const *radios, *const *carriers; /* keep rows with one of these */
    const char *const *where;                    /* heading, value, heading, value...: keep rows with them all */
    SiteArea area;
    const Place *origin; /* by default the centre of a circular area, or else of the rows that are kept */
    int sectors;         /* above 1, a row without an azimuth becomes that many cells, the first pointing north */
} SiteOptions;

/* `options` may be NULL. */
SiteList *site_list_read(const char *path, const SiteOptions *options, GError **error);
SiteList *site_list_parse(const Text *text, const SiteOptions *options, GError **error);
SiteList *site_list_ref(const SiteList *list);
void site_list_unref(SiteList *list);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SiteList, site_list_unref)

/* A VALUE_SITES, with a reference of its own. */
Value *site_list_value(const SiteList *list);
