/* A results file, and statements on it.
 *
 * A database remembers its first failure and does nothing further until database_ok hands that over, so that a series
 * of statements needs one check, at its end. */
#pragma once

#include "core/trace.h"

typedef struct Database Database;
typedef struct Query Query;

/* The steps from an empty file to the present format: {name, SQL} pairs that end with NULLs. A file's user_version is
 * the number of steps that it has taken. */
extern const char *const MIGRATIONS[][2];

/* For writing: creates the file, or brings it up to the last of `migrations`. A newer or foreign file is refused
 * untouched. A NULL path gives an empty, temporary database. */
Database *database_open(const char *path, const char *const migrations[][2], GError **error);

/* For reading: the file is never changed, and only statements that give rows are accepted. An older format is
 * read through a temporary copy. */
Database *database_read(const char *path, GError **error);

/* Refuses what database_read would, as far as the first bytes tell. */
gboolean database_check(const char *path, GError **error);

/* Until it is closed, readers and this writer do not wait for each other, where the file system allows that. */
void database_admit_readers(Database *database);

void database_close(Database *database);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Database, database_close)

gboolean database_ok(Database *database, GError **error);

/* Signals wait until database_commit, so that none leaves a journal behind. */
void database_begin(Database *database);

/* Whether SIGINT or SIGTERM is waiting so. */
gboolean database_interrupted(void);

/* Rolls back if anything has failed since database_begin, or `error` is already set. */
gboolean database_commit(Database *database, GError **error);

/* The values of a statement's placeholders, as two arguments. */
#define WITH(...) (const Field[]){__VA_ARGS__}, (int)(sizeof((const Field[]){__VA_ARGS__}) / sizeof(Field))

void database_execute(Database *database, const char *sql, const Field values[], int count);

/* The first column of the first row; 0 if there is none. */
int64_t database_integer(Database *database, const char *sql, const Field values[], int count);

/* One statement. Never NULL: one that has failed has no rows. */
Query *query_new(Database *database, const char *sql);
void query_free(Query *query);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Query, query_free)

/* Starts it again, with a value for each placeholder. Returns `query`. */
Query *query_bind(Query *query, const Field values[], int count);

gboolean query_next(Query *query);
int query_columns(const Query *query);
const char *query_name(const Query *query, int column);

/* Text lasts until the next row. A blob comes as text. */
Field query_field(const Query *query, int column);
