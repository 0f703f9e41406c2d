#include "net/files/sites.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "net/files/site_rows.h"

static SiteCell *cell_at(const SiteRows *rows, guint i)
{
    return &g_array_index(rows->cells, SiteCell, i);
}

/* "203 of another radio, 12 outside the area" */
static char *removals_listed(const SiteRows *rows)
{
    const SiteCounts *counts = &rows->counts;
    const int numbers[] = {counts->other_radio, counts->not_where, counts->outside_area, counts->other_carrier,
                           counts->duplicates};
    const char *const reasons[] = {"of another radio", "not matching 'where'", "outside the area", "on another carrier",
                                   "duplicated"};
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        if (numbers[i] > 0)
            g_string_append_printf(text, "%s%d %s", text->len ? ", " : "", numbers[i], reasons[i]);
    if (counts->duplicates > 0)
        g_string_append_printf(text, " (the first on line %d)", rows->first_duplicate_line);
    return g_string_free(text, FALSE);
}

static gboolean check_some_kept(const SiteRows *rows, GError **error)
{
    const SiteCounts *counts = &rows->counts;
    if (counts->kept > 0)
        return TRUE;
    if (counts->rows == 0)
        return refuse_at(error, rows->file, sheet_line(rows->sheet), "the file has a header but no rows");
    g_autofree char *removed = removals_listed(rows);
    gboolean by_radio = counts->other_radio == counts->rows;
    if (!by_radio && counts->other_carrier == 0)
        return refuse(error, "%s: none of its %d rows is left: %s", rows->file, counts->rows, removed);
    g_autofree char *wanted = g_strjoinv(" or ", (char **)(by_radio ? rows->options->radios : rows->options->carriers));
    g_autofree char *present = tally_listed(by_radio ? rows->radios : rows->carriers);
    return refuse(error, "%s: no row has the %s %s; there are %s. Removed: %s", rows->file,
                  by_radio ? "radio" : "carrier", wanted, present, removed);
}

/* Placing */

/* A GIS exports longitude and latitude as X and Y. */
static gboolean check_not_degrees(const SiteRows *rows, GError **error)
{
    const SiteCell *first = cell_at(rows, 0);
    double spread = 0;
    for (guint i = 0; i < rows->cells->len; i++)
        spread = fmax(spread, hypot(cell_at(rows, i)->x_m - first->x_m, cell_at(rows, i)->y_m - first->y_m));
    gboolean stated = rows->columns.unit[COLUMN_X] || rows->options->columns[COLUMN_X];
    if (stated || spread == 0 || spread >= 5 || fabs(first->x_m) > 180 || fabs(first->y_m) > 180)
        return TRUE;
    return refuse_at(error, rows->file, first->line,
                     "x and y look like degrees or kilometres: as metres, every site is within %.2g m of this one. Say "
                     "which they are with "
                     "columns = { longitude = \"x\", latitude = \"y\" }, or with headings such as x_m or x_km",
                     spread);
}

/* A spreadsheet's row of sums would pass for one more site. In degrees it is out of range. */
static gboolean check_no_totals(const SiteRows *rows, GError **error)
{
    const SiteCell *last = cell_at(rows, rows->cells->len - 1);
    g_autofree char *name = g_ascii_strdown(last->name ? last->name : last->id ? last->id : "", -1);
    double x_m = 0, y_m = 0;
    for (const SiteCell *cell = cell_at(rows, 0); cell < last; cell++)
        x_m += cell->x_m, y_m += cell->y_m;
    if (hypot(x_m - last->x_m, y_m - last->y_m) > 1 || !(strstr(name, "total") || g_str_has_prefix(name, "sum")))
        return TRUE;
    return refuse_at(error, rows->file, last->line, "this row is the sum of the others, not a site; remove it");
}

static gboolean refuse_spread(const SiteRows *rows, const SiteCell *farthest, Place origin, GError **error)
{
    g_autoptr(GString) radios = g_string_new(NULL);
    if (rows->columns.index[COLUMN_RADIO] >= 0 && !rows->options->radios) {
        g_autofree char *present = tally_listed(rows->radios);
        g_string_printf(radios, ". Its radios are %s%s", present,
                        g_hash_table_contains(rows->radios, "LTE") ? "" : ", with no LTE row");
    }
    return refuse_at(
        error, rows->file, farthest->line,
        "the sites span too wide an area for one network: this one (latitude %g, longitude %g) is %.0f km from the "
        "origin (%g, %g), and the limit is %g km. Choose a part with the option area%s",
        farthest->place.latitude_deg, farthest->place.longitude_deg, place_distance_m(origin, farthest->place) / 1000,
        origin.latitude_deg, origin.longitude_deg, SITES_MAX_RANGE_M / 1000, radios->str);
}

