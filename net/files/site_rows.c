#include "net/files/site_rows.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/words.h"
#include "net/files/earfcn.h"

#define MAX_TALLIED 20
#define LABEL_BYTES 32

static void tally_add(GHashTable *tally, const char *word)
{
    word = word ? word : "none";
    int *count = g_hash_table_lookup(tally, word);
    if (!count && g_hash_table_size(tally) <= MAX_TALLIED)
        g_hash_table_insert(tally, g_strdup(word), count = g_new0(int, 1));
    if (count)
        ++*count;
}

char *tally_listed(GHashTable *tally)
{
    GString *text = g_string_new(NULL);
    g_autoptr(GList) words = g_list_sort(g_hash_table_get_keys(tally), (GCompareFunc)strcmp);
    for (GList *word = words; word; word = word->next) {
        int count = *(int *)g_hash_table_lookup(tally, word->data);
        g_string_append_printf(text, "%s%.*s (%d row%s)", word->prev ? ", " : "", CUT((char *)word->data), count,
                               count == 1 ? "" : "s");
    }
    return g_string_free(g_string_append(text, g_hash_table_size(tally) > MAX_TALLIED ? ", ..." : ""), FALSE);
}

/* Fields */

/* NULL if the file has no such column, or leaves it empty in this row. */
static const char *text_of(const SiteRows *rows, SiteColumn column)
{
    const char *text = rows->columns.index[column] >= 0 ? rows->row[rows->columns.index[column]] : "";
    return *text ? text : NULL;
}

static gboolean refuse_field(const SiteRows *rows, SiteColumn column, const char *fault)
{
    int index = rows->columns.index[column];
    return refuse_at(rows->error, rows->file, sheet_line(rows->sheet), QUOTED " in the column " QUOTED " %s",
                     CUT(rows->row[index]), CUT(sheet_header(rows->sheet)[index]), fault);
}

static gboolean check_range(const SiteRows *rows, SiteColumn column, double number, double least, double most,
                            const char *unit)
{
    if (number >= least && number <= most)
        return TRUE;
    g_autofree char *fault = g_strdup_printf("is not from %g to %g%s", least, most, unit);
    return refuse_field(rows, column, fault);
}

static gboolean means_nothing(SiteColumn column, const char *text)
{
    static const char *const WORDS[] = {"-", "n/a", "na", "null", "none"};
    for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++)
        if (g_ascii_strcasecmp(text, WORDS[i]) == 0)
            return TRUE;
    return column == COLUMN_AZIMUTH && (g_ascii_strcasecmp(text, "omni") == 0 || g_ascii_strcasecmp(text, "nd") == 0);
}

/* Carriers lie between 100 MHz and 100 GHz, so the size of a number shows its unit. */
static double guess_mhz(double number)
{
    return number < 100 ? number * 1000 : number < 1e5 ? number : number < 1e8 ? number / 1e3 : number / 1e6;
}

/* In our unit; NAN if the row gives none. */
static gboolean read_number(SiteRows *rows, SiteColumn column, double *number)
{
    static const struct {
        double least, most;
        const char *unit;
        gboolean may_be_large;
    } RANGES[SITE_COLUMNS] = {
        [COLUMN_X] = {-1e8, 1e8, " m", TRUE},
        [COLUMN_Y] = {-1e8, 1e8, " m", TRUE},
        [COLUMN_AZIMUTH] = {-360, 360, " degrees"},
        [COLUMN_HEIGHT] = {0, 1e4, " m", TRUE},
        [COLUMN_POWER] = {-100, 100, " dBm", TRUE},
        [COLUMN_TILT] = {-90, 90, " degrees"},
        [COLUMN_MECHANICAL_TILT] = {-90, 90, " degrees"},
        [COLUMN_EARFCN] = {0, MAX_EARFCN, "", TRUE},
        [COLUMN_FREQUENCY] = {1, 1e6, " MHz", TRUE},
    };
    const char *text = text_of(rows, column);
    *number = NAN;
    if (!text || means_nothing(column, text))
        return TRUE;
    size_t length = strlen(text);
    while (length > 0 && !g_ascii_isdigit(text[length - 1]) && text[length - 1] != '.')
        length--;
    const char *suffix = text + length + strspn(text + length, " ");
    const Unit *unit = *suffix ? site_column_unit(column, suffix) : rows->columns.unit[column];
    g_autofree char *digits = g_strndup(text, length);
    if ((*suffix && !unit) ||
        !notation_read(&rows->notation, digits, RANGES[column].may_be_large, sheet_line(rows->sheet), number))
        return refuse_field(rows, column,
                            rows->notation.stated_mark ? "is not a number with the stated decimal mark"
                                                       : "is not a number");
    *number = unit ? unit_convert(unit, *number) : column == COLUMN_FREQUENCY ? guess_mhz(*number) : *number;
    return check_range(rows, column, *number, RANGES[column].least, RANGES[column].most, RANGES[column].unit);
}

