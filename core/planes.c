#include "core/planes.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 128 }; /* processors fetch lines in pairs, so threads share none of these */

void *planes_allocate(size_t size)
{
    void *memory = aligned_alloc(ALIGNMENT, (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
    if (!memory)
        g_error("out of memory");
    return memset(memory, 0, size);
}

Plane *planes_new(int count)
{
    return planes_allocate(count * sizeof(Plane));
}
