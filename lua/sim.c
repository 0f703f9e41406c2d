/* A run of ntisim.system: a network, with the script's callbacks on its events and trace points.
 *
 * Callbacks are called from within the model, so an error in one must not jump out. It is kept, the events stop, and
 * the run fails once the model has returned. */
#include "core/error.h"
#include "core/random.h"
#include "lua/native.h"
#include "net/network.h"
#include "net/parameters.h"
#include "net/records.h"

enum { STREAM_SIM, STREAM_MATH };

struct Run {
    lua_State *lua;
    const RunRequest *request;
    Network *network;
    RandomKey key;
    Random random;
    GPtrArray *subscriptions;
    GError *failure;
};

typedef struct {
    Run *run;
    int function; /* a reference in Lua's registry */
    const TracePoint *point;
    const Field *row;
} Callback;

/* Callbacks nest, as when sim:record reaches sim:on. The innermost error is the cause. */
void run_fail(Run *run, const GError *error)
{
    if (!run->failure)
        run->failure = g_error_copy(error);
    events_stop(network_events(run->network));
}

static void call_back(Run *run, lua_CFunction function, void *data)
{
    g_autoptr(GError) error = NULL;
    if (!run->failure && !call_protected(run->lua, function, data, &error))
        run_fail(run, error);
}

static int deliver_event(lua_State *lua)
{
    const Callback *callback = lua_touserdata(lua, 1);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, callback->function);
    luaL_unref(lua, LUA_REGISTRYINDEX, callback->function);
    lua_call(lua, 0, 0);
    return 0;
}

static void on_event(void *run, int64_t function)
{
    call_back(run, deliver_event, &(Callback){.function = function});
}

static int deliver_row(lua_State *lua)
{
    const Callback *callback = lua_touserdata(lua, 1);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, callback->function);
    lua_newtable(lua);
    for (int i = 0; callback->point->columns[i].name; i++) {
        push_field(lua, callback->row[i]);
        lua_setfield(lua, -2, callback->point->columns[i].name);
    }
    lua_call(lua, 1, 0);
    return 0;
}

static void on_row(void *data, const TracePoint *point, const Field row[])
{
    const Callback *subscription = data;
    call_back(subscription->run, deliver_row, &(Callback){NULL, subscription->function, point, row});
}

static int start(lua_State *lua)
{
    const Run *run = lua_touserdata(lua, 1);
    Random seeds = random_stream(run->key, RANDOM_SCRIPT, STREAM_MATH);
    push_hook(lua, "start_run");
    lua_rawgeti(lua, LUA_REGISTRYINDEX, run->request->experiment->setup);
    lua_pushinteger(lua, run->request->drop_index);
    lua_pushinteger(lua, (lua_Integer)random_bits(&seeds));
    lua_call(lua, 3, 0);
    return 0;
}

static gboolean run_system(Script *script, const RunRequest *request, double *simulated_s, GError **error)
{
    g_autoptr(GPtrArray) subscriptions = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(Value) sites = params_get(request->params, "layout.file");
    if (sites && sites->type == VALUE_TEXT)
        script_note_input(script, sites->text);
    g_autoptr(Network) network =
        network_new(request->params, request->drop_index, request->threads, request->trace, error);
    if (!network)
        return FALSE;
    RandomKey key = drop_key(request->params, request->drop_index);
    Run run = {script->lua, request, network, key, random_stream(key, RANDOM_SCRIPT, STREAM_SIM), subscriptions, NULL};
    script->run = &run;
    call_back(&run, start, &run);
    GError *refusal = NULL;
    if (!run.failure && !network_run(network, &refusal))
        g_prefix_error(&refusal, "%s: ", request->experiment->origin);
    script->run = NULL;
    *simulated_s = time_to_s(events_now(network_events(network)));
    if (run.failure)
        g_clear_error(&refusal);
    else if (!refusal)
        return TRUE;
    g_propagate_error(error, run.failure ? run.failure : refusal);
    return FALSE;
}

static gboolean check_system(const Params *params, GError **error)
{
    return network_check(params, error) && network_check_deployment(params, error);
}

const ExperimentKind SYSTEM_KIND = {"system", check_system, run_system};

static Run *check_run(lua_State *lua)
{
    Run *run = script_of(lua)->run;
    if (!run)
        luaL_error(lua, "the run that this object belongs to has ended");
    return run;
}

static int now_ns(lua_State *lua)
{
    lua_pushinteger(lua, events_now(network_events(check_run(lua)->network)));
    return 1;
}

/* (time in ns, function) */
static int schedule(lua_State *lua)
{
    Run *run = check_run(lua);
    Events *events = network_events(run->network);
    Time time = luaL_checkinteger(lua, 1);
    luaL_argcheck(lua, time >= events_now(events), 1, "in the past");
    lua_settop(lua, 2);
    events_at(events, time, PHASE_SCRIPT, on_event, run, luaL_ref(lua, LUA_REGISTRYINDEX));
    return 0;
}

static int stop(lua_State *lua)
{
    events_stop(network_events(check_run(lua)->network));
    return 0;
}

/* (name, function) */
static int subscribe(lua_State *lua)
{
    Run *run = check_run(lua);
    const char *name = luaL_checkstring(lua, 1);
    lua_settop(lua, 2);
    for (int point = 0; TRACE_POINTS[point].name; point++)
        if (g_str_equal(TRACE_POINTS[point].name, name)) {
            Callback subscription = {.run = run, .function = luaL_ref(lua, LUA_REGISTRYINDEX)};
            Callback *kept = g_memdup2(&subscription, sizeof subscription);
            g_ptr_array_add(run->subscriptions, kept);
            trace_subscribe(run->request->trace, point, on_row, kept);
            return push_outcome(lua, NULL);
        }
    GError *error = NULL;
    g_autoptr(GString) names = g_string_new(NULL);
    for (const TracePoint *point = TRACE_POINTS; point->name; point++)
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", point->name);
    refuse(&error, "no trace point is named '%s'; there are %s", name, names->str);
    return push_outcome(lua, error);
}