static gboolean read_coordinate(SiteRows *rows, SiteColumn column, double *number)
{
    const char *text = text_of(rows, column);
    if (!text || means_nothing(column, text))
        return refuse_field(rows, column, "gives no position, which every row needs");
    if (!rows->geographic)
        return read_number(rows, column, number);
    notation_read(&rows->notation, text, FALSE, sheet_line(rows->sheet), number); /* to learn its decimal mark */
    const char *fault = degrees_parse(text, column == COLUMN_LATITUDE ? "NS" : "EW", number);
    if (fault)
        return refuse_field(rows, column, fault);
    return column == COLUMN_LATITUDE ? check_range(rows, column, *number, -90, 90,
                                                   " degrees; are latitude and longitude swapped, or in metres?")
                                     : check_range(rows, column, *number, -180, 360, " degrees");
}

static gboolean read_position(SiteRows *rows, SiteCell *cell)
{
    cell->place = (Place){NAN, NAN};
    if (!rows->geographic)
        return read_coordinate(rows, COLUMN_X, &cell->x_m) && read_coordinate(rows, COLUMN_Y, &cell->y_m);
    return read_coordinate(rows, COLUMN_LATITUDE, &cell->place.latitude_deg) &&
           read_coordinate(rows, COLUMN_LONGITUDE, &cell->place.longitude_deg);
}

static const char *usual_radio(const char *word)
{
    static const char *const RADIOS[][2] = {{"GSM", "gsm 2g geran"},
                                            {"UMTS", "umts 3g wcdma utra utran"},
                                            {"LTE", "lte 4g e-utra eutra e-utran eutran"},
                                            {"NR", "nr 5g 5gnr 5g-nr"}};
    g_autofree char *lower = word ? g_ascii_strdown(word, -1) : NULL;
    for (size_t i = 0; lower && !strchr(lower, ' ') && i < G_N_ELEMENTS(RADIOS); i++)
        if (words_index(RADIOS[i][1], lower) >= 0)
            return RADIOS[i][0];
    return word;
}

/* The cell's carrier may be written into `label`. */
static gboolean read_carrier(SiteRows *rows, SiteCell *cell, char label[LABEL_BYTES])
{
    double earfcn, mhz;
    if (!read_number(rows, COLUMN_EARFCN, &earfcn) || !read_number(rows, COLUMN_FREQUENCY, &mhz))
        return FALSE;
    if (!isnan(earfcn) && earfcn != floor(earfcn))
        return refuse_field(rows, COLUMN_EARFCN,
                            "is not a whole number; if it has thousands set apart, give the option decimal");
    double number = isnan(earfcn) ? mhz : earfcn;
    cell->carrier =
        isnan(number) ? text_of(rows, COLUMN_CARRIER) : g_ascii_formatd(label, LABEL_BYTES, "%.10g", number);
    if (isnan(mhz) && !isnan(earfcn) && (!cell->radio || g_str_has_prefix(cell->radio, "LTE")))
        mhz = earfcn_downlink_mhz((int)earfcn);
    cell->frequency_ghz = mhz / 1000;
    return TRUE;
}

static gboolean read_antenna(SiteRows *rows, SiteCell *cell)
{
    if (!read_number(rows, COLUMN_AZIMUTH, &cell->azimuth_deg))
        return FALSE;
    cell->azimuth_deg = fmod(cell->azimuth_deg + (cell->azimuth_deg < 0 ? 360 : 0), 360);
    return read_number(rows, COLUMN_HEIGHT, &cell->height_m) && read_number(rows, COLUMN_POWER, &cell->power_dbm) &&
           read_number(rows, COLUMN_TILT, &cell->tilt_deg) &&
           read_number(rows, COLUMN_MECHANICAL_TILT, &cell->mechanical_tilt_deg);
}

