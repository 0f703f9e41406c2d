/* The readers of net/files/. */
#include <math.h>

#include "core/words.h"
#include "lua/native.h"
#include "net/files/measured_pattern.h"
#include "net/files/movements.h"
#include "net/files/sites.h"

/* The first argument, noted as an input. A file that is too large is refused before its checksum is taken. */
static const char *input_path(lua_State *lua, size_t max_bytes)
{
    const char *path = luaL_checkstring(lua, 1);
    if (text_fits(path, max_bytes, NULL))
        script_note_input(script_of(lua), path);
    return path;
}

static void *check_object(lua_State *lua, ValueType type)
{
    const Value *value = check_value(lua, 1);
    luaL_argcheck(lua, value->type == type, 1, "the wrong kind of value");
    return value->object;
}

/* These set a field of the table on top of the stack. NAN and NULL leave it nil. */

static void set_number(lua_State *lua, const char *name, double number)
{
    push_field(lua, isnan(number) ? field_text(NULL) : field_real(number));
    lua_setfield(lua, -2, name);
}

static void set_integer(lua_State *lua, const char *name, int integer)
{
    lua_pushinteger(lua, integer);
    lua_setfield(lua, -2, name);
}

static void set_text(lua_State *lua, const char *name, const char *text)
{
    lua_pushstring(lua, text);
    lua_setfield(lua, -2, name);
}

