/* Parameter values, between Lua and the registry. */
#include "lua/native.h"
#include "net/files/sites.h"
#include "net/parameters.h"
#include "phy/mimo/schemes.h"

#define VALUE_BOX "ntisim value"

const Value *check_value(lua_State *lua, int index)
{
    return check_box(lua, index, VALUE_BOX);
}

static void push_numbers(lua_State *lua, const GArray *numbers)
{
    lua_createtable(lua, (int)numbers->len, 0);
    for (guint i = 0; i < numbers->len; i++) {
        lua_pushnumber(lua, g_array_index(numbers, double, i));
        lua_rawseti(lua, -2, i + 1);
    }
}

int push_value(lua_State *lua, const Value *value)
{
    lua_Integer whole;
    if (!value) {
        lua_pushnil(lua);
    } else if (value->type == VALUE_BOOLEAN) {
        lua_pushboolean(lua, value->number != 0);
    } else if (value->type & (VALUE_TEXT | VALUE_SITES)) {
        lua_pushstring(lua, value->text);
    } else if (value->type == VALUE_NUMBER) {
        gboolean is_whole = value->number == floor(value->number) && lua_numbertointeger(value->number, &whole);
        push_field(lua, is_whole ? field_integer(whole) : field_real(value->number));
    } else if (value->type == VALUE_FUNCTION) {
        push_rule(lua, value);
    } else if (value->type == VALUE_NUMBERS) {
        push_numbers(lua, value->object);
    } else if (value->type == VALUE_MATRIX) {
        push_matrix(lua, value->object);
        lua_pushstring(lua, "matrix");
        return 2;
    } else if (value->type & (VALUE_PATTERN | VALUE_MOVEMENTS)) {
        give_value(lua, value_ref(value));
        lua_pushstring(lua, value->type == VALUE_PATTERN ? "pattern" : "movements");
        return 2;
    } else {
        push_nti_list(lua, value->object);
        lua_pushstring(lua, "schemes");
        return 2;
    }
    return 1;
}

int give_value(lua_State *lua, Value *value)
{
    push_box(lua, VALUE_BOX, value, (GDestroyNotify)value_unref);
    return 1;
}

static int plain_value(lua_State *lua)
{
    if (lua_isboolean(lua, 1))
        return give_value(lua, value_boolean(lua_toboolean(lua, 1)));
    if (lua_type(lua, 1) == LUA_TNUMBER)
        return give_value(lua, value_number(lua_tonumber(lua, 1)));
    return give_value(lua, value_text(luaL_checkstring(lua, 1)));
}

/* (label, matrix) */
static int matrix_value(lua_State *lua)
{
    const char *label = luaL_checkstring(lua, 1);
    const Matrix *matrix = check_matrix(lua, 2);
    return give_value(lua, value_object(VALUE_MATRIX, label, matrix_copy(matrix), (GDestroyNotify)matrix_free));
}

/* (label, list of NTIs) */
static int schemes_value(lua_State *lua)
{
    const char *label = luaL_checkstring(lua, 1);
    luaL_checktype(lua, 2, LUA_TTABLE);
    GPtrArray *list = scheme_list_new();
    give_value(lua, value_object(VALUE_SCHEMES, label, list, (GDestroyNotify)g_ptr_array_unref));
    for (int i = 1; lua_rawgeti(lua, 2, i) != LUA_TNIL; i++, lua_pop(lua, 1))
        g_ptr_array_add(list, nti_ref(check_nti(lua, -1)));
    lua_pop(lua, 1);
    return 1;
}

/* (label, list of numbers) */
static int numbers_value(lua_State *lua)
{
    const char *label = luaL_checkstring(lua, 1);
    luaL_checktype(lua, 2, LUA_TTABLE);
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));
    give_value(lua, value_object(VALUE_NUMBERS, label, numbers, (GDestroyNotify)g_array_unref));
    for (int i = 1; lua_rawgeti(lua, 2, i) == LUA_TNUMBER; i++, lua_pop(lua, 1))
        g_array_append_val(numbers, (double){lua_tonumber(lua, -1)});
    lua_pop(lua, 1);
    return 1;
}

static void own_sites_free(void *data)
{
    SiteList *list = data;
    g_string_chunk_free(list->strings);
    g_free((void *)list->cells);
    g_free(list);
}

/* (label, list of rows). Only what a layout needs of a site list is filled in. */
static int sites_value(lua_State *lua)
{
    const char *label = luaL_checkstring(lua, 1);
    luaL_checktype(lua, 2, LUA_TTABLE);
    SiteList *list = g_new0(SiteList, 1);
    SiteCell *cells = g_new0(SiteCell, lua_rawlen(lua, 2));
    *list = (SiteList){.cells = cells, (int)lua_rawlen(lua, 2), .strings = g_string_chunk_new(64)};
    list->label = g_string_chunk_insert(list->strings, "the rows of layout.file");
    give_value(lua, value_object(VALUE_SITES, label, list, own_sites_free));
    for (int i = 0; i < list->count; i++, lua_pop(lua, 1)) {
        lua_rawgeti(lua, 2, i + 1);
        const char *carrier = text_at(lua, -1, "carrier");
        cells[i] = (SiteCell){i + 1,
                              .x_m = number_at(lua, -1, "x_m"),
                              .y_m = number_at(lua, -1, "y_m"),
                              .azimuth_deg = number_at(lua, -1, "azimuth_deg"),
                              .height_m = number_at(lua, -1, "height_m"),
                              .power_dbm = number_at(lua, -1, "power_dbm"),
                              .tilt_deg = number_at(lua, -1, "tilt_deg"),
                              .mechanical_tilt_deg = number_at(lua, -1, "mechanical_tilt_deg"),
                              .frequency_ghz = number_at(lua, -1, "frequency_ghz"),
                              .carrier = carrier ? g_string_chunk_insert_const(list->strings, carrier) : NULL};
    }
    return 1;
}

/* (key) gives what it allows in words, the kind of table that it takes if any, whether a function, whether a list is a
 * sweep, and its help. */
static int parameter(lua_State *lua)
{
    const char *key = luaL_checkstring(lua, 1);
    GError *error = NULL;
    g_autoptr(Params) params = params_new(parameters());
    const ParamSpec *spec = params_find(params, key, &error);
    if (!spec)
        return push_outcome(lua, error);
    g_autofree char *allowed = param_allowed(spec);
    lua_pushstring(lua, allowed);
    lua_pushstring(lua, spec->types & VALUE_MATRIX    ? "matrix"
                        : spec->types & VALUE_SCHEMES ? "schemes"
                        : spec->types & VALUE_NUMBERS ? "numbers"
                        : spec->types & VALUE_SITES   ? "sites"
                                                      : NULL);
    lua_pushboolean(lua, (spec->types & VALUE_FUNCTION) != 0);
    lua_pushboolean(lua, (spec->flags & PARAM_LIST) != 0);
    lua_pushstring(lua, spec->help);
    return 5;
}

static int parameter_keys(lua_State *lua)
{
    lua_newtable(lua);
    for (int i = 0; parameters()[i].key; i++) {
        lua_pushstring(lua, parameters()[i].key);
        lua_rawseti(lua, -2, i + 1);
    }
    return 1;
}

const luaL_Reg VALUE_FUNCTIONS[] = {
    {"plain_value", plain_value},       {"matrix_value", matrix_value},
    {"schemes_value", schemes_value},   {"numbers_value", numbers_value},
    {"sites_value", sites_value},       {"parameter", parameter},
    {"parameter_keys", parameter_keys}, {NULL, NULL},
};
