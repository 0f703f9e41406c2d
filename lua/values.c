/* Parameter values, between Lua and the registry. */
#include "lua/native.h"
#include "net/parameters.h"
#include "phy/mimo/schemes.h"

#define VALUE_BOX "ntisim value"

const Value *check_value(lua_State *lua, int index)
{
    return check_box(lua, index, VALUE_BOX);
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

/* (key) gives what it allows in words, whether that includes a matrix, whether schemes, and whether a list. */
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
    lua_pushboolean(lua, (spec->types & VALUE_MATRIX) != 0);
    lua_pushboolean(lua, (spec->types & VALUE_SCHEMES) != 0);
    lua_pushboolean(lua, (spec->flags & PARAM_LIST) != 0);
    return 4;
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
    {"plain_value", plain_value}, {"matrix_value", matrix_value},     {"schemes_value", schemes_value},
    {"parameter", parameter},     {"parameter_keys", parameter_keys}, {NULL, NULL},
};
