#include "net/files/site_columns.h"

#include <string.h>

#include "core/error.h"
#include "core/units.h"
#include "core/words.h"
#include "net/files/sheet.h"
#include "net/files/text.h"

static const Unit LENGTHS[] = {{"m metre metres meter meters magl", .factor = 1},
                               {"km", .factor = 1000},
                               {"ft feet ftagl", .factor = 0.3048},
                               {0}};
static const Unit ANGLES[] = {{"deg degree degrees grad", .factor = 1}, {"rad radians", .factor = 180 / G_PI}, {0}};
static const Unit COORDINATES[] = {
    {"deg degree degrees grad dd dms dec decimal decimaldegrees wgs84 n e degn dege", .factor = 1}, {0}};
static const Unit POWERS[] = {{"dbm", .factor = 1},
                              {"dbw", .factor = 1, .offset = 30},
                              {"w watt watts", .factor = 1, .offset = 30, .to_db = TRUE},
                              {"mw", .factor = 1, .to_db = TRUE},
                              {"kw", .factor = 1, .offset = 60, .to_db = TRUE},
                              {0}};
static const Unit FREQUENCIES[] = {
    {"mhz", .factor = 1}, {"ghz", .factor = 1000}, {"khz", .factor = 1e-3}, {"hz", .factor = 1e-6}, {0}};

/* "Elevation" and "altitude" are left out: they are usually the ground's. So is EIRP, which includes the gain. */
static const struct {
    const char *name;
    const char *spellings; /* for a column of text, best first */
    const Unit *units;
} KINDS[SITE_COLUMNS] = {
    {"x", "x easting east posx xpos xcoord xcoordinate positionx", LENGTHS},
    {"y", "y northing north posy ypos ycoord ycoordinate positiony", LENGTHS},
    {"latitude", "latitude lat sitelatitude sitelat celllatitude celllat breite breitengrad latitud latitudine",
     COORDINATES},
    {"longitude",
     "longitude lon long lng sitelongitude sitelon sitelong celllongitude celllon lange laenge langengrad laengengrad "
     "longitud longitudine",
     COORDINATES},
    {"azimuth",
     "azimuth azimut azi az bearing direction orientation heading antennaazimuth antazimuth hauptstrahlrichtung",
     ANGLES},
    {"height",
     "height antennaheight antheight antennaht antennaheightagl heightagl agl hohe hoehe antennenhohe hauteur altura",
     LENGTHS},
    {"power",
     "power txpower transmitpower transmitterpower maxpower maxtxpower leistung sendeleistung puissance potencia",
     POWERS},
    {"tilt", "tilt downtilt antennatilt electricaltilt electricaldowntilt electilt etilt", ANGLES},
    {"mechanical_tilt", "mechanicaltilt mechanicaldowntilt mechtilt mtilt", ANGLES},
    {"earfcn", "earfcn dlearfcn earfcndl", NULL},
    {"frequency",
     "frequency freq carrierfrequency dlfrequency centrefrequency centerfrequency frequenz frequence frecuencia",
     FREQUENCIES},
    {"carrier", "carrier channel arfcn uarfcn nrarfcn band", NULL},
    {"radio", "radio rat technology tech radiotype", NULL},
    {"name", "cellname name sitename stationname label site standort nom nombre", NULL},
    {"id", "cellid ecellid eci cid cell id siteid", NULL},
};

/* Its letters and digits alone, in lower case and without accents. */
static char *bare(const char *heading)
{
    g_autofree char *valid = g_utf8_make_valid(heading, -1);
    g_autofree char *apart = g_utf8_normalize(valid, -1, G_NORMALIZE_NFD);
    GString *letters = g_string_new(NULL);
    for (const char *at = apart; *at; at = g_utf8_next_char(at))
        if (g_unichar_isalnum(g_utf8_get_char(at)) && !g_str_has_prefix(at, "º"))
            g_string_append_unichar(letters, g_unichar_tolower(g_utf8_get_char(at)));
    return g_string_free(letters, FALSE);
}

