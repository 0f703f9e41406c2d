/* What figures and the report need of the system: gnuplot, and files to write. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/error.h"
#include "db/spool.h"
#include "lua/native.h"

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

const luaL_Reg OUTPUT_FUNCTIONS[] = {
    {"run_gnuplot", run_gnuplot}, {"write_file", write_file}, {"valid_utf8", valid_utf8}, {NULL, NULL}};
