/* The inside of a Database, for the files of this folder. */
#pragma once

#include <signal.h>
#include <sqlite3.h>

#include "db/database.h"

struct Database {
    sqlite3 *connection;
    char *name;
    gboolean read_only, logged;
    GError *failure;
    sigset_t signals; /* that were blocked before the transaction */
};

struct Query {
    Database *database;
    sqlite3_stmt *statement;
};

/* Takes a result code of SQLite's. */
void database_note(Database *database, int status);

/* Starts `query` again, with the row that `source` has reached in its placeholders from `first` on. The earlier ones
 * keep their values. */
void query_bind_row(Query *query, int first, const Query *source);