static GStrv bare_all(char *const header[])
{
    int count = g_strv_length((char **)header);
    GStrv all = g_new0(char *, count + 1);
    for (int i = 0; i < count; i++)
        all[i] = bare(header[i]);
    return all;
}

static const Unit *unit_named(SiteColumn column, const char *name)
{
    for (const Unit *unit = KINDS[column].units; unit && unit->names && *name; unit++)
        if (words_index(unit->names, name) >= 0)
            return unit;
    return NULL;
}

const Unit *site_column_unit(SiteColumn column, const char *text)
{
    g_autofree char *name = g_ascii_strdown(text, -1);
    return unit_named(column, g_str_equal(name, "°") || g_str_equal(name, "º") ? "deg" : name);
}

double unit_convert(const Unit *unit, double number)
{
    return (unit->to_db ? to_db(number * unit->factor) : number * unit->factor) + unit->offset;
}

/* The last word of a heading that the user chose, as in "Mast (ft)". */
static const Unit *unit_at_end(SiteColumn column, const char *heading)
{
    g_autofree char *words = g_ascii_strdown(heading, -1);
    const char *space = strrchr(g_strchomp(g_strdelimit(words, "_-/()[].,", ' ')), ' ');
    return space ? unit_named(column, space + 1) : NULL;
}

/* The place among the column's spellings of the one that a bare heading is, with or without a unit; or -1. */
static int spelling_of(SiteColumn column, const char *heading, const Unit **unit)
{
    const char *spelling = KINDS[column].spellings;
    for (int place = 0; *spelling; place++) {
        size_t length = strcspn(spelling, " ");
        if (strncmp(heading, spelling, length) == 0) {
            const char *rest = heading + length;
            *unit = unit_named(column, rest);
            if (!*unit && g_str_has_prefix(rest, "in"))
                *unit = unit_named(column, rest + 2);
            if (!*rest || *unit)
                return place;
        }
        spelling += length + (spelling[length] == ' ');
    }
    return -1;
}

/* `rivals` gets, for a column of numbers, a second one that could be meant; or -1. */
static void match(char *const header[], const char *const chosen[], SiteColumns *columns, int rivals[])
{
    g_auto(GStrv) headings = bare_all(header);
    for (SiteColumn column = 0; column < SITE_COLUMNS; column++) {
        columns->index[column] = rivals[column] = -1;
        columns->unit[column] = NULL;
        if (chosen[column] && *chosen[column] && heading_find(header, chosen[column], &columns->index[column], NULL)) {
            const char *heading = header[columns->index[column]];
            if (spelling_of(column, headings[columns->index[column]], &columns->unit[column]) < 0)
                columns->unit[column] = unit_at_end(column, heading);
        }
    }
    for (SiteColumn column = 0; column < SITE_COLUMNS; column++)
        for (int i = 0, best = G_MAXINT; headings[i] && !chosen[column]; i++) {
            const Unit *unit;
            int place = spelling_of(column, headings[i], &unit);
            for (SiteColumn other = 0; other < SITE_COLUMNS; other++)
                place = chosen[other] && columns->index[other] == i ? -1 : place;
            if (place >= 0 && columns->index[column] >= 0 && column < COLUMN_CARRIER)
                rivals[column] = i;
            else if (place >= 0 && place < best)
                columns->index[column] = i, columns->unit[column] = unit, best = place;
        }
}

static gboolean has_pair(const SiteColumns *columns, SiteColumn first)
{
    return columns->index[first] >= 0 && columns->index[first + 1] >= 0;
}

int site_columns_score(char *const header[], const void *chosen)
{
    SiteColumns columns;
    int rivals[SITE_COLUMNS], score = 0;
    match(header, chosen, &columns, rivals);
    for (SiteColumn column = 0; column < SITE_COLUMNS; column++)
        score += columns.index[column] >= 0;
    return has_pair(&columns, COLUMN_X) || has_pair(&columns, COLUMN_LATITUDE) ? SHEET_HEADER_FITS : score;
}

static char *listed(char *const header[])
{
    g_autofree char *all = g_strjoinv("', '", (char **)header);
    return g_strdup_printf(QUOTED, text_cut(all, 500), all);
}

