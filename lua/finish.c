/* The ntisim.finish functions, and their view of the results. */
#include "lua/native.h"

static void push_row(lua_State *lua, const Query *query)
{
    lua_createtable(lua, 0, query_columns(query));
    for (int i = 0; i < query_columns(query); i++) {
        push_field(lua, query_field(query, i));
        lua_setfield(lua, -2, query_name(query, i));
    }
}

/* (sql, a value for each placeholder) gives a list of rows. */
static int query_rows(lua_State *lua)
{
    Database *database = script_of(lua)->database;
    if (!database)
        return luaL_error(lua, "the database is closed once the finish functions have returned");
    const char *sql = luaL_checkstring(lua, 1);
    int count = lua_gettop(lua) - 1;
    Field *values = lua_newuserdatauv(lua, count * sizeof *values, 0);
    for (int i = 0; i < count; i++)
        values[i] = check_field(lua, i + 2);

    Query *query = query_bind(query_new(database, sql), values, count);
    push_box(lua, "ntisim query", query, (GDestroyNotify)query_free);
    lua_toclose(lua, -1);
    lua_newtable(lua);
    for (lua_Integer i = 1; query_next(query); i++) {
        push_row(lua, query);
        lua_rawseti(lua, -2, i);
    }
    GError *error = NULL;
    return database_ok(database, &error) ? 1 : push_outcome(lua, error);
}

const luaL_Reg QUERY_FUNCTIONS[] = {{"query_rows", query_rows}, {NULL, NULL}};

static int call_finishers(lua_State *lua)
{
    const GPtrArray *points = lua_touserdata(lua, 1);
    push_hook(lua, "finish");
    lua_newtable(lua);
    for (guint i = 0; i < points->len; i++) {
        lua_pushstring(lua, points->pdata[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_call(lua, 1, 0);
    return 0;
}

gboolean script_finish(Script *script, Database *database, const GPtrArray *points, GError **error)
{
    script->database = database;
    gboolean done = call_protected(script->lua, call_finishers, (void *)points, error);
    script->database = NULL;
    return done;
}