/* (name, value) */
static int record(lua_State *lua)
{
    Run *run = check_run(lua);
    Field row[] = {field_real(time_to_s(events_now(network_events(run->network)))),
                   field_text(luaL_checkstring(lua, 1)), check_field(lua, 2)};
    trace_emit(run->request->trace, TRACE_RECORD, row, G_N_ELEMENTS(row));
    return 0;
}

static int uniform(lua_State *lua)
{
    lua_pushnumber(lua, random_uniform(&check_run(lua)->random));
    return 1;
}

/* Returns true before the value, which may be nil or false. */
static int give_reading(lua_State *lua, Value *value, GError *error)
{
    int count = push_outcome(lua, error);
    if (count == 1)
        count += push_value(lua, value);
    value_unref(value);
    return count;
}

static int param(lua_State *lua)
{
    const Params *params = check_run(lua)->request->params;
    const char *key = luaL_checkstring(lua, 1);
    GError *error = NULL;
    const ParamSpec *spec = params_find(params, key, &error);
    if (spec && (spec->flags & PARAM_NODE_ONLY))
        refuse(&error, "%s belongs to one node, whose get method gives it", key);
    return give_reading(lua, error ? NULL : params_get(params, key), error);
}

static NodeKind check_kind(lua_State *lua, int index)
{
    return luaL_checkoption(lua, index, NULL, (const char *const[]){"eNB", "UE", NULL}) ? NODE_UE : NODE_ENB;
}

/* A node takes two arguments: its kind and its id. */
static Node *check_node(lua_State *lua, int index)
{
    Network *network = check_run(lua)->network;
    NodeKind kind = check_kind(lua, index);
    lua_Integer id = luaL_checkinteger(lua, index + 1);
    luaL_argcheck(lua, id >= 1 && id <= network_count(network, kind), index + 1, "no such node");
    return network_node(network, kind, id);
}

/* From a list of {key, value}. Pushes the userdata that owns the result. */
static const Setting *check_settings(lua_State *lua, int index, int *count)
{
    luaL_checktype(lua, index, LUA_TTABLE);
    *count = lua_rawlen(lua, index);
    Setting *settings = lua_newuserdatauv(lua, *count * sizeof *settings, 0);
    for (int i = 0; i < *count; i++, lua_pop(lua, 2)) {
        lua_rawgeti(lua, index, i + 1);
        lua_geti(lua, -1, 1);
        settings[i] = (Setting){text_at(lua, -2, "key"), check_value(lua, -1)};
    }
    return settings;
}

/* (kind, settings) gives the id. */
static int add_node(lua_State *lua)
{
    int count;
    GError *error = NULL;
    const Setting *settings = check_settings(lua, 2, &count);
    Node *node = network_add(check_run(lua)->network, check_kind(lua, 1), settings, count, &error);
    if (!node)
        return push_outcome(lua, error);
    lua_pushinteger(lua, node_id(node));
    return 1;
}

/* (kind) gives the ids of the nodes that have not been removed. */
static int node_ids(lua_State *lua)
{
    Network *network = check_run(lua)->network;
    NodeKind kind = check_kind(lua, 1);
    lua_newtable(lua);
    const GPtrArray *nodes = network_nodes(network, kind);
    for (guint i = 0, listed = 0; i < nodes->len; i++)
        if (!node_removed(nodes->pdata[i])) {
            lua_pushinteger(lua, node_id(nodes->pdata[i]));
            lua_rawseti(lua, -2, ++listed);
        }
    return 1;
}

static int get_node(lua_State *lua)
{
    GError *error = NULL;
    Value *value = node_get(check_node(lua, 1), luaL_checkstring(lua, 3), &error);
    return give_reading(lua, value, error);
}

static int set_node(lua_State *lua)
{
    int count;
    GError *error = NULL;
    const Setting *settings = check_settings(lua, 3, &count);
    node_set(check_node(lua, 1), settings, count, &error);
    return push_outcome(lua, error);
}

static int send_bytes(lua_State *lua)
{
    GError *error = NULL;
    node_send(check_node(lua, 1), luaL_checkinteger(lua, 3), luaL_optstring(lua, 4, NULL), &error);
    return push_outcome(lua, error);
}

static int attach(lua_State *lua)
{
    GError *error = NULL;
    node_attach(check_node(lua, 1), check_node(lua, 3), &error);
    return push_outcome(lua, error);
}

static int remove_node(lua_State *lua)
{
    GError *error = NULL;
    node_remove(check_node(lua, 1), &error);
    return push_outcome(lua, error);
}

static int is_deciding(lua_State *lua)
{
    lua_pushboolean(lua, script_of(lua)->deciding);
    return 1;
}

const luaL_Reg SIM_FUNCTIONS[] = {
    {"now_ns", now_ns},
    {"schedule", schedule},
    {"stop", stop},
    {"subscribe", subscribe},
    {"record", record},
    {"uniform", uniform},
    {"param", param},
    {"add_node", add_node},
    {"node_ids", node_ids},
    {"get_node", get_node},
    {"set_node", set_node},
    {"send_bytes", send_bytes},
    {"attach", attach},
    {"remove_node", remove_node},
    {"is_deciding", is_deciding},
    {NULL, NULL},
};
