#include "db/spool.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "db/spool_format.h"

typedef struct {
    const TracePoint *point;
    int columns;
    guchar *bytes; /* room for a Head, then the rows */
    size_t size, capacity;
} Block;

struct Spool {
    int file;
    GArray *blocks; /* the one being filled for each table */
    int cause;      /* the errno of the first write that failed */
};

int spool_file_new(GError **error)
{
    g_autofree char *path = NULL;
    int file = g_file_open_tmp("ntisim-XXXXXX", &path, error);
    if (file >= 0)
        unlink(path);
    return file;
}

int spool_file_append(int file, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(file, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return errno;
        done += MAX(written, 0);
    }
    return 0;
}

gboolean spool_file_failed(int cause, GError **error)
{
    if (cause)
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "cannot spool the results in %s: %s", g_get_tmp_dir(),
                    g_strerror(cause));
    return cause != 0;
}

Spool *spool_new(int file)
{
    Spool *spool = g_new(Spool, 1);
    *spool = (Spool){file, g_array_new(FALSE, FALSE, sizeof(Block)), 0};
    return spool;
}

static inline void put(Block *block, int tag, const void *bytes, size_t size)
{
    if (G_UNLIKELY(block->size + 1 + size > block->capacity)) {
        block->capacity = 2 * (block->size + 1 + size);
        block->bytes = g_realloc(block->bytes, block->capacity);
    }
    block->bytes[block->size] = tag;
    memcpy(block->bytes + block->size + 1, bytes, size);
    block->size += 1 + size;
}

static inline void put_field(Block *block, Field field)
{
    if (field.type == FIELD_NULL)
        put(block, TAG_NULL, "", 0);
    else if (field.type == FIELD_TEXT)
        put(block, TAG_TEXT, field.text, strlen(field.text) + 1);
    else if (field.type == FIELD_REAL)
        put(block, TAG_REAL, &field.real, sizeof field.real);
    else if (field.integer >= 0 && field.integer < TAG_NULL)
        put(block, (int)field.integer, "", 0);
    else if (field.integer == (int32_t)field.integer)
        put(block, TAG_INT32, &(int32_t){(int32_t)field.integer}, sizeof(int32_t));
    else
        put(block, TAG_INT64, &field.integer, sizeof field.integer);
}

static Block *block_for(Spool *spool, const TracePoint *point)
{
    for (guint i = 0; i < spool->blocks->len; i++)
        if (g_array_index(spool->blocks, Block, i).point == point)
            return &g_array_index(spool->blocks, Block, i);
    Block block = {point, .bytes = g_malloc(sizeof(Head)), .size = sizeof(Head), .capacity = sizeof(Head)};
    while (point->columns[block.columns].name)
        block.columns++;
    g_assert(block.columns <= MAX_COLUMNS);
    put_field(&block, field_text(point->table));
    put_field(&block, field_integer(block.columns));
    for (int i = 0; i < block.columns; i++)
        put_field(&block, field_text(point->columns[i].name));
    g_array_append_val(spool->blocks, block);
    return &g_array_index(spool->blocks, Block, spool->blocks->len - 1);
}

static void write_block(Spool *spool, Block *block)
{
    Head head = {block - &g_array_index(spool->blocks, Block, 0), block->size - sizeof head};
    memcpy(block->bytes, &head, sizeof head);
    if (!spool->cause && head.size > 0)
        spool->cause = spool_file_append(spool->file, block->bytes, block->size);
    block->size = sizeof head;
}

void spool_add(void *data, const TracePoint *point, const Field row[])
{
    Block *block = block_for(data, point);
    for (int i = 0; i < block->columns; i++)
        put_field(block, row[i]);
    if (block->size >= BLOCK_BYTES)
        write_block(data, block);
}

gboolean spool_finish(Spool *spool, GError **error)
{
    for (guint i = 0; i < spool->blocks->len; i++) {
        write_block(spool, &g_array_index(spool->blocks, Block, i));
        g_free(g_array_index(spool->blocks, Block, i).bytes);
    }
    int cause = spool->cause ? spool->cause : spool_file_append(spool->file, &(Head){END, 0}, sizeof(Head));
    if (close(spool->file) != 0 && !cause)
        cause = errno;
    g_array_unref(spool->blocks);
    g_free(spool);
    return !spool_file_failed(cause, error);
}