gboolean heading_find(char *const header[], const char *heading, int *index, GError **error)
{
    for (int i = 0; header[i]; i++)
        if (*heading && g_str_equal(header[i], heading)) {
            *index = i;
            return TRUE;
        }
    g_autofree char *wanted = bare(heading);
    g_auto(GStrv) headings = bare_all(header);
    for (int i = 0; headings[i]; i++)
        if (*wanted && g_str_equal(headings[i], wanted)) {
            *index = i;
            return TRUE;
        }
    g_autofree char *all = listed(header);
    return refuse(error, "there is no column " QUOTED "; the columns are %s", CUT(heading), all);
}

/* Reading the degrees alone would move every site by up to 100 km, or to the wrong hemisphere. */
static gboolean check_not_split(char *const header[], const SiteColumns *columns, SiteColumn column, GError **error)
{
    g_auto(GStrv) headings = bare_all(header);
    g_auto(GStrv) spellings = g_strsplit(KINDS[column].spellings, " ", -1);
    for (int i = 0; headings[i]; i++)
        for (char **spelling = spellings; *spelling; spelling++)
            if (g_str_has_prefix(headings[i], *spelling) && headings[i][strlen(*spelling)] &&
                words_index("m min minutes s sec seconds dir direction hem hemisphere ref ns ew",
                            headings[i] + strlen(*spelling)) >= 0)
                return refuse(error,
                              "the %s seems split over the columns " QUOTED " and " QUOTED "; join them, or if "
                              "the first is all of it, say so with the option columns",
                              KINDS[column].name, CUT(header[columns->index[column]]), CUT(header[i]));
    return TRUE;
}

gboolean site_columns_find(char *const header[], const char *const chosen[], SiteColumns *columns, GError **error)
{
    int rivals[SITE_COLUMNS], unused;
    for (SiteColumn column = 0; column < SITE_COLUMNS; column++)
        if (chosen[column] && *chosen[column] && !heading_find(header, chosen[column], &unused, error))
            return FALSE;
    match(header, chosen, columns, rivals);
    gboolean plane_chosen = (chosen[COLUMN_X] || chosen[COLUMN_Y]) && has_pair(columns, COLUMN_X);
    gboolean geographic = has_pair(columns, COLUMN_LATITUDE) && !plane_chosen;
    if (!geographic && !has_pair(columns, COLUMN_X)) {
        g_autofree char *all = listed(header);
        return refuse(error,
                      "no header has both latitude and longitude, or x and y; this line has %s. Other headings "
                      "can be named, as in columns = { latitude = \"...\", longitude = \"...\" }",
                      all);
    }
    SiteColumn spare = geographic ? COLUMN_X : COLUMN_LATITUDE;
    columns->index[spare] = columns->index[spare + 1] = -1;
    for (SiteColumn column = 0; column < SITE_COLUMNS; column++) {
        if (columns->index[column] < 0 || chosen[column])
            continue;
        if (rivals[column] >= 0)
            return refuse(error,
                          "both " QUOTED " and " QUOTED " could be the %s; choose one with columns = { %s = \"...\" }",
                          CUT(header[columns->index[column]]), CUT(header[rivals[column]]), KINDS[column].name,
                          KINDS[column].name);
        if (KINDS[column].units == COORDINATES && !check_not_split(header, columns, column, error))
            return FALSE;
    }
    return TRUE;
}

const char *site_column_hinted(const SiteColumns *columns, const char *const chosen[], const char *heading)
{
    static const char *const HINTS[SITE_COLUMNS] = {
        [COLUMN_AZIMUTH] = "azim", [COLUMN_HEIGHT] = "height", [COLUMN_POWER] = "power",
        [COLUMN_TILT] = "tilt",    [COLUMN_EARFCN] = "earfcn", [COLUMN_FREQUENCY] = "freq"};
    g_autofree char *letters = bare(heading);
    for (SiteColumn column = 0; column < SITE_COLUMNS; column++)
        if (HINTS[column] && columns->index[column] < 0 && !chosen[column] && strstr(letters, HINTS[column]))
            return KINDS[column].name;
    return NULL;
}
