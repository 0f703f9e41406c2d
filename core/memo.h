/* The results of a pure function, each worked out once. Threads may share it, and reading takes no lock. */
#pragma once

#include <glib.h>

typedef struct Memo Memo;
typedef void *(*Maker)(const void *key, const void *data);

/* Keys are compared as bytes, so they have no padding; their size is a multiple of 4. `data` outlives it. */
Memo *memo_new(size_t key_size, Maker make, const void *data, GDestroyNotify free_value);
void memo_free(Memo *memo);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Memo, memo_free)

const void *memo_get(Memo *memo, const void *key);

/* Forgets everything if it holds more than so many. Not while another thread uses it. */
void memo_limit(Memo *memo, int most);