/* Filters */

static gboolean alike(const char *a, const char *b)
{
    double first, second;
    if (!a)
        return FALSE;
    return g_ascii_strcasecmp(a, b) == 0 || (number_parse(a, &first) && number_parse(b, &second) && first == second);
}

static gboolean passes_radio(const SiteRows *rows, const SiteCell *cell)
{
    for (const char *const *radio = rows->options->radios; radio && *radio; radio++)
        if (alike(cell->radio, usual_radio(*radio)))
            return TRUE;
    return !rows->options->radios;
}

static gboolean passes_carrier(const SiteRows *rows, const SiteCell *cell)
{
    for (const char *const *carrier = rows->options->carriers; carrier && *carrier; carrier++)
        if (alike(cell->carrier, *carrier) || alike(text_of(rows, COLUMN_CARRIER), *carrier))
            return TRUE;
    return !rows->options->carriers;
}

static gboolean passes_where(const SiteRows *rows)
{
    for (guint i = 0; i < rows->where->len; i++)
        if (!alike(rows->row[g_array_index(rows->where, int, i)], rows->options->where[2 * i + 1]))
            return FALSE;
    return TRUE;
}

static gboolean passes_area(const SiteRows *rows, const SiteCell *cell)
{
    const SiteArea *area = &rows->options->area;
    if (area->kind == AREA_CIRCLE_ON_EARTH)
        return place_distance_m((Place){area->y, area->x}, cell->place) <= area->radius_m;
    if (area->kind == AREA_CIRCLE_ON_PLANE)
        return hypot(cell->x_m - area->x, cell->y_m - area->y) <= area->radius_m;
    if (area->kind == AREA_ALL)
        return TRUE;
    if (!rows->geographic)
        return cell->x_m >= area->west && cell->x_m <= area->east && cell->y_m >= area->south &&
               cell->y_m <= area->north;
    double width_deg = area->east - area->west + (area->east < area->west ? 360 : 0);
    double from_west_deg = fmod(cell->place.longitude_deg - area->west, 360);
    return from_west_deg + (from_west_deg < 0 ? 360 : 0) <= width_deg && cell->place.latitude_deg >= area->south &&
           cell->place.latitude_deg <= area->north;
}

/* The same in every column, used or not: rows that differ anywhere may be different cells. */
static gboolean is_duplicate(SiteRows *rows)
{
    GString *whole = g_string_new(NULL);
    for (int i = 0; rows->row[i]; i++)
        if (*rows->row[i])
            g_string_append_printf(whole, "%d\r%s\r", i, rows->row[i]);
    gboolean is_new = g_hash_table_add(rows->seen, g_string_free(whole, FALSE));
    if (!is_new && !rows->first_duplicate_line)
        rows->first_duplicate_line = sheet_line(rows->sheet);
    return !is_new;
}

/* Rows */

static const char *kept_text(const SiteRows *rows, const char *text)
{
    g_autofree char *composed = text ? g_utf8_normalize(text, -1, G_NORMALIZE_NFC) : NULL;
    return composed ? g_string_chunk_insert_const(rows->strings, composed) : NULL;
}

static gboolean count_in(int *count)
{
    ++*count;
    return TRUE;
}

