/* ntisim query */
#include "cli/query.h"

#include "cli/command.h"

Table *table_for_query(Format format, const Query *query)
{
    g_autofree const char **names = g_new0(const char *, query_columns(query) + 1);
    for (int i = 0; i < query_columns(query); i++)
        names[i] = query_name(query, i);
    return table_new(format, names);
}

void table_add_from(Table *table, const Query *query)
{
    Field *row = g_new(Field, query_columns(query));
    for (int i = 0; i < query_columns(query); i++)
        row[i] = query_field(query, i);
    table_add(table, row);
    g_free(row);
}

static gboolean print_query(const char *path, const char *sql, Format format, GError **error)
{
    g_autoptr(Database) database = database_read(path, error);
    if (!database)
        return FALSE;
    g_autoptr(Query) query = query_bind(query_new(database, sql), NULL, 0);
    gboolean more = query_next(query);
    if (!database_ok(database, error))
        return FALSE;
    g_autoptr(Table) table = table_for_query(format, query);
    for (; more; more = query_next(query))
        table_add_from(table, query);
    if (!database_ok(database, error))
        return FALSE;
    table_end(table);
    return TRUE;
}

Status command_query(char **arguments)
{
    static const Usage usage = {"FILE.db SQL", "Prints the rows of one SQL statement. The file is not changed.", 2, 2};
    g_autofree char *format_name = NULL;
    g_autoptr(GError) error = NULL;
    Format format;
    g_auto(GStrv) operands =
        command_parse(arguments, &usage, (GOptionEntry[]){FORMAT_OPTION(&format_name), {NULL}}, &error);
    if (operands && format_named(format_name, &format, &error))
        print_query(operands[0], operands[1], format, &error);
    return report_error(error);
}
