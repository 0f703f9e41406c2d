#include "db/tables.h"

static void stored_table_clear(StoredTable *table)
{
    g_free(table->name);
    g_free(table->select);
    g_free(table->insert);
}

GArray *tables_list(Database *database)
{
    enum { NAME, OF_RUNS, COLUMNS, PLACEHOLDERS };
    g_autoptr(Query) found = query_new(
        database, "SELECT t.name, max(c.name = 'drop_index'), group_concat(printf('\"%w\"', c.name)), group_concat('?')"
                  " FROM sqlite_master AS t, pragma_table_info(t.name) AS c"
                  " WHERE t.type = 'table' AND t.name GLOB 'all_*' AND t.name NOT GLOB '*[^a-z0-9_]*'"
                  "  AND t.name != 'all_points' AND c.name != 'point_id'"
                  "  AND 'point_id' IN (SELECT name FROM pragma_table_info(t.name))"
                  " GROUP BY t.name ORDER BY t.name != 'all_runs', t.name");
    GArray *tables = g_array_new(FALSE, FALSE, sizeof(StoredTable));
    g_array_set_clear_func(tables, (GDestroyNotify)stored_table_clear);
    while (query_next(found)) {
        const char *name = query_field(found, NAME).text, *columns = query_field(found, COLUMNS).text;
        StoredTable table = {g_strdup(name), .of_runs = query_field(found, OF_RUNS).integer != 0};
        table.select = g_strdup_printf("SELECT %s FROM %s WHERE point_id = ?%s", columns, name,
                                       table.of_runs ? " AND drop_index = ?" : "");
        table.insert = g_strdup_printf("INSERT INTO %s (point_id, %s) VALUES (?, %s)", name, columns,
                                       query_field(found, PLACEHOLDERS).text);
        g_array_append_val(tables, table);
    }
    return tables;
}