/* A row that a filter removes is read no further, so a fault in another part of the country stops nothing. */
static gboolean take_row(SiteRows *rows)
{
    SiteCell cell = {.line = sheet_line(rows->sheet), .radio = usual_radio(text_of(rows, COLUMN_RADIO))};
    char label[LABEL_BYTES];
    rows->counts.rows++;
    tally_add(rows->radios, cell.radio);
    if (!passes_radio(rows, &cell))
        return count_in(&rows->counts.other_radio);
    if (!passes_where(rows))
        return count_in(&rows->counts.not_where);
    if (!read_position(rows, &cell))
        return FALSE;
    if (!passes_area(rows, &cell))
        return count_in(&rows->counts.outside_area);
    if (!read_carrier(rows, &cell, label))
        return FALSE;
    tally_add(rows->carriers, cell.carrier);
    if (!passes_carrier(rows, &cell))
        return count_in(&rows->counts.other_carrier);
    if (!read_antenna(rows, &cell))
        return FALSE;
    if (is_duplicate(rows))
        return count_in(&rows->counts.duplicates);
    if (rows->cells->len == SITES_MAX_CELLS)
        return refuse_at(
            rows->error, rows->file, cell.line,
            "too many rows: the limit is %d cells; choose fewer with the options area, radio, carrier or where",
            SITES_MAX_CELLS);
    cell.radio = kept_text(rows, cell.radio);
    cell.carrier = kept_text(rows, cell.carrier);
    cell.name = kept_text(rows, text_of(rows, COLUMN_NAME));
    cell.id = kept_text(rows, text_of(rows, COLUMN_ID));
    g_array_append_val(rows->cells, cell);
    return count_in(&rows->counts.kept);
}

static gboolean check_options(const SiteRows *rows, GError **error)
{
    const SiteOptions *options = rows->options;
    const int *index = rows->columns.index;
    if (options->radios && index[COLUMN_RADIO] < 0)
        return refuse(error, "the option radio needs a column of radios, and the header has none");
    if (options->carriers && index[COLUMN_EARFCN] < 0 && index[COLUMN_FREQUENCY] < 0 && index[COLUMN_CARRIER] < 0)
        return refuse(error,
                      "the option carrier needs a column of EARFCNs, frequencies or carriers, and the header has none");
    if (!rows->geographic && (options->origin || options->area.kind == AREA_CIRCLE_ON_EARTH))
        return refuse(error, "the option %s has a latitude and a longitude, but the file is in metres",
                      options->origin ? "origin" : "area");
    if (rows->geographic && options->area.kind == AREA_CIRCLE_ON_PLANE)
        return refuse(error, "the option area has x_m and y_m, but the file has latitudes and longitudes");
    if (rows->geographic && options->area.kind == AREA_BOX &&
        fmax(fabs(options->area.south), fabs(options->area.north)) > 90)
        return refuse(error, "the file has latitudes and longitudes, so the edges of the area must be in degrees");
    return TRUE;
}

static gboolean read_header(SiteRows *rows, GError **error)
{
    char *const *header = sheet_header(rows->sheet);
    if (!site_columns_find(header, rows->options->columns, &rows->columns, error))
        return FALSE;
    rows->geographic = rows->columns.index[COLUMN_LATITUDE] >= 0;
    for (const char *const *pair = rows->options->where; pair && *pair; pair += 2) {
        int index;
        if (!heading_find(header, *pair, &index, error))
            return FALSE;
        g_array_append_val(rows->where, index);
    }
    return check_options(rows, error);
}

gboolean site_rows_read(SiteRows *rows, const Text *text, const SiteOptions *options, GStringChunk *strings,
                        GError **error)
{
    *rows = (SiteRows){
        .file = text->name,
        .options = options,
        .strings = strings,
        .sheet = sheet_open(text, site_columns_score, options->columns, error),
        .cells = g_array_new(FALSE, FALSE, sizeof(SiteCell)),
        .radios = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .carriers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .where = g_array_new(FALSE, FALSE, sizeof(int)),
        .seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .notation = {.stated_mark = options->decimal_mark},
        .error = error,
    };
    if (!rows->sheet)
        return FALSE;
    g_autoptr(GError) fault = NULL;
    if (!read_header(rows, &fault))
        return refuse_at(error, rows->file, sheet_line(rows->sheet), "%s", fault->message);
    while ((rows->row = sheet_next(rows->sheet, &fault)))
        if (!take_row(rows))
            return FALSE;
    if (fault)
        return refuse(error, "%s", fault->message);
    /* Semicolons are what spreadsheets write where the comma is the decimal mark. */
    return notation_check(&rows->notation, sheet_separator(rows->sheet) == ';' ? ',' : '.', rows->file, error);
}

void site_rows_clear(SiteRows *rows)
{
    sheet_free(rows->sheet);
    g_array_unref(rows->cells);
    g_array_unref(rows->where);
    g_hash_table_unref(rows->radios);
    g_hash_table_unref(rows->carriers);
    g_hash_table_unref(rows->seen);
}
