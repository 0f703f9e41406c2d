/* A spool is a series of blocks, each a Head and then whole rows of one table. A table's first block starts with its
 * name, its number of columns and their names. A Head of the table END closes the spool.
 *
 * A field is a Tag and what that announces. A byte below the first Tag is itself an integer. */
#pragma once

#include <stdint.h>

enum { MAX_COLUMNS = 64, BLOCK_BYTES = 1 << 16, END = -1 };
typedef enum { TAG_NULL = 250, TAG_INT32, TAG_INT64, TAG_REAL, TAG_TEXT } Tag;

typedef struct {
    int32_t table;
    uint32_t size;
} Head;
