#include <lualib.h>
#include <string.h>

#include "core/version.h"
#include "db/points.h"
#include "lua/native.h"

/* The files of lua/ntisim/, as {name, text} pairs. */
extern const char *const LUA_LIBRARY[][2];

void script_note_input(Script *script, const char *path)
{
    if (!g_tree_lookup_extended(script->inputs, path, NULL, NULL))
        g_tree_insert(script->inputs, g_strdup(path), input_checksum(path));
}

static int note_input(lua_State *lua)
{
    script_note_input(script_of(lua), luaL_checkstring(lua, 1));
    return 0;
}

static int call_framed(lua_State *lua)
{
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
    return lua_gettop(lua);
}

/* Wraps a Lua function in a C one. A tail call to that keeps the caller's frame, whose line a message needs. */
static int framed(lua_State *lua)
{
    lua_settop(lua, 1);
    lua_pushcclosure(lua, call_framed, 1);
    return 1;
}

static int open_native(lua_State *lua)
{
    static const luaL_Reg own[] = {{"note_input", note_input}, {"framed", framed}, {NULL, NULL}};
    static const luaL_Reg *const parts[] = {
        own,           DECLARE_FUNCTIONS, VALUE_FUNCTIONS,  SCHEME_FUNCTIONS, LTE_FUNCTIONS,
        SIM_FUNCTIONS, QUERY_FUNCTIONS,   OUTPUT_FUNCTIONS, FILE_FUNCTIONS,   RULE_FUNCTIONS};
    lua_newtable(lua);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        luaL_setfuncs(lua, parts[i], 0);
    lua_pushstring(lua, NTISIM_VERSION);
    lua_setfield(lua, -2, "version");
    return 1;
}

static int open_library(lua_State *lua)
{
    luaL_openlibs(lua);
    luaL_requiref(lua, "ntisim.native", open_native, FALSE);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    for (int i = 0; LUA_LIBRARY[i][0]; i++) {
        const char *name = LUA_LIBRARY[i][0], *text = LUA_LIBRARY[i][1];
        lua_pushfstring(lua, g_str_equal(name, "init") ? "ntisim" : "ntisim.%s", name);
        if (luaL_loadbuffer(lua, text, strlen(text), lua_pushfstring(lua, "=<ntisim>/%s", name)) != LUA_OK)
            return lua_error(lua);
        lua_remove(lua, -2);
        lua_settable(lua, -3);
    }
    lua_getglobal(lua, "require");
    lua_pushstring(lua, "ntisim.host");
    lua_call(lua, 1, 1);
    lua_setfield(lua, LUA_REGISTRYINDEX, "ntisim.host");
    return 0;
}

static int run_top_level(lua_State *lua)
{
    const char *const *arguments = lua_touserdata(lua, 1);
    push_hook(lua, "load");
    for (int i = 0; i < 3; i++)
        lua_pushstring(lua, arguments[i]);
    lua_call(lua, 3, 0);
    return 0;
}

static int compare_paths(const void *a, const void *b, void *unused G_GNUC_UNUSED)
{
    return strcmp(a, b);
}

Script *script_load(const char *name, const char *title, const char *text, GError **error)
{
    g_autoptr(Script) script = g_new0(Script, 1);
    script->experiments = g_ptr_array_new_with_free_func((GDestroyNotify)experiment_free);
    script->inputs = g_tree_new_full(compare_paths, NULL, g_free, g_free);
    script->handle = g_rc_box_dup(sizeof(Script *), &script);
    script->lua = luaL_newstate();
    g_assert(script->lua);
    *(Script **)lua_getextraspace(script->lua) = script;
    if (!call_protected(script->lua, open_library, NULL, error) ||
        !call_protected(script->lua, run_top_level, (const char *[]){name, title, text}, error))
        return NULL;
    return g_steal_pointer(&script);
}

void script_free(Script *script)
{
    if (!script)
        return;
    *script->handle = NULL;
    g_rc_box_release(script->handle);
    lua_close(script->lua);
    g_ptr_array_unref(script->experiments);
    g_tree_unref(script->inputs);
    g_free(script);
}

const GPtrArray *script_experiments(const Script *script)
{
    return script->experiments;
}

void script_emit_inputs(const Script *script, TraceSink sink, void *data)
{
    for (GTreeNode *node = g_tree_node_first(script->inputs); node; node = g_tree_node_next(node))
        sink(data, &INPUT_ROWS,
             (const Field[]){field_text(g_tree_node_key(node)), field_text(g_tree_node_value(node))});
}
