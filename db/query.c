/* Statements. */
#include "core/error.h"
#include "db/connection.h"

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
        database_note(database, sqlite3_prepare_v2(database->connection, sql, -1, &query->statement, &rest));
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
        database_note(database, bind_field(query->statement, i + 1, values[i]));
    return query;
}

gboolean query_next(Query *query)
{
    if (query->database->failure)
        return FALSE;
    int status = sqlite3_step(query->statement);
    database_note(query->database, status);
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

void query_bind_row(Query *query, int first, const Query *source)
{
    sqlite3_reset(query->statement);
    for (int i = 0; i < query_columns(source) && !query->database->failure; i++)
        database_note(query->database,
                      sqlite3_bind_value(query->statement, first + i, sqlite3_column_value(source->statement, i)));
}
