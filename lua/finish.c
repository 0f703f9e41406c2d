/* What reads the results from Lua: the ntisim.finish functions, figures and the report. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/error.h"
#include "db/spool.h"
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

static void push_contents(lua_State *lua, int file)
{
    luaL_Buffer buffer;
    ssize_t size = MAX(lseek(file, 0, SEEK_END), 0);
    size = pread(file, luaL_buffinitsize(lua, &buffer, size), size, 0);
    luaL_pushresultsize(&buffer, MAX(size, 0));
}

/* (commands) gives whether gnuplot succeeded, its output and its messages; or nil and why it could not start. No shell
 * is involved, nor the user's own gnuplot settings. */
static int run_gnuplot(lua_State *lua)
{
    size_t size;
    const char *commands = luaL_checklstring(lua, 1, &size);
    const char *arguments[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
    int files[3] = {-1, -1, -1}, status = -1;
    GError *error = NULL;
    GPid process;
    for (int i = 0; i < 3 && !error; i++)
        files[i] = spool_file_new(&error);
    if (!error && pwrite(files[0], commands, size, 0) != (ssize_t)size)
        g_set_error(&error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "there is no room in %s", g_get_tmp_dir());
    if (!error &&
        g_spawn_async_with_fds(NULL, (char **)arguments, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL,
                               NULL, &process, files[0], files[1], files[2], &error)) {
        waitpid(process, &status, 0);
        lua_pushboolean(lua, status == 0);
        push_contents(lua, files[1]);
        push_contents(lua, files[2]);
    }
    for (int i = 0; i < 3 && files[i] >= 0; i++)
        close(files[i]);
    return error ? push_outcome(lua, error) : 3;
}

static void write_through(const char *path, const char *bytes, size_t size, GError **error)
{
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    int cause = file < 0 ? errno : spool_file_append(file, bytes, size);
    if (file >= 0)
        close(file);
    if (cause)
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "%s: %s", path, g_strerror(cause));
}

/* (path, bytes) replaces a file whole, or not at all. A link, a pipe or a device stays, and is written through. */
static int write_file(lua_State *lua)
{
    size_t size;
    const char *path = luaL_checkstring(lua, 1), *bytes = luaL_checklstring(lua, 2, &size);
    GError *error = NULL;
    struct stat about;
    if (lstat(path, &about) == 0 && !S_ISREG(about.st_mode))
        write_through(path, bytes, size, &error);
    else
        g_file_set_contents(path, bytes, size, &error);
    return push_outcome(lua, error);
}

static int valid_utf8(lua_State *lua)
{
    char *valid = g_utf8_make_valid(luaL_checkstring(lua, 1), -1);
    lua_pushstring(lua, valid);
    g_free(valid);
    return 1;
}

const luaL_Reg QUERY_FUNCTIONS[] = {{"query_rows", query_rows},   {"query_lists", query_lists},
                                    {"run_gnuplot", run_gnuplot}, {"write_file", write_file},
                                    {"valid_utf8", valid_utf8},   {NULL, NULL}};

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
