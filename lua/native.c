#include "lua/native.h"

#include <math.h>

#include "core/error.h"

Script *script_of(lua_State *lua)
{
    return *(Script **)lua_getextraspace(lua);
}

void push_hook(lua_State *lua, const char *name)
{
    if (lua_getfield(lua, LUA_REGISTRYINDEX, "ntisim.host") == LUA_TTABLE) {
        lua_getfield(lua, -1, name);
        lua_remove(lua, -2);
    }
}

static int explain(lua_State *lua)
{
    push_hook(lua, "explain");
    lua_pushvalue(lua, 1);
    if (lua_isfunction(lua, -2))
        lua_call(lua, 1, 1);
    return 1;
}

gboolean call_protected(lua_State *lua, lua_CFunction function, void *data, GError **error)
{
    int top = lua_gettop(lua);
    if (!lua_checkstack(lua, 3))
        return refuse(error, "Lua's stack is full");
    lua_pushcfunction(lua, explain);
    lua_pushcfunction(lua, function);
    lua_pushlightuserdata(lua, data);
    int status = lua_pcall(lua, 1, 0, top + 1);
    if (status != LUA_OK)
        g_set_error_literal(error, NTISIM_ERROR, status == LUA_ERRMEM ? NTISIM_ERROR_FAILED : NTISIM_ERROR_INPUT,
                            lua_isstring(lua, -1) ? lua_tostring(lua, -1) : "a Lua error without a message");
    lua_settop(lua, top);
    return status == LUA_OK;
}

int push_outcome(lua_State *lua, GError *error)
{
    if (!error) {
        lua_pushboolean(lua, TRUE);
        return 1;
    }
    lua_pushnil(lua);
    lua_pushstring(lua, error->message);
    g_error_free(error);
    return 2;
}

typedef struct {
    void *pointer;
    GDestroyNotify destroy;
} Box;

static int empty_box(lua_State *lua)
{
    Box *box = lua_touserdata(lua, 1);
    if (box->pointer)
        box->destroy(g_steal_pointer(&box->pointer));
    return 0;
}

void push_box(lua_State *lua, const char *type, void *pointer, GDestroyNotify destroy)
{
    *(Box *)lua_newuserdatauv(lua, sizeof(Box), 0) = (Box){pointer, destroy};
    if (luaL_newmetatable(lua, type))
        luaL_setfuncs(lua, (const luaL_Reg[]){{"__gc", empty_box}, {"__close", empty_box}, {NULL, NULL}}, 0);
    lua_setmetatable(lua, -2);
}

void *check_box(lua_State *lua, int index, const char *type)
{
    Box *box = luaL_checkudata(lua, index, type);
    luaL_argcheck(lua, box->pointer, index, "already collected");
    return box->pointer;
}

static double number_in(lua_State *lua, int index, int place)
{
    lua_rawgeti(lua, index, place);
    double number = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
    return number;
}

const Matrix *check_matrix(lua_State *lua, int index)
{
    index = lua_absindex(lua, index);
    luaL_checktype(lua, index, LUA_TTABLE);
    int rows = integer_at(lua, index, "rows"), cols = integer_at(lua, index, "cols");
    Matrix *matrix = lua_newuserdatauv(lua, sizeof *matrix + sizeof(double complex) * rows * cols, 0);
    *matrix = (Matrix){rows, cols, (double complex *)(matrix + 1)};
    for (int i = 0; i < rows * cols; i++)
        matrix->at[i] = number_in(lua, index, 2 * i + 1) + number_in(lua, index, 2 * i + 2) * I;
    return matrix;
}

void push_matrix(lua_State *lua, const Matrix *matrix)
{
    lua_createtable(lua, 2 * matrix->rows * matrix->cols, 2);
    for (int i = 0; i < 2 * matrix->rows * matrix->cols; i++) {
        lua_pushnumber(lua, i % 2 ? cimag(matrix->at[i / 2]) : creal(matrix->at[i / 2]));
        lua_rawseti(lua, -2, i + 1);
    }
    lua_pushinteger(lua, matrix->rows);
    lua_setfield(lua, -2, "rows");
    lua_pushinteger(lua, matrix->cols);
    lua_setfield(lua, -2, "cols");
}

void push_field(lua_State *lua, Field field)
{
    if (field.type == FIELD_INTEGER)
        lua_pushinteger(lua, field.integer);
    else if (field.type == FIELD_REAL)
        lua_pushnumber(lua, field.real);
    else if (field.type == FIELD_BOOLEAN)
        lua_pushboolean(lua, field.integer != 0);
    else if (field.type == FIELD_TEXT)
        lua_pushstring(lua, field.text);
    else
        lua_pushnil(lua);
}

void set_field(lua_State *lua, const char *name, Field field)
{
    push_field(lua, field);
    lua_setfield(lua, -2, name);
}

Field check_field(lua_State *lua, int index)
{
    if (lua_isboolean(lua, index))
        return field_boolean(lua_toboolean(lua, index));
    if (lua_isinteger(lua, index))
        return field_integer(lua_tointeger(lua, index));
    if (lua_type(lua, index) == LUA_TNUMBER)
        return field_real(lua_tonumber(lua, index));
    return field_text(luaL_optstring(lua, index, NULL));
}

lua_Integer integer_at(lua_State *lua, int index, const char *name)
{
    lua_getfield(lua, index, name);
    lua_Integer integer = lua_tointeger(lua, -1);
    lua_pop(lua, 1);
    return integer;
}

double number_at(lua_State *lua, int index, const char *name)
{
    double number = lua_getfield(lua, index, name) == LUA_TNUMBER ? lua_tonumber(lua, -1) : NAN;
    lua_pop(lua, 1);
    return number;
}

const char *text_at(lua_State *lua, int index, const char *name)
{
    const char *text = lua_getfield(lua, index, name) == LUA_TSTRING ? lua_tostring(lua, -1) : NULL;
    lua_pop(lua, 1);
    return text;
}
