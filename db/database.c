#include "db/database.h"

#include <errno.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "db/functions.h"
#include "db/summary.h"

enum { APPLICATION_ID = 0x4e544953 /* "NTIS" */, LOCK_WAIT_MS = 60000, LOCK_RETRY_MS = 5 };

struct Database {
    sqlite3 *connection;
    char *name;
    gboolean read_only;
    GError *failure;
    sigset_t signals; /* that were blocked before the transaction */
};

struct Query {
    Database *database;
    sqlite3_stmt *statement;
};

static void note(Database *database, int status)
{
    if (database->failure || status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return;
    gboolean users = status == SQLITE_CANTOPEN || status == SQLITE_NOTADB || status == SQLITE_CORRUPT ||
                     (database->read_only && (status == SQLITE_ERROR || status == SQLITE_MISMATCH));
    const char *cause = sqlite3_errmsg(database->connection);
    if (sqlite3_extended_errcode(database->connection) == SQLITE_READONLY_ROLLBACK)
        cause = "a run was cut off while it was being stored; run the same command again to mend the file";
    g_set_error(&database->failure, NTISIM_ERROR, users ? NTISIM_ERROR_INPUT : NTISIM_ERROR_FAILED, "%s: %s",
                database->name, cause);
}

static void execute_script(Database *database, const char *sql)
{
    if (!database->failure)
        note(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
}

static int count_steps(const char *const migrations[][2])
{
    int count = 0;
    while (migrations[count][0])
        count++;
    return count;
}

static gboolean check_format(const char *path, int64_t format, int known, GError **error)
{
    return (format >= 0 && format <= known) ||
           refuse(error, "%s is from a newer ntisim: its format is %" G_GINT64_FORMAT ", and this one knows up to %d",
                  path, format, known);
}

/* Reads the header itself, because SQLite may recover or checkpoint a file merely by opening it. */
static gboolean check_header(const char *path, gboolean may_be_new, int known, GError **error)
{
    enum { WORDS = 25, USER_VERSION = 15, APPLICATION = 17 };
    static const char MAGIC[] = "SQLite format 3";
    uint32_t header[WORDS] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return (may_be_new && errno == ENOENT) || refuse(error, "%s: %s", path, g_strerror(errno));
    size_t size = fread(header, 1, sizeof header, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return refuse(error, "%s: %s", path, g_strerror(cause));
    if (size == 0 && may_be_new)
        return TRUE;
    if (memcmp(header, MAGIC, sizeof MAGIC) != 0 || GUINT32_FROM_BE(header[APPLICATION]) != APPLICATION_ID)
        return refuse(error, "%s is not an ntisim database", path);
    return check_format(path, GUINT32_FROM_BE(header[USER_VERSION]), known, error);
}

static int wait_for_lock(void *unused G_GNUC_UNUSED, int tries)
{
    sigset_t pending;
    sigpending(&pending);
    if (sigismember(&pending, SIGINT) || sigismember(&pending, SIGTERM) || tries >= LOCK_WAIT_MS / LOCK_RETRY_MS)
        return FALSE;
    g_usleep(LOCK_RETRY_MS * G_TIME_SPAN_MILLISECOND);
    return TRUE;
}

static Database *connect_to(const char *path, int flags)
{
    Database *database = g_new0(Database, 1);
    database->name = g_strdup(path ? path : "the empty database");
    database->read_only = flags == SQLITE_OPEN_READONLY;
    /* In full, so that no name is taken for a URI or for ":memory:". Without one, SQLite makes a file if it must. */
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *full =
        !path ? g_strdup("") : g_build_filename(g_path_is_absolute(path) ? "/" : folder, path, NULL);
    note(database, sqlite3_open_v2(full, &database->connection, flags | SQLITE_OPEN_NOMUTEX, NULL));
    sqlite3_busy_handler(database->connection, wait_for_lock, NULL);
    functions_register(database->connection);
    return database;
}

/* Foreign keys are still off here, so a step may rebuild a table without losing the rows that refer to it. */
static gboolean migrate(Database *database, const char *const migrations[][2], GError **error)
{
    int known = count_steps(migrations);
    database_begin(database);
    int64_t format = database_integer(database, "PRAGMA user_version", NULL, 0);
    if (check_format(database->name, format, known, error) && format < known) {
        for (int64_t step = format; step < known; step++)
            execute_script(database, migrations[step][1]);
        if (migrations == MIGRATIONS)
            summary_rebuild(database);
        g_autofree char *stamp =
            g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %d", APPLICATION_ID, known);
        execute_script(database, stamp);
    }
    return database_commit(database, error);
}

Database *database_open(const char *path, const char *const migrations[][2], GError **error)
{
    if (path && !check_header(path, TRUE, count_steps(migrations), error))
        return NULL;
    g_autoptr(Database) database = connect_to(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (!migrate(database, migrations, error))
        return NULL;
    execute_script(database, "PRAGMA foreign_keys = ON");
    return database_ok(database, error) ? g_steal_pointer(&database) : NULL;
}

/* A temporary copy in the present format. */
static Database *migrated_copy(Database *old, GError **error)
{
    g_autoptr(Database) copy = connect_to(NULL, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    g_free(copy->name);
    copy->name = g_strdup(old->name);
    sqlite3_backup *backup = sqlite3_backup_init(copy->connection, "main", old->connection, "main");
    int status = backup ? sqlite3_backup_step(backup, -1) : SQLITE_ERROR;
    sqlite3_backup_finish(backup);
    note(copy, status);
    if (!migrate(copy, MIGRATIONS, error))
        return NULL;
    copy->read_only = TRUE;
    return g_steal_pointer(&copy);
}

Database *database_read(const char *path, GError **error)
{
    if (!check_header(path, FALSE, count_steps(MIGRATIONS), error))
        return NULL;
    g_autoptr(Database) database = connect_to(path, SQLITE_OPEN_READONLY);
    int64_t format = database_integer(database, "PRAGMA user_version", NULL, 0);
    if (!database_ok(database, error))
        return NULL;
    return format == count_steps(MIGRATIONS) ? g_steal_pointer(&database) : migrated_copy(database, error);
}

void database_close(Database *database)
{
    if (!database)
        return;
    sqlite3_close(database->connection);
    g_clear_error(&database->failure);
    g_free(database->name);
    g_free(database);
}

gboolean database_ok(Database *database, GError **error)
{
    if (!database->failure)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&database->failure));
    return FALSE;
}

void database_begin(Database *database)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &database->signals);
    execute_script(database, "BEGIN IMMEDIATE");
}

gboolean database_commit(Database *database, GError **error)
{
    g_assert(error);
    if (!*error)
        execute_script(database, "COMMIT");
    if (!sqlite3_get_autocommit(database->connection))
        sqlite3_exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
    sigprocmask(SIG_SETMASK, &database->signals, NULL);
    return database_ok(database, *error ? NULL : error) && !*error;
}

void database_execute(Database *database, const char *sql, const Field values[], int count)
{
    database_integer(database, sql, values, count);
}

int64_t database_integer(Database *database, const char *sql, const Field values[], int count)
{
    Query *query = query_bind(query_new(database, sql), values, count);
    int64_t integer = query_next(query) ? sqlite3_column_int64(query->statement, 0) : 0;
    query_free(query);
    return integer;
}

static gboolean is_blank(Database *database, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    gboolean blank = sqlite3_prepare_v2(database->connection, sql, -1, &statement, NULL) == SQLITE_OK && !statement;
    sqlite3_finalize(statement);
    return blank;
}

Query *query_new(Database *database, const char *sql)
{
    Query *query = g_new0(Query, 1);
    query->database = database;
    const char *rest = "";
    if (!database->failure)
        note(database, sqlite3_prepare_v2(database->connection, sql, -1, &query->statement, &rest));
    if (database->failure)
        return query;
    if (!query->statement || (*rest && !is_blank(database, rest)))
        refuse(&database->failure, "%s: a query is exactly one SQL statement", database->name);
    else if (database->read_only && (!sqlite3_stmt_readonly(query->statement) || query_columns(query) == 0))
        refuse(&database->failure, "%s is opened read-only, for statements that give rows", database->name);
    return query;
}

void query_free(Query *query)
{
    sqlite3_finalize(query->statement);
    g_free(query);
}

static int bind_field(sqlite3_stmt *statement, int place, Field field)
{
    switch (field.type) {
    case FIELD_NULL:
        return sqlite3_bind_null(statement, place);
    case FIELD_REAL:
        return sqlite3_bind_double(statement, place, field.real);
    case FIELD_TEXT:
        return sqlite3_bind_text(statement, place, field.text, -1, SQLITE_TRANSIENT);
    default:
        return sqlite3_bind_int64(statement, place, field.integer);
    }
}

Query *query_bind(Query *query, const Field values[], int count)
{
    Database *database = query->database;
    sqlite3_reset(query->statement);
    int wanted = sqlite3_bind_parameter_count(query->statement);
    if (!database->failure && count != wanted)
        refuse(&database->failure, "%s: the statement has %d placeholders, and %d values were given", database->name,
               wanted, count);
    for (int i = 0; i < count && !database->failure; i++)
        note(database, bind_field(query->statement, i + 1, values[i]));
    return query;
}

gboolean query_next(Query *query)
{
    if (query->database->failure)
        return FALSE;
    int status = sqlite3_step(query->statement);
    note(query->database, status);
    return status == SQLITE_ROW;
}

int query_columns(const Query *query)
{
    return sqlite3_column_count(query->statement);
}

const char *query_name(const Query *query, int column)
{
    return sqlite3_column_name(query->statement, column);
}

Field query_field(const Query *query, int column)
{
    switch (sqlite3_column_type(query->statement, column)) {
    case SQLITE_INTEGER:
        return field_integer(sqlite3_column_int64(query->statement, column));
    case SQLITE_FLOAT:
        return field_real(sqlite3_column_double(query->statement, column));
    default:
        return field_text((const char *)sqlite3_column_text(query->statement, column));
    }
}
