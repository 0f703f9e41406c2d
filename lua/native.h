/* The module "ntisim.native", on which the Lua part of the library (lua/ntisim/) stands. That part checks what users
 * pass and words the messages. A native function that the model refuses returns nil and the reason.
 *
 * A Lua error jumps past g_autoptr, so these functions read their arguments before they allocate. */
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "core/matrix.h"
#include "lua/script.h"
#include "phy/mimo/nti.h"

typedef struct Run Run;

struct Script {
    lua_State *lua;
    GPtrArray *experiments;
    GTree *inputs;      /* from a path to its checksum */
    Script **handle;    /* counts its references, and holds NULL once the script is freed */
    Run *run;           /* while one is under way */
    gboolean deciding;  /* a rule is being asked that may not change the nodes */
    Database *database; /* while the finish functions are called */
};

extern const luaL_Reg DECLARE_FUNCTIONS[], VALUE_FUNCTIONS[], SCHEME_FUNCTIONS[], LTE_FUNCTIONS[], SIM_FUNCTIONS[],
    QUERY_FUNCTIONS[], OUTPUT_FUNCTIONS[], FILE_FUNCTIONS[], RULE_FUNCTIONS[];

extern const ExperimentKind SYSTEM_KIND;
void experiment_free(Experiment *experiment);

/* Stops the run with a copy of that error, unless it has had one. */
void run_fail(Run *run, const GError *error);

Script *script_of(lua_State *lua);

/* Makes a file part of the revision of each point. */
void script_note_input(Script *script, const char *path);

/* Pushes a function of lua/ntisim/host.lua. */
void push_hook(lua_State *lua, const char *name);

/* Calls `function` with `data` as a light userdata, and turns a Lua error into a GError with its traceback. */
gboolean call_protected(lua_State *lua, lua_CFunction function, void *data, GError **error);

/* Returns true to Lua, or nil and the message of `error`, which it frees. */
int push_outcome(lua_State *lua, GError *error);

/* A box hands a pointer to Lua's collector. Its type is a name. */
void push_box(lua_State *lua, const char *type, void *pointer, GDestroyNotify destroy);
void *check_box(lua_State *lua, int index, const char *type);

/* Matrices cross as a flat list of real and imaginary parts, row by row, with the fields `rows` and `cols`.
 * check_matrix pushes the userdata that owns its result. */
const Matrix *check_matrix(lua_State *lua, int index);
void push_matrix(lua_State *lua, const Matrix *matrix);

/* As boxes, with a reference of their own. */
void push_nti_list(lua_State *lua, const GPtrArray *list);
const Nti *check_nti(lua_State *lua, int index);
const Value *check_value(lua_State *lua, int index);

/* Hands the reference to Lua, as a box. Returns 1. */
int give_value(lua_State *lua, Value *value);

/* Pushes the value in Lua's terms, and for an object the name of that type. Returns how many it pushed. */
int push_value(lua_State *lua, const Value *value);

void push_rule(lua_State *lua, const Value *value); /* its function */
void push_field(lua_State *lua, Field field);
void set_field(lua_State *lua, const char *name, Field field); /* of the table on top */
Field check_field(lua_State *lua, int index);

/* A field of the table at `index`. Text lasts as long as the table holds it. */
lua_Integer integer_at(lua_State *lua, int index, const char *name);
double number_at(lua_State *lua, int index, const char *name); /* or NAN */
const char *text_at(lua_State *lua, int index, const char *name);
