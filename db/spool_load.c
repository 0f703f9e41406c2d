#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "db/connection.h"
#include "db/spool.h"
#include "db/spool_format.h"

/* One table of a spool, which SQLite reads as a virtual table. One statement then takes in all its rows, and appends
 * each without a search: that is twice as fast as a statement for each. */
typedef struct {
    sqlite3_vtab_cursor cursor;
    sqlite3_vtab table;
    int file, number, columns;
    off_t next_head;
    GByteArray *block;
    const guchar *at;
    int64_t row_index;
    gboolean ended, cut;
    Field row[MAX_COLUMNS];
} Reader;

static gboolean read_block(Reader *reader)
{
    Head head;
    do {
        reader->cut |= pread(reader->file, &head, sizeof head, reader->next_head) != sizeof head;
        if (reader->cut || head.table == END)
            return FALSE;
        reader->next_head += sizeof head + head.size;
    } while (head.table != reader->number);
    reader->at = g_byte_array_set_size(reader->block, head.size)->data;
    reader->cut = pread(reader->file, reader->block->data, head.size, reader->next_head - head.size) != head.size;
    return !reader->cut;
}

static inline void take(Reader *reader, void *value, size_t size)
{
    memcpy(value, reader->at, size);
    reader->at += size;
}

static inline Field take_field(Reader *reader)
{
    Field field = field_integer(*reader->at++);
    if (field.integer < TAG_NULL)
        return field;
    if (field.integer == TAG_TEXT) {
        field = field_text((const char *)reader->at);
        reader->at += strlen(field.text) + 1;
    } else if (field.integer == TAG_INT32) {
        int32_t integer;
        take(reader, &integer, sizeof integer);
        field.integer = integer;
    } else if (field.integer == TAG_NULL) {
        field.type = FIELD_NULL;
    } else {
        field.type = field.integer == TAG_REAL ? FIELD_REAL : FIELD_INTEGER;
        take(reader, &field.integer, sizeof field.integer); /* or the bits of a real */
    }
    return field;
}

static int next_row(sqlite3_vtab_cursor *cursor)
{
    Reader *reader = (Reader *)cursor;
    reader->ended = reader->at == reader->block->data + reader->block->len && !read_block(reader);
    for (int i = 0; !reader->ended && i < reader->columns; i++)
        reader->row[i] = take_field(reader);
    reader->row_index++;
    return SQLITE_OK;
}

static int first_row(sqlite3_vtab_cursor *cursor, int plan G_GNUC_UNUSED, const char *plan_text G_GNUC_UNUSED,
                     int count G_GNUC_UNUSED, sqlite3_value **values G_GNUC_UNUSED)
{
    return next_row(cursor);
}

static int has_ended(sqlite3_vtab_cursor *cursor)
{
    return ((Reader *)cursor)->ended;
}

static int give_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column)
{
    const Field *field = &((Reader *)cursor)->row[column];
    if (field->type == FIELD_INTEGER)
        sqlite3_result_int64(context, field->integer);
    else if (field->type == FIELD_REAL)
        sqlite3_result_double(context, field->real);
    else if (field->type == FIELD_TEXT)
        sqlite3_result_text(context, field->text, -1, SQLITE_STATIC);
    return SQLITE_OK;
}

static int give_row_index(sqlite3_vtab_cursor *cursor, sqlite3_int64 *row_index)
{
    *row_index = ((Reader *)cursor)->row_index;
    return SQLITE_OK;
}

static int connect_table(sqlite3 *connection, void *data, int count G_GNUC_UNUSED,
                         const char *const *arguments G_GNUC_UNUSED, sqlite3_vtab **table, char **error G_GNUC_UNUSED)
{
    Reader *reader = data;
    g_autoptr(GString) sql = g_string_new("CREATE TABLE spool (");
    for (int i = 0; i < reader->columns; i++)
        g_string_append_printf(sql, "c%d%c", i, i + 1 < reader->columns ? ',' : ')');
    *table = &reader->table;
    return sqlite3_declare_vtab(connection, sql->str);
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor)
{
    *cursor = G_STRUCT_MEMBER_P(table, -G_STRUCT_OFFSET(Reader, table));
    return SQLITE_OK;
}

static int plan_scan(sqlite3_vtab *table G_GNUC_UNUSED, sqlite3_index_info *plan G_GNUC_UNUSED)
{
    return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *cursor G_GNUC_UNUSED)
{
    return SQLITE_OK;
}

static int disconnect_table(sqlite3_vtab *table G_GNUC_UNUSED)
{
    return SQLITE_OK;
}

static const sqlite3_module SPOOL_TABLE = {
    .xConnect = connect_table,
    .xBestIndex = plan_scan,
    .xDisconnect = disconnect_table,
    .xOpen = open_cursor,
    .xClose = close_cursor,
    .xFilter = first_row,
    .xNext = next_row,
    .xEof = has_ended,
    .xColumn = give_column,
    .xRowid = give_row_index,
};

/* OR FAIL spares a journal for the statement. The caller's transaction is rolled back anyway. */
static char *insert_statement(Reader *reader)
{
    GString *sql = g_string_new(NULL);
    g_string_printf(sql, "INSERT OR FAIL INTO all_%s (point_id, drop_index, row_index", take_field(reader).text);
    reader->columns = take_field(reader).integer;
    for (int i = 0; i < reader->columns; i++)
        g_string_append_printf(sql, ", \"%s\"", take_field(reader).text);
    return g_string_free(g_string_append(sql, ") SELECT ?, ?, rowid, * FROM spool"), FALSE);
}

gboolean spool_load(int file, Database *database, int64_t point_id, int drop_index, GError **error)
{
    g_autoptr(GByteArray) block = g_byte_array_new();
    Reader reader = {.file = file, .block = block};
    /* The run is known to be there, so it need not be looked up for each row. */
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_ENABLE_FKEY, FALSE, NULL);
    for (; read_block(&reader); reader.number++, reader.next_head = reader.row_index = 0) {
        g_autofree char *sql = insert_statement(&reader);
        database_note(database, sqlite3_create_module(database->connection, "spool", &SPOOL_TABLE, &reader));
        database_execute(database, sql, WITH(field_integer(point_id), field_integer(drop_index)));
        sqlite3_create_module(database->connection, "spool", NULL, NULL);
    }
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_ENABLE_FKEY, TRUE, NULL);
    if (reader.cut)
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "the spooled results cannot be read to their end");
    return !reader.cut;
}
