/* What reads the results from Lua: the ntisim.finish functions, figures and the report. */
#include "core/error.h"
#include "lua/native.h"

static void push_row(lua_State *lua, const Query *query, gboolean by_name)
{
    int count = query_columns(query);
    lua_createtable(lua, by_name ? 0 : count, by_name ? count : 0);
    for (int i = 0; i < count; i++) {
        push_field(lua, query_field(query, i));
        if (by_name)
            lua_setfield(lua, -2, query_name(query, i));
        else
            lua_rawseti(lua, -2, i + 1);
    }
}

/* (sql, a value for each placeholder) gives a list of rows, and a list of the columns' names. */
static int push_rows(lua_State *lua, gboolean by_name)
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
        push_row(lua, query, by_name);
        lua_rawseti(lua, -2, i);
    }
    lua_newtable(lua);
    for (int i = 0; i < query_columns(query); i++) {
        lua_pushstring(lua, query_name(query, i));
        lua_rawseti(lua, -2, i + 1);
    }
    GError *error = NULL;
    return database_ok(database, &error) ? 2 : push_outcome(lua, error);
}

static int query_rows(lua_State *lua)
{
    return push_rows(lua, TRUE);
}

static int query_lists(lua_State *lua)
{
    return push_rows(lua, FALSE);
}

const luaL_Reg QUERY_FUNCTIONS[] = {{"query_rows", query_rows}, {"query_lists", query_lists}, {NULL, NULL}};

typedef struct {
    const char *hook, *const *words;
    char *failure;
} Consultation;

static int call_hook(lua_State *lua)
{
    Consultation *consultation = lua_touserdata(lua, 1);
    push_hook(lua, consultation->hook);
    lua_newtable(lua);
    for (int i = 0; consultation->words[i]; i++) {
        lua_pushstring(lua, consultation->words[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_call(lua, 1, 1);
    consultation->failure = g_strdup(lua_tostring(lua, -1));
    return 0;
}

gboolean script_consult(Script *script, const char *hook, Database *database, const char *const words[], GError **error)
{
    Consultation consultation = {hook, words, NULL};
    script->database = database;
    gboolean called = call_protected(script->lua, call_hook, &consultation, error);
    script->database = NULL;
    g_autofree char *failure = consultation.failure;
    if (failure)
        g_set_error_literal(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, failure);
    return called && !failure;
}
