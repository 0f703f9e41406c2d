#include "db/database.h"

#include <errno.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/vfs.h>

#include "core/error.h"
#include "db/connection.h"
#include "db/functions.h"
#include "db/summary.h"

enum { APPLICATION_ID = 0x4e544953 /* "NTIS" */, LOCK_WAIT_MS = 60000, LOCK_RETRY_MS = 5 };

void database_note(Database *database, int status)
{
    if (database->failure || status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return;
    gboolean users = status == SQLITE_CANTOPEN || status == SQLITE_NOTADB || status == SQLITE_CORRUPT ||
                     (database->read_only && (status == SQLITE_ERROR || status == SQLITE_MISMATCH));
    const char *cause = sqlite3_errmsg(database->connection);
    if (sqlite3_extended_errcode(database->connection) == SQLITE_READONLY_ROLLBACK)
        cause = "a run was cut off while it was being stored; run the same command again to mend the file";
    if (status == SQLITE_BUSY)
        cause = "another program keeps the file locked; try again once it has finished";
    g_set_error(&database->failure, NTISIM_ERROR, users ? NTISIM_ERROR_INPUT : NTISIM_ERROR_FAILED, "%s: %s",
                database->name, cause);
}

static void execute_script(Database *database, const char *sql)
{
    if (!database->failure)
        database_note(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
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

gboolean database_interrupted(void)
{
    sigset_t pending;
    sigpending(&pending);
    return sigismember(&pending, SIGINT) || sigismember(&pending, SIGTERM);
}

static int wait_for_lock(void *unused G_GNUC_UNUSED, int tries)
{
    if (database_interrupted() || tries >= LOCK_WAIT_MS / LOCK_RETRY_MS)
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
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); /* spares a lock at each allocation; only the first call counts */
    database_note(database, sqlite3_open_v2(full, &database->connection, flags | SQLITE_OPEN_NOMUTEX, NULL));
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
    execute_script(database, "PRAGMA page_size = 16384"); /* of a new file; large pages take a trace in faster */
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
    database_note(copy, status);
    if (!migrate(copy, MIGRATIONS, error))
        return NULL;
    copy->read_only = TRUE;
    return g_steal_pointer(&copy);
}

gboolean database_check(const char *path, GError **error)
{
    return check_header(path, FALSE, count_steps(MIGRATIONS), error);
}

Database *database_read(const char *path, GError **error)
{
    if (!database_check(path, error))
        return NULL;
    g_autoptr(Database) database = connect_to(path, SQLITE_OPEN_READONLY);
    int64_t format = database_integer(database, "PRAGMA user_version", NULL, 0);
    if (!database_ok(database, error))
        return NULL;
    return format == count_steps(MIGRATIONS) ? g_steal_pointer(&database) : migrated_copy(database, error);
}

/* A write-ahead log needs memory that all users of the file share, which a network's file system cannot give. */
static gboolean is_on_this_machine(const char *path)
{
    enum { ZFS_MAGIC = 0x2fc12fc1 };
    static const uint32_t local[] = {EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC,    F2FS_SUPER_MAGIC,
                                     TMPFS_MAGIC,      ZFS_MAGIC,       OVERLAYFS_SUPER_MAGIC};
    struct statfs about;
    if (statfs(path, &about) != 0)
        return FALSE;
    for (size_t i = 0; i < G_N_ELEMENTS(local); i++)
        if ((uint32_t)about.f_type == local[i])
            return TRUE;
    return FALSE;
}

/* The log is copied into the file after each transaction, so that a crash seldom leaves a run in the log alone. */
void database_admit_readers(Database *database)
{
    database->logged = is_on_this_machine(sqlite3_db_filename(database->connection, "main"));
    if (database->logged)
        sqlite3_exec(database->connection,
                     "PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 1; PRAGMA synchronous = NORMAL;"
                     " PRAGMA journal_size_limit = 16000000",
                     NULL, NULL, NULL);
}

/* A file that keeps its log cannot be read in a folder that is read-only. It does while another program has it open. */
static void leave_log(Database *database)
{
    int tries = g_random_int_range(10, 40); /* so that of two writers that end together, one gives up first */
    sqlite3_busy_handler(database->connection, NULL, NULL);
    for (int i = 0; i < tries; i++) {
        if (sqlite3_exec(database->connection, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL) != SQLITE_BUSY)
            return;
        g_usleep(LOCK_RETRY_MS * G_TIME_SPAN_MILLISECOND);
    }
}

void database_close(Database *database)
{
    if (!database)
        return;
    if (database->logged)
        leave_log(database);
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