static void set_texts(lua_State *lua, const char *name, const GPtrArray *texts)
{
    lua_createtable(lua, texts->len, 0);
    for (guint i = 0; i < texts->len; i++) {
        lua_pushstring(lua, texts->pdata[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_setfield(lua, -2, name);
}

static int read_text(lua_State *lua)
{
    GError *error = NULL;
    Text *text = text_read(input_path(lua, SCRIPT_MAX_BYTES), SCRIPT_MAX_BYTES, &error);
    if (!text)
        return push_outcome(lua, error);
    push_box(lua, "ntisim text", text, (GDestroyNotify)text_free);
    lua_toclose(lua, -1);
    lua_pushstring(lua, text->chars);
    return 1;
}

/* Patterns */

/* (path, anticlockwise) */
static int read_pattern(lua_State *lua)
{
    GError *error = NULL;
    const char *path = input_path(lua, PATTERN_MAX_BYTES);
    g_autoptr(MeasuredPattern) pattern =
        measured_pattern_read(path, lua_toboolean(lua, 2) ? ANGLES_ANTICLOCKWISE : ANGLES_CLOCKWISE, &error);
    return pattern ? give_value(lua, measured_pattern_value(pattern)) : push_outcome(lua, error);
}

static int pattern_facts(lua_State *lua)
{
    const MeasuredPattern *pattern = check_object(lua, VALUE_PATTERN);
    lua_newtable(lua);
    set_text(lua, "label", pattern->label);
    set_text(lua, "name", pattern->name);
    set_number(lua, "peak_gain_dbi", pattern->gain_dbi);
    set_number(lua, "frequency_ghz", pattern->frequency_ghz);
    set_number(lua, "tilt_deg", pattern->tilt_deg);
    set_texts(lua, "notes", pattern->notes);
    return 1;
}

static int gain_dbi(lua_State *lua)
{
    lua_pushnumber(lua, measured_pattern_gain_dbi(check_object(lua, VALUE_PATTERN), luaL_checknumber(lua, 2),
                                                  luaL_checknumber(lua, 3)));
    return 1;
}

/* Movements */

static int read_movements(lua_State *lua)
{
    GError *error = NULL;
    const char *path = input_path(lua, MOVEMENTS_MAX_BYTES);
    g_autoptr(Movements) movements = movements_read(path, &error);
    return movements ? give_value(lua, movements_value(movements)) : push_outcome(lua, error);
}

static int movements_facts(lua_State *lua)
{
    const Movements *movements = check_object(lua, VALUE_MOVEMENTS);
    lua_newtable(lua);
    set_text(lua, "label", movements->label);
    set_number(lua, "end_s", movements->end_s);
    set_texts(lua, "notes", movements->notes);
    lua_createtable(lua, movements->count, 0);
    for (int i = 0; i < movements->count; i++) {
        lua_pushinteger(lua, movements->nodes[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_setfield(lua, -2, "nodes");
    return 1;
}

/* (movements, node, time_s) gives a position and a velocity, or nothing if there is no such node. */
static int motion(lua_State *lua)
{
    const Movements *movements = check_object(lua, VALUE_MOVEMENTS);
    int index = movements_index(movements, luaL_checkinteger(lua, 2));
    if (index < 0)
        return 0;
    Motion now = movements_at(movements, index, luaL_checknumber(lua, 3));
    lua_pushnumber(lua, now.x_m);
    lua_pushnumber(lua, now.y_m);
    lua_pushnumber(lua, now.east_m_s);
    lua_pushnumber(lua, now.north_m_s);
    return 4;
}

/* Sites */

/* A list of strings, or NULL. It leaves what owns the result on the stack. */
static const char *const *texts_at(lua_State *lua, int index, const char *name)
{
    if (lua_getfield(lua, index, name) != LUA_TTABLE)
        return NULL;
    size_t count = lua_rawlen(lua, -1);
    const char **texts = lua_newuserdatauv(lua, (count + 1) * sizeof *texts, 0);
    for (size_t i = 0; i <= count; i++) {
        texts[i] = lua_rawgeti(lua, -2, i + 1) == LUA_TSTRING ? lua_tostring(lua, -1) : NULL;
        lua_pop(lua, 1);
    }
    return texts;
}

static SiteArea area_at(lua_State *lua, int index)
{
    SiteArea area = {AREA_ALL,
                     number_at(lua, index, "west"),
                     number_at(lua, index, "east"),
                     number_at(lua, index, "south"),
                     number_at(lua, index, "north"),
                     .radius_m = number_at(lua, index, "radius_m")};
    gboolean on_plane = !isnan(number_at(lua, index, "x_m"));
    area.x = number_at(lua, index, on_plane ? "x_m" : "longitude_deg");
    area.y = number_at(lua, index, on_plane ? "y_m" : "latitude_deg");
    if (!isnan(area.west))
        area.kind = AREA_BOX;
    else if (!isnan(area.radius_m))
        area.kind = on_plane ? AREA_CIRCLE_ON_PLANE : AREA_CIRCLE_ON_EARTH;
    return area;
}

static void push_cell(lua_State *lua, const SiteCell *cell)
{
    lua_createtable(lua, 0, 8);
    set_integer(lua, "line", cell->line);
    set_integer(lua, "site", cell->site + 1);
    set_number(lua, "x_m", cell->x_m);
    set_number(lua, "y_m", cell->y_m);
    set_number(lua, "latitude_deg", cell->place.latitude_deg);
    set_number(lua, "longitude_deg", cell->place.longitude_deg);
    set_number(lua, "azimuth_deg", cell->azimuth_deg);
    set_number(lua, "height_m", cell->height_m);
    set_number(lua, "power_dbm", cell->power_dbm);
    set_number(lua, "tilt_deg", cell->tilt_deg);
    set_number(lua, "mechanical_tilt_deg", cell->mechanical_tilt_deg);
    set_number(lua, "frequency_ghz", cell->frequency_ghz);
    set_text(lua, "carrier", cell->carrier);
    set_text(lua, "radio", cell->radio);
    set_text(lua, "name", cell->name);
    set_text(lua, "id", cell->id);
}

static void push_report(lua_State *lua, const SiteList *list)
{
    lua_newtable(lua);
    set_integer(lua, "rows", list->counts.rows);
    set_integer(lua, "kept", list->counts.kept);
    set_integer(lua, "other_radio", list->counts.other_radio);
    set_integer(lua, "other_carrier", list->counts.other_carrier);
    set_integer(lua, "not_where", list->counts.not_where);
    set_integer(lua, "outside_area", list->counts.outside_area);
    set_integer(lua, "duplicates", list->counts.duplicates);
    set_integer(lua, "sites", list->sites);
    set_texts(lua, "notes", list->notes);
    set_texts(lua, "unused_columns", list->unused_columns);
    if (isnan(list->origin.latitude_deg))
        return;
    lua_newtable(lua);
    set_number(lua, "latitude_deg", list->origin.latitude_deg);
    set_number(lua, "longitude_deg", list->origin.longitude_deg);
    lua_setfield(lua, -2, "origin");
}

/* (path, options, area, origin) gives the cells and a report. `columns` and `where` are flat lists of pairs. */
static int read_sites(lua_State *lua)
{
    Place origin = {number_at(lua, 4, "latitude_deg"), number_at(lua, 4, "longitude_deg")};
    SiteOptions options = {.area = area_at(lua, 3), .origin = isnan(origin.latitude_deg) ? NULL : &origin};
    options.sectors = integer_at(lua, 2, "sectors");
    options.decimal_mark = text_at(lua, 2, "decimal") ? *text_at(lua, 2, "decimal") : 0;
    options.radios = texts_at(lua, 2, "radios");
    options.carriers = texts_at(lua, 2, "carriers");
    options.where = texts_at(lua, 2, "where");
    for (const char *const *pair = texts_at(lua, 2, "columns"); pair && *pair; pair += 2) {
        int column = words_index(SITE_COLUMN_NAMES, *pair);
        luaL_argcheck(lua, column >= 0 && pair[1], 2, "no such column");
        options.columns[column] = pair[1];
    }
    GError *error = NULL;
    SiteList *list = site_list_read(input_path(lua, SITES_MAX_BYTES), &options, &error);
    if (!list)
        return push_outcome(lua, error);
    push_box(lua, "ntisim sites", list, (GDestroyNotify)site_list_unref);
    lua_toclose(lua, -1);
    lua_createtable(lua, list->count, 0);
    for (int i = 0; i < list->count; i++) {
        push_cell(lua, &list->cells[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    push_report(lua, list);
    return 2;
}

static int site_columns(lua_State *lua)
{
    lua_pushliteral(lua, SITE_COLUMN_NAMES);
    return 1;
}

const luaL_Reg FILE_FUNCTIONS[] = {
    {"read_text", read_text},
    {"read_pattern", read_pattern},
    {"pattern_facts", pattern_facts},
    {"gain_dbi", gain_dbi},
    {"read_movements", read_movements},
    {"movements_facts", movements_facts},
    {"motion", motion},
    {"read_sites", read_sites},
    {"site_columns", site_columns},
    {NULL, NULL},
};
