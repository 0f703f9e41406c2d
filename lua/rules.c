/* A script's functions as the values of parameters. lua/ntisim/rules.lua has each one's arguments and checks. */
#include "core/rule.h"
#include "lua/native.h"

/* The places in a rule's table. The last three are filled anew for each call, so that a call makes no garbage. */
enum { FUNCTION = 1, ADAPTER, FACT_TABLE, SERIES_TABLE, ANSWER_TABLE };

typedef struct {
    Rule rule;
    Script **script; /* holds NULL once the script has been freed, which a value may outlast */
    int table;       /* a reference in Lua's registry */
} ScriptRule;

typedef struct {
    int table;
    const Question *question;
    double *answers;
} Call;

static void fill_series(lua_State *lua, const Series *series, int length)
{
    luaL_getsubtable(lua, -1, series->name);
    for (int i = 0; i < length; i++) {
        push_field(lua, series->values[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_pop(lua, 1);
}

/* The adapter takes the facts, the series, the answers to fill in, and the length of the series. */
static int deliver_question(lua_State *lua)
{
    const Call *call = lua_touserdata(lua, 1);
    const Question *question = call->question;
    lua_rawgeti(lua, LUA_REGISTRYINDEX, call->table);
    lua_rawgeti(lua, 2, ADAPTER);
    lua_rawgeti(lua, 2, FACT_TABLE);
    for (const Fact *fact = question->facts; fact->name; fact++) {
        push_field(lua, fact->value);
        lua_setfield(lua, -2, fact->name);
    }
    lua_rawgeti(lua, 2, SERIES_TABLE);
    for (const Series *series = question->series; series && series->name; series++)
        fill_series(lua, series, question->length);
    lua_rawgeti(lua, 2, ANSWER_TABLE);
    lua_pushinteger(lua, question->length);
    lua_call(lua, 4, 0);
    lua_rawgeti(lua, 2, ANSWER_TABLE);
    for (int i = 0; i < question->answers; i++, lua_pop(lua, 1))
        call->answers[i] = lua_rawgeti(lua, -1, i + 1) == LUA_TNUMBER ? lua_tonumber(lua, -1) : NAN;
    return 0;
}

/* The function may replace itself, and so free the rule. */
static gboolean ask(const Rule *rule, const Question *question, double answers[], GError **error)
{
    const ScriptRule *own = (const ScriptRule *)rule;
    Script *script = *own->script;
    gboolean was_deciding = script->deciding;
    script->deciding |= !question->may_act;
    gboolean answered = call_protected(script->lua, deliver_question, &(Call){own->table, question, answers}, error);
    script->deciding = was_deciding;
    if (!answered && script->run)
        run_fail(script->run, *error);
    return answered;
}

static void rule_free(void *data)
{
    ScriptRule *rule = data;
    if (*rule->script && lua_checkstack((*rule->script)->lua, 2))
        luaL_unref((*rule->script)->lua, LUA_REGISTRYINDEX, rule->table);
    g_rc_box_release(rule->script);
    g_free(rule);
}

/* (label, function, adapter) */
static int function_value(lua_State *lua)
{
    const char *label = luaL_checkstring(lua, 1);
    lua_settop(lua, 3);
    lua_createtable(lua, ANSWER_TABLE, 0);
    for (int place = FUNCTION; place <= ANSWER_TABLE; place++) {
        if (place <= ADAPTER)
            lua_pushvalue(lua, place + 1);
        else
            lua_newtable(lua);
        lua_rawseti(lua, -2, place);
    }
    int table = luaL_ref(lua, LUA_REGISTRYINDEX);
    ScriptRule rule = {{ask}, g_rc_box_acquire(script_of(lua)->handle), table};
    return give_value(lua, value_object(VALUE_FUNCTION, label, g_memdup2(&rule, sizeof rule), rule_free));
}

void push_rule(lua_State *lua, const Value *value)
{
    lua_rawgeti(lua, LUA_REGISTRYINDEX, ((const ScriptRule *)value->object)->table);
    lua_rawgeti(lua, -1, FUNCTION);
    lua_remove(lua, -2);
}

const luaL_Reg RULE_FUNCTIONS[] = {{"function_value", function_value}, {NULL, NULL}};
