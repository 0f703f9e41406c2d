/* Takes in the experiments that a script declares. */
#include "lua/native.h"
#include "net/link.h"
#include "net/papr.h"

static gboolean run_link(Script *script G_GNUC_UNUSED, const RunRequest *request, double *simulated_s, GError **error)
{
    return link_run(request->params, request->drop_index, request->trace, simulated_s, error);
}

static gboolean run_papr(Script *script G_GNUC_UNUSED, const RunRequest *request, double *simulated_s, GError **error)
{
    return papr_run(request->params, request->drop_index, request->trace, simulated_s, error);
}

static const ExperimentKind LINK_KIND = {"link", link_check, run_link}, PAPR_KIND = {"papr", papr_check, run_papr};
static const ExperimentKind *const KINDS[] = {&SYSTEM_KIND, &LINK_KIND, &PAPR_KIND, NULL};

Assignment *assignment_new(const char *key, const char *origin, gboolean swept)
{
    Assignment *assignment = g_new(Assignment, 1);
    *assignment = (Assignment){g_strdup(key), g_strdup(origin), swept,
                               g_ptr_array_new_with_free_func((GDestroyNotify)value_unref)};
    return assignment;
}

void assignment_free(Assignment *assignment)
{
    g_free(assignment->key);
    g_free(assignment->origin);
    g_ptr_array_unref(assignment->values);
    g_free(assignment);
}

void experiment_free(Experiment *experiment)
{
    g_free(experiment->name);
    g_free(experiment->origin);
    g_ptr_array_unref(experiment->assignments);
    g_free(experiment);
}

/* From the table on top of the stack: a list of values, with the fields `key`, `origin` and `swept`. */
static void take_assignment(lua_State *lua, Experiment *experiment)
{
    int table = lua_gettop(lua);
    lua_getfield(lua, table, "swept");
    Assignment *assignment =
        assignment_new(text_at(lua, table, "key"), text_at(lua, table, "origin"), lua_toboolean(lua, -1));
    g_ptr_array_add(experiment->assignments, assignment);
    for (int i = 1; lua_rawgeti(lua, table, i) != LUA_TNIL; i++, lua_pop(lua, 1))
        g_ptr_array_add(assignment->values, value_ref(check_value(lua, -1)));
    lua_settop(lua, table);
}

/* (kind, name, origin, assignments, setup) */
static int declare(lua_State *lua)
{
    const char *kind_name = luaL_checkstring(lua, 1), *name = luaL_checkstring(lua, 2);
    const char *origin = luaL_checkstring(lua, 3);
    const ExperimentKind *const *kind = KINDS;
    while (*kind && !g_str_equal((*kind)->name, kind_name))
        kind++;
    luaL_argcheck(lua, *kind, 1, "no such kind");
    luaL_checktype(lua, 4, LUA_TTABLE);
    lua_settop(lua, 5);
    int setup = luaL_ref(lua, LUA_REGISTRYINDEX);

    Experiment *experiment = g_new(Experiment, 1);
    *experiment = (Experiment){*kind, g_strdup(name), g_strdup(origin),
                               g_ptr_array_new_with_free_func((GDestroyNotify)assignment_free), setup};
    g_ptr_array_add(script_of(lua)->experiments, experiment);
    for (int i = 1; lua_rawgeti(lua, 4, i) == LUA_TTABLE; i++, lua_pop(lua, 1))
        take_assignment(lua, experiment);
    return 0;
}

const luaL_Reg DECLARE_FUNCTIONS[] = {{"declare", declare}, {NULL, NULL}};
