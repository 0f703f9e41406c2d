#include "core/planes.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

void *planes_allocate(size_t size)
{
    void *memory = aligned_alloc(_Alignof(Plane), size);
    if (!memory)
        g_error("out of memory");
    return memset(memory, 0, size);
}

Plane *planes_new(int count)
{
    return planes_allocate(count * sizeof(Plane));
}