static Place origin_of(const SiteRows *rows)
{
    const SiteOptions *options = rows->options;
    if (options->origin)
        return *options->origin;
    if (options->area.kind == AREA_CIRCLE_ON_EARTH)
        return (Place){options->area.y, options->area.x};
    g_autofree Place *places = g_new(Place, rows->cells->len);
    for (guint i = 0; i < rows->cells->len; i++)
        places[i] = cell_at(rows, i)->place;
    return place_centre(places, rows->cells->len);
}

static gboolean project(const SiteRows *rows, Place origin, GError **error)
{
    const SiteCell *farthest = NULL;
    double farthest_m = SITES_MAX_RANGE_M;
    for (guint i = 0; i < rows->cells->len; i++) {
        SiteCell *cell = cell_at(rows, i);
        PlaneOffset offset = place_offset(origin, cell->place);
        cell->x_m = offset.east_m;
        cell->y_m = offset.north_m;
        double distance_m = hypot(hypot(offset.east_m, offset.north_m), offset.up_m);
        if (distance_m > farthest_m)
            farthest = cell, farthest_m = distance_m;
    }
    return !farthest || refuse_spread(rows, farthest, origin, error);
}

static gboolean make_cells(SiteList *list, const SiteRows *rows, GError **error)
{
    int sectors = MAX(rows->options->sectors, 1);
    gint64 count = 0;
    for (guint i = 0; i < rows->cells->len; i++)
        count += isnan(cell_at(rows, i)->azimuth_deg) ? sectors : 1;
    if (count > SITES_MAX_CELLS)
        return refuse(error, "%s: with %d sectors there are too many cells: the limit is %d", rows->file, sectors,
                      SITES_MAX_CELLS);
    SiteCell *cells = g_new(SiteCell, count);
    list->cells = cells;
    g_autoptr(GHashTable) sites = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < rows->cells->len; i++) {
        SiteCell cell = *cell_at(rows, i);
        char *position = g_strdup_printf("%a %a", cell.x_m + 0.0, cell.y_m + 0.0); /* turns -0 into 0 */
        int number = GPOINTER_TO_INT(g_hash_table_lookup(sites, position));
        cell.site = number ? number - 1 : list->sites++;
        g_hash_table_insert(sites, position, GINT_TO_POINTER(cell.site + 1));
        gboolean split = isnan(cell.azimuth_deg) && sectors > 1;
        for (int sector = 0; sector < (split ? sectors : 1); sector++) {
            cell.azimuth_deg = split ? 360.0 * sector / sectors : cell.azimuth_deg;
            cells[list->count++] = cell;
        }
    }
    return TRUE;
}

/* What the user is told */

#define NOTE(list, format, ...) \
    g_ptr_array_add((list)->notes, g_strdup_printf("%s: " format, (list)->label, __VA_ARGS__))

static void note_removals(SiteList *list, const SiteRows *rows)
{
    g_autofree char *removed = removals_listed(rows);
    if (*removed)
        NOTE(list, "kept %d of %d rows; removed %s", rows->counts.kept, rows->counts.rows, removed);
    if (sheet_comments(rows->sheet) > 0)
        NOTE(list, "lines below the header that were taken as comments: %d", sheet_comments(rows->sheet));
}

/* Such cells jam each other, which is seldom what the file's author meant. */
static void note_twins(SiteList *list)
{
    g_autoptr(GHashTable) lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    int count = 0, pair[2] = {0, 0};
    for (const SiteCell *cell = list->cells; cell < list->cells + list->count; cell++) {
        char *key = g_strdup_printf("%d %a %p %p", cell->site, cell->azimuth_deg, (const void *)cell->carrier,
                                    (const void *)cell->radio);
        int earlier = GPOINTER_TO_INT(g_hash_table_lookup(lines, key));
        if (earlier && count++ == 0)
            pair[0] = earlier, pair[1] = cell->line;
        g_hash_table_insert(lines, key, GINT_TO_POINTER(cell->line));
    }
    if (count > 0)
        NOTE(list,
             "cells with the position, azimuth and carrier of an earlier one: %d (first on lines %d and %d); they are "
             "kept",
             count, pair[0], pair[1]);
}

