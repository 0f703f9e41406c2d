#include "core/planes.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

Plane *planes_new(int count)
{
    Plane *planes = aligned_alloc(_Alignof(Plane), count * sizeof(Plane));
    if (!planes)
        g_error("out of memory");
    return memset(planes, 0, count * sizeof(Plane));
}
