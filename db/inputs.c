#include "db/inputs.h"

#include <glib/gstdio.h>

#include "db/connection.h"

void inputs_keep(Database *database, const char *path, const char *sha256)
{
    GStatBuf about;
    if (!sha256 || database_integer(database, "SELECT 1 FROM input_files WHERE sha256 = ?", WITH(field_text(sha256))) ||
        g_stat(path, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size > (off_t)INPUT_MAX_MIB << 20)
        return;
    g_autofree char *content = NULL;
    gsize size;
    if (!g_file_get_contents(path, &content, &size, NULL))
        return;
    g_autofree char *checksum = g_compute_checksum_for_data(G_CHECKSUM_SHA256, (guchar *)content, size);
    if (!g_str_equal(checksum, sha256))
        return;
    g_autoptr(Query) insert = query_new(database, "INSERT INTO input_files VALUES (?, ?)");
    query_bind(insert, WITH(field_text(sha256), field_text(NULL)));
    database_note(database, sqlite3_bind_blob(insert->statement, 2, content, size, SQLITE_STATIC));
    query_next(insert);
}

void inputs_keep_run(Database *database, int64_t point_id, int drop_index)
{
    g_autoptr(Query) inputs =
        query_new(database, "SELECT path, sha256 FROM all_inputs WHERE point_id = ? AND drop_index = ?");
    for (query_bind(inputs, WITH(field_integer(point_id), field_integer(drop_index))); query_next(inputs);)
        inputs_keep(database, query_field(inputs, 0).text, query_field(inputs, 1).text);
}

GBytes *inputs_content(Database *database, const char *sha256)
{
    g_autoptr(Query) query = query_new(database, "SELECT content FROM input_files WHERE sha256 = ?");
    if (!query_next(query_bind(query, WITH(field_text(sha256)))))
        return NULL;
    const void *content = sqlite3_column_blob(query->statement, 0);
    return g_bytes_new(content, sqlite3_column_bytes(query->statement, 0));
}
