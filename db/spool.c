/* A spool is a series of records, each a list of fields. Its first field says what it is: text declares the next table
 * and is followed by the names of its columns, an integer is the number of a table and is followed by a row, and a
 * null ends the spool. */
#include "db/spool.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"

enum { MAX_FIELDS = 64, KEY_FIELDS = 3 };

struct Spool {
    FILE *file;
    GPtrArray *declared; /* of TracePoint */
    int cause;           /* the errno of the first write that failed */
};

int spool_file_new(GError **error)
{
    g_autofree char *path = NULL;
    int file = g_file_open_tmp("ntisim-XXXXXX", &path, error);
    if (file >= 0)
        unlink(path);
    return file;
}

Spool *spool_new(int file)
{
    Spool *spool = g_new(Spool, 1);
    *spool = (Spool){fdopen(file, "wb"), g_ptr_array_new(), 0};
    g_assert(spool->file);
    return spool;
}

static void write_field(FILE *file, Field field)
{
    putc_unlocked(field.type, file);
    if (field.type == FIELD_TEXT)
        fwrite_unlocked(field.text, 1, strlen(field.text) + 1, file);
    else if (field.type != FIELD_NULL)
        fwrite_unlocked(&field.integer, sizeof field.integer, 1, file); /* or the bits of a real */
}

static void write_head(FILE *file, Field first, int following)
{
    g_assert(following < MAX_FIELDS);
    putc_unlocked(following, file);
    write_field(file, first);
}

void spool_add(void *data, const TracePoint *point, const Field row[])
{
    Spool *spool = data;
    int count = 0;
    while (point->columns[count].name)
        count++;
    guint table;
    if (!g_ptr_array_find(spool->declared, point, &table)) {
        table = spool->declared->len;
        g_ptr_array_add(spool->declared, (void *)point);
        write_head(spool->file, field_text(point->table), count);
        for (int i = 0; i < count; i++)
            write_field(spool->file, field_text(point->columns[i].name));
    }
    write_head(spool->file, field_integer(table), count);
    for (int i = 0; i < count; i++)
        write_field(spool->file, row[i]);
    if (!spool->cause && ferror_unlocked(spool->file))
        spool->cause = errno;
}

gboolean spool_finish(Spool *spool, GError **error)
{
    if (!spool->cause)
        write_head(spool->file, field_text(NULL), 0);
    int cause = fclose(spool->file) != 0 ? errno : spool->cause;
    g_ptr_array_unref(spool->declared);
    g_free(spool);
    if (cause)
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "cannot spool the results in %s: %s", g_get_tmp_dir(),
                    g_strerror(cause));
    return !cause;
}

typedef struct {
    FILE *file;
    int following;
    Field fields[MAX_FIELDS];
    char *texts[MAX_FIELDS];
    size_t capacities[MAX_FIELDS];
} Reader;

static gboolean read_field(Reader *reader, int i)
{
    int type = getc_unlocked(reader->file);
    Field *field = &reader->fields[i];
    if (type == FIELD_TEXT) {
        ssize_t length = getdelim(&reader->texts[i], &reader->capacities[i], '\0', reader->file);
        *field = field_text(reader->texts[i]);
        return length > 0 && !reader->texts[i][length - 1];
    }
    field->type = type == EOF ? FIELD_NULL : type;
    return type == FIELD_NULL || fread_unlocked(&field->integer, sizeof field->integer, 1, reader->file) == 1;
}

static gboolean read_record(Reader *reader)
{
    reader->following = getc_unlocked(reader->file);
    gboolean whole = reader->following >= 0 && reader->following < MAX_FIELDS;
    for (int i = 0; whole && i <= reader->following; i++)
        whole = read_field(reader, i);
    return whole;
}

static Query *prepare_insert(Database *database, const Reader *reader)
{
    g_autoptr(GString) sql = g_string_new(NULL);
    g_string_printf(sql, "INSERT INTO all_%s (point_id, drop_index, row_index", reader->fields[0].text);
    for (int i = 1; i <= reader->following; i++)
        g_string_append_printf(sql, ", %s", reader->fields[i].text);
    g_string_append(sql, ") VALUES (?, ?, ?");
    for (int i = 1; i <= reader->following; i++)
        g_string_append(sql, ", ?");
    return query_new(database, g_string_append(sql, ")")->str);
}

static gboolean insert_rows(Reader *reader, Database *database, int64_t point_id, int drop_index)
{
    g_autoptr(GPtrArray) inserts = g_ptr_array_new_with_free_func((GDestroyNotify)query_free);
    g_autoptr(GArray) counts = g_array_new(FALSE, TRUE, sizeof(int64_t));
    Field row[KEY_FIELDS + MAX_FIELDS] = {field_integer(point_id), field_integer(drop_index)};
    while (read_record(reader)) {
        Field first = reader->fields[0];
        if (first.type == FIELD_NULL)
            return TRUE;
        if (first.type == FIELD_TEXT) {
            g_ptr_array_add(inserts, prepare_insert(database, reader));
            g_array_set_size(counts, inserts->len);
            continue;
        }
        if (first.integer < 0 || first.integer >= inserts->len)
            break;
        row[KEY_FIELDS - 1] = field_integer(++g_array_index(counts, int64_t, first.integer));
        memcpy(row + KEY_FIELDS, reader->fields + 1, reader->following * sizeof *row);
        query_next(query_bind(inserts->pdata[first.integer], row, KEY_FIELDS + reader->following));
    }
    return FALSE;
}

gboolean spool_load(int file, Database *database, int64_t point_id, int drop_index, GError **error)
{
    Reader reader = {.file = fdopen(dup(file), "rb")};
    gboolean complete =
        reader.file && fseek(reader.file, 0, SEEK_SET) == 0 && insert_rows(&reader, database, point_id, drop_index);
    if (reader.file)
        fclose(reader.file);
    for (int i = 0; i < MAX_FIELDS; i++)
        free(reader.texts[i]);
    if (!complete)
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "the spooled results cannot be read to their end");
    return complete;
}
