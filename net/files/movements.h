/* The movements of nodes, from a trace in ns-2's format. Immutable and reference-counted. */
#pragma once

#include "core/value.h"
#include "net/files/text.h"

#define MOVEMENTS_MAX_BYTES (256 * MIB)

typedef struct {
    char *label;      /* the file's path, as it was given */
    int count;        /* of nodes; at least 1 */
    const int *nodes; /* their numbers in the file, rising. They may have gaps */
    double end_s;     /* when the last one comes to rest */
    GPtrArray *notes; /* of text: what the user should be told */
    /* Private. */
    GArray *legs;
    guint *first_leg;
} Movements;

typedef struct {
    double x_m, y_m;
    double east_m_s, north_m_s;
} Motion;

Movements *movements_read(const char *path, GError **error);
Movements *movements_parse(const Text *text, GError **error);
Movements *movements_ref(const Movements *movements);
void movements_unref(Movements *movements);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Movements, movements_unref)

/* A VALUE_MOVEMENTS, with a reference of its own. */
Value *movements_value(const Movements *movements);

/* The place of a node's number in `nodes`, or -1. */
int movements_index(const Movements *movements, int node);

/* For the node at `index` in `nodes`, at any time. Before its first move it rests where it starts. */
Motion movements_at(const Movements *movements, int index, double time_s);