static void note_assumptions(SiteList *list, const SiteRows *rows, const Text *text)
{
    const SiteColumns *columns = &rows->columns;
    int unaimed = 0, powered = 0, mixed = 0, named = 0;
    for (guint i = 0; i < rows->cells->len; i++) {
        const SiteCell *cell = cell_at(rows, i);
        unaimed += isnan(cell->azimuth_deg);
        powered += !isnan(cell->power_dbm);
        mixed += cell->radio != cell_at(rows, 0)->radio;
        named += cell->name && !g_str_is_ascii(cell->name);
    }
    if (unaimed > 0 && columns->index[COLUMN_AZIMUTH] >= 0 && !rows->options->sectors)
        NOTE(list, "rows with no azimuth: %d; the option sectors says how many cells each is", unaimed);
    if (powered > 0 && !columns->unit[COLUMN_POWER] && !rows->options->columns[COLUMN_POWER])
        NOTE(list, "the column " QUOTED " states no unit, so a bare number is taken as dBm",
             CUT(sheet_header(rows->sheet)[columns->index[COLUMN_POWER]]));
    if (mixed > 0 && !rows->options->radios)
        NOTE(list, "%s", "the rows are of several radios; the option radio chooses among them");
    if (named > 0 && text->legacy_line)
        NOTE(list, "line %d is not UTF-8, so names are taken as Windows-1252 (Latin-1)", text->legacy_line);
}

static void list_unused_columns(SiteList *list, const SiteRows *rows)
{
    char *const *header = sheet_header(rows->sheet);
    for (int i = 0; header[i]; i++) {
        gboolean used = !*header[i];
        for (SiteColumn column = 0; column < SITE_COLUMNS; column++)
            used = used || rows->columns.index[column] == i;
        if (used)
            continue;
        g_ptr_array_add(list->unused_columns, g_strdup(header[i]));
        const char *hinted = site_column_hinted(&rows->columns, rows->options->columns, header[i]);
        if (hinted)
            NOTE(list, "the column " QUOTED " is not used; if it is the %s, name it with columns = { %s = \"...\" }",
                 CUT(header[i]), hinted, hinted);
    }
}

SiteList *site_list_parse(const Text *text, const SiteOptions *options, GError **error)
{
    static const SiteOptions DEFAULTS = {0};
    g_autoptr(SiteList) list = g_atomic_rc_box_new0(SiteList);
    list->label = g_strdup(text->name);
    list->notes = g_ptr_array_new_with_free_func(g_free);
    list->unused_columns = g_ptr_array_new_with_free_func(g_free);
    list->strings = g_string_chunk_new(4096);
    g_auto(SiteRows) rows;
    if (!site_rows_read(&rows, text, options ? options : &DEFAULTS, list->strings, error) ||
        !check_some_kept(&rows, error))
        return NULL;
    list->counts = rows.counts;
    list->origin = rows.geographic ? origin_of(&rows) : (Place){NAN, NAN};
    if (!(rows.geographic ? project(&rows, list->origin, error)
                          : check_not_degrees(&rows, error) && check_no_totals(&rows, error)) ||
        !make_cells(list, &rows, error))
        return NULL;
    note_removals(list, &rows);
    note_twins(list);
    note_assumptions(list, &rows, text);
    list_unused_columns(list, &rows);
    return g_steal_pointer(&list);
}

SiteList *site_list_read(const char *path, const SiteOptions *options, GError **error)
{
    g_autoptr(Text) text = text_read(path, SITES_MAX_BYTES, error);
    return text ? site_list_parse(text, options, error) : NULL;
}

SiteList *site_list_ref(const SiteList *list)
{
    return g_atomic_rc_box_acquire((SiteList *)list);
}

static void clear(void *data)
{
    SiteList *list = data;
    g_free(list->label);
    g_free((SiteCell *)list->cells);
    g_ptr_array_unref(list->notes);
    g_ptr_array_unref(list->unused_columns);
    g_string_chunk_free(list->strings);
}

void site_list_unref(SiteList *list)
{
    if (list)
        g_atomic_rc_box_release_full(list, clear);
}

Value *site_list_value(const SiteList *list)
{
    return value_object(VALUE_SITES, list->label, site_list_ref(list), (GDestroyNotify)site_list_unref);
}
